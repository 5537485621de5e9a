import { setTimeout as sleep } from 'node:timers/promises';
import type { WirelessDevice } from '../model/wireless-device.js';
import { jsonText } from '../views/json.js';
import { statsReport, type StatsReport } from '../views/reports/stats.js';
import { statsLogLine, statsLogTitles } from '../views/stats.js';
import { dashboard } from '../views/watch/dashboard.js';
import { LiveScreen } from './live-screen.js';

export interface WatchOptions {
  readonly intervalMs: number;
  readonly count: number;
  readonly signal: AbortSignal;
}

/** More than the widest terminal shows. */
const MAX_KEPT_SAMPLES = 1024;

/** Follows a link: as a line of JSON per sample, as a chart on a terminal, and as lines of text elsewhere. */
export async function watchLink(
  device: WirelessDevice,
  asJson: boolean,
  options: WatchOptions,
): Promise<void> {
  if (!asJson && process.stdout.isTTY && process.env.TERM !== 'dumb') return chartLink(device, options);
  let needsTitles = !asJson;
  for await (const sample of samplesOf(device, options)) {
    if (needsTitles) await writeLine(statsLogTitles(sample));
    needsTitles = false;
    await writeLine(asJson ? jsonText(sample) : statsLogLine(sample));
  }
}

async function chartLink(device: WirelessDevice, options: WatchOptions): Promise<void> {
  const samples: StatsReport[] = [];
  const screen = new LiveScreen((size) => dashboard(samples, size));
  try {
    const signal = AbortSignal.any([options.signal, screen.quit]);
    for await (const sample of samplesOf(device, { ...options, signal })) {
      if (samples.push(sample) > MAX_KEPT_SAMPLES) samples.shift();
      screen.paint();
    }
  } finally {
    screen.close();
  }
}

/** The beat does not drift by the time that a sample takes, and does not catch up after a pause. */
async function* samplesOf(
  device: WirelessDevice,
  { intervalMs, count, signal }: WatchOptions,
): AsyncGenerator<StatsReport> {
  const startMs = performance.now();
  for (let taken = 1; !signal.aborted; taken++) {
    const sample = await unlessAborted(statsReport(device), signal);
    if (sample === null) return;
    yield sample;
    if (taken >= count) return;
    const waitMs = intervalMs - ((performance.now() - startMs) % intervalMs);
    // A timer may fire a little early, which must not give two samples for one beat.
    await sleep(Math.ceil(waitMs) + 1, undefined, { signal }).catch(() => undefined);
  }
}

/** A device that has stopped answering must not keep the user from quitting. */
function unlessAborted<Result>(work: Promise<Result>, signal: AbortSignal): Promise<Result | null> {
  return new Promise((resolve, reject) => {
    const giveUp = (): void => resolve(null);
    signal.addEventListener('abort', giveUp);
    work.finally(() => signal.removeEventListener('abort', giveUp)).then(resolve, reject);
  });
}

/** Waits for a slow reader, so that lines do not pile up in memory. */
function writeLine(line: string): Promise<unknown> {
  return new Promise((resolve) => process.stdout.write(`${line}\n`, resolve));
}
