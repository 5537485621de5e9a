/** CCMP (IEEE 802.11-2020, 12.5.3) and GCMP (12.5.5), which differ in their nonce and their mode of AES. */
import { copyBytes } from '../../common/bytes.js';
import { ADDRESS_LENGTH } from '../../ieee80211/address.js';
import {
  DataSubtypeBit,
  FrameFlag,
  hasFourAddresses,
  isData,
  isManagement,
  isQosData,
  readFrameControl,
} from '../../ieee80211/frame-control.js';
import { FRAGMENT_MASK, HeaderOffset, QosBit, qosOffset, readTid } from '../../ieee80211/mac-header.js';
import { JobOffset, Kernel, createNativeKey, type JobTable, type NativeKey } from '../../native/ciphers.js';
import { NOT_THIS_CIPHER, type Cipher, type CipherJob, type KeyOptions } from './cipher.js';
import { addJob, openAll, sealAll, type JobWriter } from './native-jobs.js';
import {
  EXTENDED_HEADER_LENGTH,
  hasExtendedIv,
  readExtendedIv,
  writeExtendedIv,
  writePacketNumber,
} from './packet-number.js';

interface AesContext {
  readonly key: NativeKey;
  /** The bits of QoS Control that are authenticated. */
  readonly qosMask: number;
}

/** What may change when a frame is sent again, and so is left out of every check (12.5.3.3.3). */
export const MUTABLE_FLAGS = FrameFlag.retry | FrameFlag.powerManagement | FrameFlag.moreData;
const MASKED_DATA_SUBTYPE = DataSubtypeBit.contentionFree | DataSubtypeBit.noPayload;
const NONCE_MANAGEMENT_FLAG = 0x10;

/** Writes the additional authenticated data (figure 12-19), and returns its length. */
function writeAad(aad: Buffer, at: number, { header, headerStart, context }: CipherJob<AesContext>): number {
  const control = readFrameControl(header, headerStart);
  const qos = isQosData(control);
  const hidden = MUTABLE_FLAGS | (isData(control) ? MASKED_DATA_SUBTYPE : 0) | (qos ? FrameFlag.order : 0);
  const masked = (control & ~hidden) | FrameFlag.protected;
  let end = at;
  aad[end++] = masked;
  aad[end++] = masked >> 8;
  for (let offset: number = HeaderOffset.receiver; offset < HeaderOffset.sequenceControl; offset++)
    aad[end++] = header[headerStart + offset]!;
  aad[end++] = header[headerStart + HeaderOffset.sequenceControl]! & FRAGMENT_MASK;
  aad[end++] = 0;
  if (hasFourAddresses(control))
    for (let index = 0; index < ADDRESS_LENGTH; index++)
      aad[end++] = header[headerStart + HeaderOffset.address4 + index]!;
  if (qos) {
    aad[end++] = header[headerStart + qosOffset(control)]! & context.qosMask;
    aad[end++] = 0;
  }
  return end - at;
}

/** The transmitter and the packet number: all of GCMP's nonce, and the end of CCMP's. */
export function writeNonce(
  nonce: Buffer,
  at: number,
  { header, headerStart, packetNumber }: CipherJob,
): void {
  const transmitter = headerStart + HeaderOffset.transmitter;
  copyBytes(header, transmitter, transmitter + ADDRESS_LENGTH, nonce, at);
  writePacketNumber(nonce, at + ADDRESS_LENGTH, packetNumber);
}

function writeCcmJob(table: JobTable, job: CipherJob<AesContext>): void {
  const at = addJob(table, job.context.key, job);
  const management = isManagement(readFrameControl(job.header, job.headerStart));
  table.bytes[at + JobOffset.nonce] = management
    ? NONCE_MANAGEMENT_FLAG
    : readTid(job.header, job.headerStart);
  writeNonce(table.bytes, at + JobOffset.nonce + 1, job);
  table.setAadLength(writeAad(table.bytes, at + JobOffset.aad, job));
}

function writeGcmJob(table: JobTable, job: CipherJob<AesContext>): void {
  const at = addJob(table, job.context.key, job);
  writeNonce(table.bytes, at + JobOffset.nonce, job);
  table.setAadLength(writeAad(table.bytes, at + JobOffset.aad, job));
}

function writeHeader(frame: Buffer, at: number, packetNumber: number, keyId: number): void {
  frame[at] = packetNumber >>> 0;
  frame[at + 1] = packetNumber >>> 8;
  frame[at + 2] = 0;
  writeExtendedIv(frame, at, packetNumber, keyId);
}

function readHeader(frame: Buffer, at: number): number {
  if (!hasExtendedIv(frame, at)) return NOT_THIS_CIPHER;
  return readExtendedIv(frame, at, frame[at]! | (frame[at + 1]! << 8));
}

function aesCipher(name: string, kernel: Kernel, keyLength: number, micLength: number): Cipher<AesContext> {
  const writeJob: JobWriter<AesContext> = kernel === Kernel.ccm ? writeCcmJob : writeGcmJob;
  return {
    kind: 'data',
    name,
    keyLength,
    headerLength: EXTENDED_HEADER_LENGTH,
    trailerLength: micLength,
    numbered: true,
    robust: true,
    createContext: (key: Buffer, { sppAmsdu }: KeyOptions) => ({
      key: createNativeKey(kernel, key, micLength),
      qosMask: QosBit.tid | (sppAmsdu ? QosBit.amsdu : 0),
    }),
    writeHeader,
    readHeader,
    encrypt: (jobs) => sealAll(jobs, writeJob),
    decrypt: (jobs) => openAll(jobs, writeJob),
  };
}

export const CCMP_128: Cipher = aesCipher('CCMP-128', Kernel.ccm, 16, 8);
export const CCMP_256: Cipher = aesCipher('CCMP-256', Kernel.ccm, 32, 16);
export const GCMP_128: Cipher = aesCipher('GCMP-128', Kernel.gcm, 16, 16);
export const GCMP_256: Cipher = aesCipher('GCMP-256', Kernel.gcm, 32, 16);
