import { Flags } from '@oclif/core';
import { recordCapture } from '../capture/record-capture.js';
import { numberFlag, optionalInterface } from '../cli/arguments.js';
import { IwkitCommand } from '../cli/command.js';
import { withDevice } from '../cli/devices.js';
import { captureText, recordingText, type CaptureReport } from '../views/capture.js';
import { StatusLine } from '../views/status-line.js';

const TWO_WEEKS_SECONDS = 14 * 86_400;

export default class Capture extends IwkitCommand<CaptureReport> {
  static override summary = 'Record what an interface in monitor mode hears, as pcapng.';
  static override description =
    'It runs until Ctrl-C, which leaves a whole file, and then tells how many frames were dropped ' +
    'because they were not fetched in time. Only its owner can read the file. A real card needs root.';
  static override examples = [
    { description: 'Record until Ctrl-C:', command: 'iwkit capture wlan0 -o air.pcapng' },
    { description: 'Watch in Wireshark:', command: 'iwkit capture wlan0 -o - | wireshark -k -i -' },
    {
      description: 'Decode your own network as it is heard:',
      command: 'iwkit capture wlan0 -o - | iwkit decode - -o - --passphrase-file home.txt | tcpdump -n -r -',
    },
  ];
  static override args = { iface: optionalInterface };
  static override flags = {
    output: Flags.string({
      char: 'o',
      summary: 'The file to write; - is standard output.',
      helpValue: 'FILE',
      required: true,
    }),
    count: Flags.integer({ char: 'c', summary: 'Stop after this many frames.', helpValue: 'N', min: 1 }),
    duration: numberFlag({
      summary: 'Stop after this long.',
      helpValue: 'SECONDS',
      min: 0.001,
      max: TWO_WEEKS_SECONDS,
    }),
  };

  async run(): Promise<CaptureReport> {
    const { args, flags } = await this.parse(Capture);
    const { output } = flags;
    if (output === '-') this.reportStream = process.stderr;
    // The next program of a pipe has the terminal for itself.
    const status = output === '-' ? undefined : new StatusLine();
    return withDevice(args.iface, async (device) => {
      const recording = await recordCapture(device, {
        output,
        signal: this.interruption(),
        maxFrames: flags.count,
        durationMs: flags.duration && flags.duration * 1000,
        onProgress: (progress) =>
          status?.update((columns) => `${recordingText(progress)}. Ctrl-C stops.`.slice(0, columns)),
      });
      return { interface: device.name, output, ...recording };
    }).finally(() => status?.close());
  }

  protected render(report: CaptureReport): string {
    return captureText(report);
  }
}
