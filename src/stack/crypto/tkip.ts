/** TKIP (IEEE 802.11-2020, 12.5.2). A key is the temporal key, then our own Michael key, then the peer's. */
import { copyAddress, destinationOffset, readTid, sourceOffset } from '../../ieee80211/mac-header.js';
import { JobOffset, Kernel, createNativeKey, type JobTable, type NativeKey } from '../../native/ciphers.js';
import { NOT_THIS_CIPHER, type Cipher, type CipherJob } from './cipher.js';
import { addJob, openAll, sealAll } from './native-jobs.js';
import {
  EXTENDED_HEADER_LENGTH,
  hasExtendedIv,
  readExtendedIv,
  writeExtendedIv,
  writeNonce,
} from './packet-number.js';
import { ICV_LENGTH } from './wep.js';

interface TkipContext {
  readonly temporal: NativeKey;
  readonly sending: NativeKey;
  readonly receiving: NativeKey;
}

const KEY_LENGTH = 32;
const KeyOffset = { sending: 16, receiving: 24 } as const;
const MICHAEL_LENGTH = 8;
/** Michael covers the destination, the source, the priority and three zeros before the MSDU (figure 12-8). */
const MichaelHeader = { source: 6, priority: 12, length: 16 } as const;
/** The second byte of the IV is made from the first, so as to keep clear of weak RC4 keys. */
const WepSeed = { set: 0x20, keep: 0x7f } as const;

const temporalKey = (key: Buffer): Buffer => key.subarray(0, KeyOffset.sending);
const sendingKey = (key: Buffer): Buffer => key.subarray(KeyOffset.sending, KeyOffset.receiving);
const receivingKey = (key: Buffer): Buffer => key.subarray(KeyOffset.receiving);

/** A TKIP key as the other end holds it: the two Michael keys change places (12.8.1). */
export function mirrorTkipKey(key: Buffer): Buffer {
  return Buffer.concat([temporalKey(key), receivingKey(key), sendingKey(key)]);
}

function writeJob(table: JobTable, job: CipherJob<TkipContext>): void {
  writeNonce(table.view, addJob(table, job.context.temporal, job) + JobOffset.nonce, job);
}

function writeMichaelJob(table: JobTable, key: NativeKey, job: CipherJob): void {
  const { header, headerStart } = job;
  const at = addJob(table, key, job) + JobOffset.aad;
  const control = header.getUint16(headerStart, true);
  copyAddress(header, headerStart + destinationOffset(control), table.view, at);
  copyAddress(header, headerStart + sourceOffset(control), table.view, at + MichaelHeader.source);
  table.view.setUint32(at + MichaelHeader.priority, readTid(header, headerStart), true);
  table.setAadLength(MichaelHeader.length);
}

const tkip: Cipher<TkipContext> = {
  kind: 'data',
  name: 'TKIP',
  keyLength: KEY_LENGTH,
  headerLength: EXTENDED_HEADER_LENGTH,
  trailerLength: ICV_LENGTH,
  numbered: true,
  robust: false,
  msduCheck: {
    length: MICHAEL_LENGTH,
    receivingPart: (key) => Buffer.concat([temporalKey(key), receivingKey(key)]),
    mirror: mirrorTkipKey,
    append: (jobs) => sealAll(jobs, (table, job) => writeMichaelJob(table, job.context.sending, job)),
    verify: (jobs) => openAll(jobs, (table, job) => writeMichaelJob(table, job.context.receiving, job)),
  },
  createContext: (key) => ({
    temporal: createNativeKey(Kernel.tkip, temporalKey(key), ICV_LENGTH),
    sending: createNativeKey(Kernel.michael, sendingKey(key), MICHAEL_LENGTH),
    receiving: createNativeKey(Kernel.michael, receivingKey(key), MICHAEL_LENGTH),
  }),
  writeHeader(frame, at, packetNumber, keyId) {
    const second = packetNumber >>> 8;
    frame.setUint8(at, second);
    frame.setUint8(at + 1, (second | WepSeed.set) & WepSeed.keep);
    frame.setUint8(at + 2, packetNumber);
    writeExtendedIv(frame, at, packetNumber, keyId);
  },
  readHeader: (frame, at) =>
    hasExtendedIv(frame, at)
      ? readExtendedIv(frame, at, (frame.getUint8(at) << 8) | frame.getUint8(at + 2))
      : NOT_THIS_CIPHER,
  encrypt: (jobs) => sealAll(jobs, writeJob),
  decrypt: (jobs) => openAll(jobs, writeJob),
};

export const TKIP: Cipher = tkip;
