import { grouped } from '../common/counting.js';
import { isIwkitError } from '../common/errors.js';
import { crc32 } from '../native/ciphers.js';
import { Decoder, type DecodedPacket } from './decode/decoder.js';
import { Keyring, type DecodeKeys } from './decode/keyring.js';
import { MAX_NETWORKS } from './decode/networks.js';
import {
  NotDecryptedError,
  largestFirst,
  mainProblem,
  summariseNetworks,
  type DecodeSummary,
} from './decode/summary.js';
import type { CaptureSource } from './file/input.js';
import { CaptureOutput, hasReaderLeft } from './file/output.js';
import { PcapWriter } from './file/pcap-writer.js';
import { FrameReader, type ReadOptions } from './frame-reader.js';

export interface DecodeOptions extends ReadOptions {
  readonly keys?: DecodeKeys;
  /** The Ethernet pcap to write: a file's name, or `-` for standard output. */
  readonly output?: string;
  /** Gets each packet, in the order of the capture. */
  readonly onPacket?: (packet: DecodedPacket) => void;
}

/**
 * Runs the receive chain over a capture. If that has protected traffic and none of it is decrypted, this
 * rejects with a `NotDecryptedError`, unless there are no keys and an open network gave packets.
 */
export async function decodeCapture(
  source: CaptureSource,
  options: DecodeOptions = {},
): Promise<DecodeSummary> {
  const keyring = new Keyring(options.keys ?? {});
  const decoder = new Decoder(keyring, options.onPacket);
  const reader = new FrameReader(source, decoder, options, crc32);
  try {
    if (options.output !== undefined) {
      const output = await CaptureOutput.open(options.output, reader.input.stats);
      return await decodeInto(output, reader, decoder, keyring);
    }
    await reader.read();
    return conclude(reader, decoder, keyring);
  } finally {
    await reader.close();
  }
}

async function decodeInto(
  output: CaptureOutput,
  reader: FrameReader,
  decoder: Decoder,
  keyring: Keyring,
): Promise<DecodeSummary> {
  const writer = new PcapWriter((bytes) => output.write(bytes));
  decoder.writer = writer;
  try {
    await reader.read().finally(() => writer.drain());
    const summary = conclude(reader, decoder, keyring);
    output.commit();
    return summary;
  } catch (error) {
    if (isIwkitError(error, 'bad-capture') && decoder.hasTraffic && !output.isReplacing)
      throw output.salvage(error);
    output.discard();
    if (hasReaderLeft(error)) return summarise(reader, decoder, keyring);
    throw error;
  }
}

function conclude(reader: FrameReader, decoder: Decoder, keyring: Keyring): DecodeSummary {
  const summary = summarise(reader, decoder, keyring);
  const wantsOpenTraffic = keyring.isEmpty && decoder.hasTraffic;
  const problem = decoder.hasDecrypted || wantsOpenTraffic ? null : mainProblem(summary, keyring);
  if (problem) throw new NotDecryptedError(problem, summary);
  return summary;
}

function summarise(reader: FrameReader, decoder: Decoder, keyring: Keyring): DecodeSummary {
  const warnings = [...reader.warnings];
  if (decoder.networks.hasOverflowed)
    warnings.push(`The summary leaves out the networks past the limit of ${grouped(MAX_NETWORKS)}.`);
  return {
    frames: reader.frames,
    delivered: decoder.delivered,
    decrypted: decoder.decrypted,
    dropped: largestFirst({ ...reader.skipped, ...decoder.finish() }),
    networks: summariseNetworks(decoder.networks.withTraffic(), keyring),
    warnings,
  };
}
