import { rmSync } from 'node:fs';
import path from 'node:path';
import { grouped } from '../src/common/counting.js';
import { PASSPHRASE } from '../test/capture/staged-network.js';
import { SSID, WEP_KEY, runDecoder, runIwkit, writeCapture, type Capture } from './captures.js';
import { measured, race, type Usage } from './measure.js';
import { inSeconds, type Row } from './report.js';

const ROUNDS = 5;
const CASES = [
  { cipher: 'CCMP-128', frames: 200_000, bytes: 1500, must: 4, aim: 8, withTshark: true },
  { cipher: 'CCMP-128', frames: 1_000_000, bytes: 64, must: 1.5, aim: 3, withTshark: false },
  { cipher: 'TKIP', frames: 200_000, bytes: 1500, must: 1.5, aim: 3, withTshark: false },
  { cipher: 'WEP-104', frames: 200_000, bytes: 1500, must: 1.5, aim: 3, withTshark: false },
] as const;

export async function* decodeSpeed(folder: string): AsyncIterable<Row> {
  for (const { must, aim, withTshark, ...traffic } of CASES) {
    const capture = writeCapture(folder, 'speed', traffic);
    const [ours, airdecap, copy] = race(
      ROUNDS,
      ...[runIwkit, runAirdecap, runCopy].map((run) => () => run(capture)),
    );
    const against = (name: string, peer: Usage): Row => ({
      work: '  the same',
      ours: inSeconds(ours.seconds),
      peer: `${name} ${inSeconds(peer.seconds)}`,
      figure: peer.seconds / ours.seconds,
      unit: 'x faster',
    });
    const work = `${grouped(traffic.frames)} ${traffic.cipher} frames of ${traffic.bytes} bytes`;
    yield { ...against('airdecap-ng', airdecap), work, must, aim };
    if (withTshark) yield against('tshark', runTshark(capture));
    yield { ...against('cp', copy), figure: ours.seconds / copy.seconds, unit: 'x the time' };
  }
}

function runAirdecap(capture: Capture): Usage {
  const key = capture.cipher === 'WEP-104' ? ['-w', WEP_KEY] : ['-e', SSID, '-p', PASSPHRASE];
  return runDecoder(capture, (output) => ['airdecap-ng', ...key, '-o', output, capture.file]);
}

/** tshark cannot save what it decrypts, so it only lists the frames in which it finds a datagram. */
export function runTshark({ file, frames }: Capture): Usage {
  const key = ['-o', 'wlan.enable_decryption:TRUE', '-o', `uat:80211_keys:"wpa-pwd","${PASSPHRASE}:${SSID}"`];
  const listing = ['-Y', 'udp', '-T', 'fields', '-e', 'frame.number'];
  const usage = measured(['tshark', '-n', '-r', file, ...key, ...listing], path.dirname(file));
  if (usage.stdout.split('\n').length - 1 !== frames) throw new Error('tshark did not decrypt every frame');
  return usage;
}

function runCopy({ file }: Capture): Usage {
  const usage = measured(['cp', '--reflink=never', file, `${file}.copy`], path.dirname(file));
  rmSync(`${file}.copy`);
  return usage;
}
