import { LinkType } from '../../src/capture/file/link-type.js';
import { hex } from '../support/bytes.js';
import { pack } from './containers.js';

function prism(bigEndian, items) {
  const fields = Array.from({ length: 10 }, (_, index) => {
    const isSupplied = index in items;
    return [
      [4, 0x44 + ((index + 1) << 16)],
      [2, isSupplied ? 0 : 1],
      [2, 4],
      [4, items[index] ?? -7],
    ];
  });
  return pack(bigEndian, [4, 0x44], [4, 144], Buffer.alloc(16), ...fields.flat());
}

const avs = hex(
  '80211001 00000040', // version, length
  '0000000000000000 0000000000000000', // times
  '00000004 0000000b 0000006e', // PHY, channel 11, 11 Mb/s
  '00000000 00000000', // antenna, priority
  '00000002 ffffffce ffffffa1', // in dBm: signal -50, noise -95
  '00000002 00000001', // preamble, encoding
);
const avsSays = { frequencyMhz: 2462, rateKbps: 11_000, signalDbm: -50, noiseDbm: -95, hasFcs: null };

/** A header of each kind, and what it says. */
export const RADIO_HEADERS = [
  {
    name: 'radiotap with a second presence word',
    linkType: LinkType.radiotap,
    header: hex(
      '00 00 2400 2b0008a0 20000000', // TSFT, flags, channel, signal, MCS; then one antenna's signal
      '00000000 0102030405060708', // padding to eight bytes, TSFT
      '10 00 3c14 4001', // FCS, padding, 5180 MHz
      'c4 07000f ba 00', // -60 dBm, MCS 15, the antenna's -70 dBm
    ),
    says: { hasFcs: true, frequencyMhz: 5180, signalDbm: -60, noiseDbm: null, rateKbps: null, mcs: 15 },
  },
  {
    name: 'radiotap with the extended channel field',
    linkType: LinkType.radiotap,
    header: hex('00 00 1400 04000400', '6c 000000', '40010000 7116 95 11'),
    says: { hasFcs: null, rateKbps: 54_000, frequencyMhz: 5745 },
  },
  {
    name: 'Prism',
    linkType: LinkType.prism,
    header: prism(false, { 2: 6, 5: -61, 7: 22 }),
    says: { frequencyMhz: 2437, signalDbm: -61, noiseDbm: null, rateKbps: 11_000 },
  },
  {
    name: 'big-endian Prism with a signal in no known unit',
    linkType: LinkType.prism,
    header: prism(true, { 2: 36, 5: 57 }),
    says: { frequencyMhz: 5180, signalDbm: null },
  },
  { name: 'AVS', linkType: LinkType.avs, header: avs, says: avsSays },
  { name: "AVS under Prism's link type", linkType: LinkType.prism, header: avs, says: avsSays },
  {
    name: 'PPI with aligned fields',
    linkType: LinkType.ppi,
    header: hex(
      '00 01 2800 69000000', // aligned, 802.11 follows
      '3075 0100 aa000000', // a vendor's field of one byte
      '0200 1400 0000000000000000', // the common field, TSF
      '0100 6c00 7609 c000 0000 c8 80', // FCS, 54 Mb/s, 2422 MHz, -56 dBm, no noise
    ),
    says: { hasFcs: true, rateKbps: 54_000, frequencyMhz: 2422, signalDbm: -56, noiseDbm: null },
  },
];
