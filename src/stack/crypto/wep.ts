/** WEP (IEEE 802.11-2020, 12.3.2). Its "packet number" is the IV, which wraps. */
import { JobOffset, Kernel, createNativeKey, type JobTable, type NativeKey } from '../../native/ciphers.js';
import { KeyIdByte, NOT_THIS_CIPHER, type Cipher, type CipherJob } from './cipher.js';
import { addJob, openAll, sealAll } from './native-jobs.js';
import { hasExtendedIv } from './packet-number.js';

const IV_LENGTH = 3;
const IV_COUNT = 2 ** 24;
export const ICV_LENGTH = 4;

/** An IV of the form (3 + n, 255, any) gives away byte n of the key (Fluhrer, Mantin and Shamir). */
function isWeak(iv: number, keyLength: number): boolean {
  const keyByte = (iv >> 16) - IV_LENGTH;
  return ((iv >> 8) & 0xff) === 0xff && keyByte >= 0 && keyByte < keyLength;
}

/** The IV and the byte after it make one big-endian word. */
const IV_SHIFT = 8;

function writeJob(table: JobTable, job: CipherJob<NativeKey>): void {
  table.view.setUint32(addJob(table, job.context, job) + JobOffset.nonce, job.packetNumber << IV_SHIFT);
}

function wepCipher(name: string, keyLength: number): Cipher<NativeKey> {
  return {
    kind: 'data',
    name,
    keyLength,
    headerLength: IV_LENGTH + 1,
    trailerLength: ICV_LENGTH,
    numbered: false,
    robust: false,
    createContext: (key) => createNativeKey(Kernel.wep, key, ICV_LENGTH),
    nextPacketNumber(previous) {
      let iv = (previous + 1) % IV_COUNT;
      while (isWeak(iv, keyLength)) iv++;
      return iv;
    },
    writeHeader: (frame, at, iv, keyId) => frame.setUint32(at, (iv << IV_SHIFT) | (keyId << KeyIdByte.shift)),
    readHeader: (frame, at) =>
      hasExtendedIv(frame, at) ? NOT_THIS_CIPHER : frame.getUint32(at) >>> IV_SHIFT,
    encrypt: (jobs) => sealAll(jobs, writeJob),
    decrypt: (jobs) => openAll(jobs, writeJob),
  };
}

export const WEP_40: Cipher = wepCipher('WEP-40', 5);
export const WEP_104: Cipher = wepCipher('WEP-104', 13);
