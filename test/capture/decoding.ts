import { decodeCapture } from '../../src/capture/decode-capture.js';
import { pcap } from './containers.js';
import { PASSPHRASE } from './staged-network.js';

export const HOME_KEYS = { passphrases: [PASSPHRASE] };

/** Decodes a capture, or bare frames. `serials` are those of the staged datagrams that came out. */
export async function decode(input, keys = HOME_KEYS, options = {}) {
  const packets = [];
  const source = Array.isArray(input) ? pcap(input) : input;
  const summary = await decodeCapture(source, {
    keys,
    onPacket: (packet) => packets.push(packet),
    ...options,
  });
  return { ...summary, packets, serials: serialsOf(packets) };
}

export function serialsOf(packets) {
  const datagrams = [...packets].filter(
    ({ bytes }) => bytes.readUInt16BE(12) === 0x0800 && bytes.length >= 14 + 32,
  );
  return datagrams.map(({ bytes }) => bytes.readUInt32BE(14 + 28));
}

export async function failureOf(promise) {
  return promise.then(
    () => Promise.reject(new Error('it did not fail')),
    (error) => error,
  );
}
