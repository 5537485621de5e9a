/**
 * `npm run soak [JOINS]`: joins, traffic and rekeys through the service, on the real clock, watching for leaks.
 * The service runs in this process, so that its heap can be collected and measured; clients use its socket.
 */
import assert from 'node:assert/strict';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { openSoftDevice } from '../src/device/soft/soft-devices.js';
import { connectToService } from '../src/service/client.js';
import { HOSTS } from '../src/service/hosts/index.js';
import type { SimApi } from '../src/service/hosts/sim.js';
import { Service } from '../src/service/service.js';

const JOINS = Number(process.argv[2] ?? 1000);
const FRAMES_PER_JOIN = 1000;
const CHECKPOINTS = 10;
const MAX_GROWTH_MB = 2;
const passphrase = 'correcthorse';

const SECURITIES = [
  { security: 'wpa' },
  { security: 'wpa2' },
  { security: 'wpa3' },
  { ciphers: ['GCMP-256'] },
];
const CARDS = ['softmac', 'halfmac', 'fullmac'];
const CHANNELS = [1, 6, 11, 36, 40, 44, 48, 149, 153, 157];
const PAIRS = Array.from({ length: 20 }, (_, index) => index);

const scenario = {
  version: 1,
  air: { lossPercent: 5, rateLimit: false },
  stations: PAIRS.map((pair) => ({
    name: `sim${pair}`,
    card: CARDS[pair % CARDS.length],
    fragmentThreshold: pair % 5 === 0 ? 600 : undefined,
  })),
  accessPoints: PAIRS.map((pair) => ({
    ssid: `net${pair}`,
    channel: CHANNELS[pair % CHANNELS.length],
    passphrase,
    ...SECURITIES[pair % SECURITIES.length],
  })),
};

const folder = (process.env.IWKIT_RUNTIME_DIR = mkdtempSync(path.join(tmpdir(), 'iwkit-soak-')));
process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
const service = new Service(folder, HOSTS, () => undefined);
await service.start();
const sim = (await connectToService())!.host<SimApi>('sim');
await sim('start', { file: 'soak', text: JSON.stringify(scenario), tap: false });

/** One visit, on a connection of its own: join, traffic, both rekeys, more traffic, leave. Returns the frames. */
async function visit(pair: number): Promise<number> {
  const [radio, ssid] = [`sim${pair}`, `net${pair}`];
  const device = (await openSoftDevice(radio))!;
  // A listener that never reads, and leaves without a word.
  (await device.events()).next().catch(() => undefined);
  await device.join({ ssid, passphrase });
  const count = async (): Promise<number> => {
    const { rxPackets, txPackets } = await device.statistics();
    return rxPackets! + txPackets!;
  };
  const carry = async (frames: number): Promise<void> => {
    const [goal, endMs] = [(await count()) + frames, Date.now() + 60_000];
    for (; (await count()) < goal; await sleep(100))
      assert(Date.now() < endMs, `${radio} carries no traffic`);
  };
  const before = await count();
  await sim('setRadio', { radio, changes: { pingsPerSecond: 1000 } });
  for (const rekey of ['group', 'pairwise'] as const) {
    await sim('setRadio', { radio: ssid, changes: { rekey } });
    await carry(FRAMES_PER_JOIN / 2);
  }
  await sim('setRadio', { radio, changes: { pingsPerSecond: 0 } });
  const frames = (await count()) - before;
  await device.leave();
  device.close();
  return frames;
}

async function measure(): Promise<{ heapMb: number; residentMb: number; descriptors: number }> {
  // Native memory is freed a turn after its owner is collected.
  for (let pass = 0; pass < 3; pass++, await sleep(100)) globalThis.gc!();
  const { heapUsed, external, rss } = process.memoryUsage();
  const megabytes = (bytes: number): number => Math.round(bytes / 1e5) / 10;
  const descriptors = readdirSync('/proc/self/fd').length;
  return { heapMb: megabytes(heapUsed + external), residentMb: megabytes(rss), descriptors };
}

const rows = [];
let [joins, frames] = [0, 0];
for (let checkpoint = 1; checkpoint <= CHECKPOINTS; checkpoint++) {
  for (; joins < (JOINS * checkpoint) / CHECKPOINTS; joins += PAIRS.length)
    for (const carried of await Promise.all(PAIRS.map(visit))) frames += carried;
  rows.push({ joins, rekeys: 2 * joins, frames, ...(await measure()) });
  console.log(JSON.stringify(rows.at(-1)));
}
await service.stop();

// The compiler is still filling the heap with code at the first checkpoints.
const [settled, last] = [rows[2]!, rows.at(-1)!];
assert(last.heapMb - settled.heapMb <= MAX_GROWTH_MB, 'the heap has grown');
assert(last.residentMb <= 1.25 * settled.residentMb, 'the process has grown');
assert.equal(last.descriptors, settled.descriptors, 'descriptors have leaked');
console.log('Memory is flat, and no descriptor has leaked.');
