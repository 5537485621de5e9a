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
import { CaptureInput, type CaptureSource } from './file/input.js';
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
  return CaptureInput.lend(source, async (input) => {
    const output =
      options.output === undefined ? undefined : await CaptureOutput.open(options.output, input.stats);
    return new DecodeRun(input, output, keyring, options).run();
  });
}

class DecodeRun {
  private readonly writer: PcapWriter | undefined;
  private readonly decoder: Decoder;
  private readonly reader: FrameReader;

  constructor(
    input: CaptureInput,
    private readonly output: CaptureOutput | undefined,
    private readonly keyring: Keyring,
    options: DecodeOptions,
  ) {
    this.writer = output && new PcapWriter((bytes) => output.write(bytes));
    this.decoder = new Decoder(keyring, this.writer, options.onPacket);
    this.reader = new FrameReader(input, this.decoder, options, crc32);
  }

  async run(): Promise<DecodeSummary> {
    const { output, decoder } = this;
    try {
      await this.reader.read().finally(() => this.writer?.drain());
      const summary = this.summarise();
      this.requireDecryption(summary);
      output?.commit();
      return summary;
    } catch (error) {
      if (!output) throw error;
      if (isIwkitError(error, 'bad-capture') && decoder.hasTraffic && !output.isReplacing)
        throw output.salvage(error);
      output.discard();
      if (hasReaderLeft(error)) return this.summarise();
      throw error;
    }
  }

  private requireDecryption(summary: DecodeSummary): void {
    const { decoder, keyring } = this;
    if (decoder.hasDecrypted || (keyring.isEmpty && decoder.hasTraffic)) return;
    const problem = mainProblem(summary, keyring);
    if (problem) throw new NotDecryptedError(problem, summary);
  }

  private summarise(): DecodeSummary {
    const { reader, decoder } = this;
    const warnings = [...reader.warnings];
    if (decoder.networks.hasOverflowed)
      warnings.push(`The summary leaves out the networks past the limit of ${grouped(MAX_NETWORKS)}.`);
    return {
      frames: reader.frames,
      delivered: decoder.delivered,
      decrypted: decoder.decrypted,
      dropped: largestFirst({ ...reader.skipped, ...decoder.finish() }),
      networks: summariseNetworks(decoder.networks.withTraffic(), this.keyring),
      warnings,
    };
  }
}
