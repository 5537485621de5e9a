import { Args, Flags } from '@oclif/core';
import { decodeCapture } from '../capture/decode-capture.js';
import { NotDecryptedError, type DecodeSummary } from '../capture/decode/summary.js';
import { bytesFlag, ssidFlag } from '../cli/arguments.js';
import { IwkitCommand } from '../cli/command.js';
import type { FailureReport } from '../cli/failure.js';
import { readPassphraseFile } from '../cli/passphrase.js';
import { IwkitError } from '../common/errors.js';
import { decodeText, progressText } from '../views/decode.js';
import { StatusLine } from '../views/status-line.js';

interface DecodeReport extends DecodeSummary {
  /** Present if nothing was decrypted. */
  readonly error?: FailureReport;
}

export default class Decode extends IwkitCommand<DecodeReport> {
  static override summary =
    "Decrypt a capture of your own network into Ethernet packets, given the network's key.";
  static override description =
    'It reads pcap and pcapng, gzipped too, follows the handshakes in it, and writes a pcap that only its ' +
    'owner can read. Each kind of key can be given several times. It fails if the capture has protected ' +
    'traffic and none of it was decrypted, and a file that the output would have replaced then stays.';
  static override examples = [
    {
      description: 'A WPA or WPA2 network:',
      command: 'iwkit decode air.pcapng -o plain.pcap --passphrase-file home.txt',
    },
    { description: 'A WEP network:', command: 'iwkit decode air.pcapng -o plain.pcap --wep 01:02:03:04:05' },
    {
      description: 'From a pipe to a pipe:',
      command: 'xzcat air.pcap.xz | iwkit decode - -o - --passphrase correcthorse | tcpdump -n -r -',
    },
  ];
  static override args = {
    capture: Args.string({ description: 'The capture to read; - is standard input.', required: true }),
  };
  static override flags = {
    output: Flags.string({
      char: 'o',
      summary: 'The pcap to write; - is standard output. Without it, there is only the summary.',
      helpValue: 'FILE',
    }),
    passphrase: bytesFlag({
      summary: 'A WPA or WPA2 passphrase, or the PSK in hex. Other users can see it in the process list.',
      helpValue: 'TEXT',
      multiple: true,
    }),
    'passphrase-file': Flags.string({
      summary: 'A file that holds one; - is standard input.',
      helpValue: 'FILE',
      multiple: true,
    }),
    ssid: ssidFlag({ summary: "The network's name, if the capture does not give it.", multiple: true }),
    pmk: Flags.string({
      summary: 'A pairwise master key, for WPA3, OWE and 802.1X.',
      helpValue: 'HEX',
      multiple: true,
    }),
    tk: Flags.string({
      summary: 'A temporal key, pairwise or group. It needs no handshake.',
      helpValue: 'HEX',
      multiple: true,
    }),
    wep: bytesFlag({ summary: 'A WEP key, in hex or as text.', helpValue: 'KEY', multiple: true }),
  };

  /** The message of the error that follows the report. */
  private toldProblem: string | undefined;

  async run(): Promise<DecodeReport> {
    const { args, flags } = await this.parse(Decode);
    const { output, passphrase = [], 'passphrase-file': files = [] } = flags;
    if ([args.capture, ...files].filter((file) => file === '-').length > 1)
      throw new IwkitError(
        'invalid-argument',
        'Standard input can hold the capture or one passphrase, not more.',
      );
    if (output === '-') this.reportStream = process.stderr;
    const passphrases = [...passphrase, ...(await readPassphrases(files))];
    const keys = { passphrases, ssids: flags.ssid, pmks: flags.pmk, tks: flags.tk, wepKeys: flags.wep };

    // The next program of a pipe has the terminal for itself.
    const status = output === '-' ? undefined : new StatusLine();
    const summary = await decodeCapture(args.capture, {
      keys,
      output,
      signal: this.interruption(),
      onProgress: (progress) => status?.update((columns) => progressText(progress, columns)),
    })
      .catch((error: unknown) => this.summaryOf(error))
      .finally(() => status?.close());
    for (const warning of summary.warnings) this.warning(warning);
    return summary;
  }

  protected render(summary: DecodeSummary): string {
    return decodeText(summary, this.toldProblem);
  }

  private summaryOf(error: unknown): DecodeSummary {
    if (!(error instanceof NotDecryptedError)) throw error;
    this.failAfterReport(error);
    this.toldProblem = error.message;
    return error.summary;
  }
}

async function readPassphrases(files: readonly string[]): Promise<Buffer[]> {
  const passphrases = [];
  for (const file of files) passphrases.push(await readPassphraseFile(file));
  return passphrases;
}
