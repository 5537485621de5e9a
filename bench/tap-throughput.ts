import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { bin, race, timed, type Command } from './measure.js';
import type { Row } from './report.js';

const ROUNDS = 5;
const SECONDS = 3;

const network = { ssid: 'lab', passphrase: 'correcthorse' };
const SCENARIO = {
  version: 1,
  air: { rateLimit: false },
  stations: [{ name: 'sim0', ...network }],
  accessPoints: [{ name: 'ap0', ...network }],
};

/** iperf3 between two namespaces: over a CCMP link of two SoftMAC stacks, and over a bare relay. */
export async function* tapThroughput(folder: string): AsyncIterable<Row> {
  if (process.getuid?.() !== 0) return console.log('Skipped: TAP devices and namespaces need root.');
  const env = { ...process.env, IWKIT_RUNTIME_DIR: path.join(folder, 'run') };
  const scenario = path.join(folder, 'pair.json');
  writeFileSync(scenario, JSON.stringify(SCENARIO));

  const children: ChildProcess[] = [];
  /** Returns its process id, once it has printed something. */
  const background = async ([program, ...args]: Command): Promise<number> => {
    const child = spawn(program, args, { stdio: ['pipe', 'pipe', 'ignore'] });
    children.push(child);
    await Promise.race([once(child.stdout.resume(), 'data'), once(child, 'exit')]);
    if (child.exitCode !== null) throw new Error(`${args.join(' ')} failed`);
    return child.pid!;
  };
  const namespace = (): Promise<number> =>
    background(['unshare', '--net', 'sh', '-c', 'echo ready; exec cat']);
  const inside = (pid: number, ...command: string[]): Command => [
    'nsenter',
    `--net=/proc/${pid}/ns/net`,
    ...command,
  ];

  const [home, left, right] = [await namespace(), await namespace(), await namespace()];
  const connect = (near: string, far: string, subnet: string): void => {
    for (const [name, pid, host] of [[near, left, 1] as const, [far, right, 2] as const]) {
      timed(inside(home, 'ip', 'link', 'set', name, 'netns', `${pid}`));
      timed(inside(pid, 'ip', 'address', 'add', `${subnet}.${host}/24`, 'dev', name));
      timed(inside(pid, 'ip', 'link', 'set', name, 'up'));
    }
  };
  /** The seconds that one megabit takes. */
  const transfer = (subnet: string) => (): { seconds: number } => {
    const { stdout } = timed(
      inside(left, 'iperf3', '--json', '--time', `${SECONDS}`, '--client', `${subnet}.2`),
    );
    return { seconds: 1e6 / JSON.parse(stdout).end.sum_received.bits_per_second };
  };

  try {
    timed(inside(home, bin('iwkit'), 'sim', 'start', '--tap', scenario), env);
    const relay = path.join(import.meta.dirname, 'tap-relay.ts');
    await background(inside(home, process.execPath, '--import', 'tsx', relay, 'near', 'far'));
    await background(inside(right, 'iperf3', '--server', '--forceflush', '--interval', '0'));
    connect('sim0', 'ap0', '10.0.1');
    connect('near', 'far', '10.0.2');
    const [ours, peer] = race(ROUNDS, transfer('10.0.1'), transfer('10.0.2')).map(
      ({ seconds }) => 1 / seconds,
    );
    yield {
      work: 'iperf3 over two TAP devices, CCMP',
      ours: `${ours.toFixed(0)} Mb/s`,
      peer: `a bare relay ${peer.toFixed(0)} Mb/s`,
      figure: ours / peer,
      unit: 'x the rate',
      must: 0.5,
      aim: 0.8,
    };
  } finally {
    try {
      timed(inside(home, bin('iwkit'), 'sim', 'stop'), env);
    } finally {
      for (const child of children) child.kill();
    }
  }
}
