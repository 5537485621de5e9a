/** How a decode's memory and time grow with its input. */
import { grouped } from '../src/common/counting.js';
import { runIwkit, writeCapture, type Traffic } from './captures.js';
import { runTshark } from './decode-speed.js';
import { race, type Usage } from './measure.js';
import { inSeconds, type Row } from './report.js';

const ROUNDS = 3;
/** Peaks differ from run to run with the timing of the garbage collector. */
const SAME_MEMORY = 1.1;
const inMb = ({ peakMb }: Usage): string => `${peakMb.toFixed(0)} MB`;

/** Each station and each network brings its own frames, so that all of the work is ten times as much. */
const SCALES: readonly [what: string, count: number, traffic: (count: number) => Traffic][] = [
  ['frames', 500_000, (frames) => ({ frames, bytes: 64 })],
  ['stations', 500, (stations) => ({ stations, frames: stations * 200, bytes: 64 })],
  ['networks', 500, (networks) => ({ networks, frames: networks * 200, bytes: 64 })],
  ['named networks', 100, (networks) => ({ networks, ownNames: true, frames: networks * 200, bytes: 64 })],
];

export async function* decodeMemory(folder: string): AsyncIterable<Row> {
  const [capture, tenfold] = [200_000, 2_000_000].map((frames) =>
    writeCapture(folder, `${frames}`, { frames, bytes: 1500 }),
  );
  const [ours, oursTenfold] = [capture, tenfold].map(runIwkit);
  yield {
    work: `Peak memory, ${grouped(capture.frames)} frames of 1500 bytes`,
    ours: inMb(ours),
    peer: `tshark ${inMb(runTshark(capture))}`,
    figure: ours.peakMb,
    unit: 'MB',
    must: 150,
    aim: 100,
  };
  yield {
    work: 'Peak memory, ten times the frames',
    ours: inMb(oursTenfold),
    peer: `a tenth ${inMb(ours)}`,
    figure: oursTenfold.peakMb / ours.peakMb,
    unit: 'x the memory',
    must: SAME_MEMORY,
  };
}

export async function* decodeScaling(folder: string): AsyncIterable<Row> {
  for (const [what, count, traffic] of SCALES) {
    const captures = [1, 10].map((factor) =>
      writeCapture(folder, `times-${factor}`, traffic(count * factor)),
    );
    const [base, tenfold] = race(ROUNDS, ...captures.map((capture) => () => runIwkit(capture)));
    yield {
      work: `${grouped(count * 10)} ${what}, in ${inMb(tenfold)}`,
      ours: inSeconds(tenfold.seconds),
      peer: `a tenth ${inSeconds(base.seconds)}`,
      figure: tenfold.seconds / base.seconds,
      unit: 'x the time',
      must: 12,
    };
  }
}
