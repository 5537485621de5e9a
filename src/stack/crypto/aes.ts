/** CCMP (IEEE 802.11-2020, 12.5.3) and GCMP (12.5.5), which differ in their nonce and their mode of AES. */
import { copyWords } from '../../common/bytes.js';
import { ADDRESS_LENGTH } from '../../ieee80211/address.js';
import {
  DataSubtypeBit,
  FrameFlag,
  hasFourAddresses,
  isData,
  isManagement,
  isQosData,
} from '../../ieee80211/frame-control.js';
import {
  FRAGMENT_MASK,
  HeaderOffset,
  QOS_CONTROL_LENGTH,
  QosBit,
  copyAddress,
  qosOffset,
} from '../../ieee80211/mac-header.js';
import { JobOffset, Kernel, createNativeKey, type JobTable, type NativeKey } from '../../native/ciphers.js';
import { NOT_THIS_CIPHER, type Cipher, type CipherJob, type KeyOptions } from './cipher.js';
import { addJob, openAll, sealAll, type JobWriter } from './native-jobs.js';
import {
  EXTENDED_HEADER_LENGTH,
  hasExtendedIv,
  readExtendedIv,
  writeExtendedIv,
  writeNonce,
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
const RESERVED_OFFSET = 2;

/** The additional authenticated data is the header without its Duration (figure 12-19). */
const AadOffset = { addresses: 2, sequenceControl: 20, rest: 22 } as const;

/** The low byte of QoS Control, or 0. */
function qosBitsOf({ header, headerStart }: CipherJob, control: number): number {
  return isQosData(control) ? header.getUint8(headerStart + qosOffset(control)) : 0;
}

/** Returns the length that it wrote. */
function writeAad(
  aad: DataView,
  at: number,
  job: CipherJob<AesContext>,
  control: number,
  qosBits: number,
): number {
  const { header, headerStart } = job;
  const qos = isQosData(control);
  const hidden = MUTABLE_FLAGS | (isData(control) ? MASKED_DATA_SUBTYPE : 0) | (qos ? FrameFlag.order : 0);
  const sequenceAt = headerStart + HeaderOffset.sequenceControl;
  aad.setUint16(at, (control & ~hidden) | FrameFlag.protected, true);
  copyWords(header, headerStart + HeaderOffset.receiver, sequenceAt, aad, at + AadOffset.addresses);
  aad.setUint16(at + AadOffset.sequenceControl, header.getUint8(sequenceAt) & FRAGMENT_MASK, true);

  let length: number = AadOffset.rest;
  if (hasFourAddresses(control)) {
    copyAddress(header, headerStart + HeaderOffset.address4, aad, at + length);
    length += ADDRESS_LENGTH;
  }
  if (!qos) return length;
  aad.setUint16(at + length, qosBits & job.context.qosMask, true);
  return length + QOS_CONTROL_LENGTH;
}

function writeCcmJob(table: JobTable, job: CipherJob<AesContext>): void {
  const at = addJob(table, job.context.key, job);
  const control = job.header.getUint16(job.headerStart, true);
  const qosBits = qosBitsOf(job, control);
  table.view.setInt8(
    at + JobOffset.nonce,
    isManagement(control) ? NONCE_MANAGEMENT_FLAG : qosBits & QosBit.tid,
  );
  writeNonce(table.view, at + JobOffset.nonce + 1, job);
  table.setAadLength(writeAad(table.view, at + JobOffset.aad, job, control, qosBits));
}

function writeGcmJob(table: JobTable, job: CipherJob<AesContext>): void {
  const at = addJob(table, job.context.key, job);
  const control = job.header.getUint16(job.headerStart, true);
  writeNonce(table.view, at + JobOffset.nonce, job);
  table.setAadLength(writeAad(table.view, at + JobOffset.aad, job, control, qosBitsOf(job, control)));
}

function writeHeader(frame: DataView, at: number, packetNumber: number, keyId: number): void {
  frame.setUint16(at, packetNumber, true);
  frame.setUint8(at + RESERVED_OFFSET, 0);
  writeExtendedIv(frame, at, packetNumber, keyId);
}

function readHeader(frame: DataView, at: number): number {
  return hasExtendedIv(frame, at) ? readExtendedIv(frame, at, frame.getUint16(at, true)) : NOT_THIS_CIPHER;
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
