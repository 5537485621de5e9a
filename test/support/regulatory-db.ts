import { hex } from './bytes.js';

/** A regulatory.db of two countries, which share a rule. */
export const SMALL_DATABASE = hex(
  '52474442 00000014', // RGDB, version 20
  '3030 000e  4445 0010  0000 0000', // 00 at byte 56, DE at byte 64, the end of the list
  '10 00 07d0 00249f00 0025e52c 00009c40', // 20: 2400 to 2483.5 MHz, 40 MHz wide, 20 dBm
  '14 16 08fd 004e9530 00501bd0 00013880 0000 0000', // 36: 5150 to 5250, 80, 23.01; indoors, radar, auto width
  '03 01 00 00  0005 0000', // 56: one rule, no radar region
  '03 02 02 00  0005 0009', // 64: two rules, ETSI
);
