/** `npm run bench [-- GROUP...]`. It exits with 1 if a group fails, or a figure misses what it must reach. */
import { mkdtempSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import path from 'node:path';
import { decodeMemory, decodeScaling } from './decode-growth.js';
import { decodeSpeed } from './decode-speed.js';
import { reaches, reportOf, type Group, type Row } from './report.js';
import { simulatorIdle } from './simulator-idle.js';
import { startUp } from './start-up.js';
import { tapThroughput } from './tap-throughput.js';

const GROUPS: Record<string, Group> = {
  decode: decodeSpeed,
  memory: decodeMemory,
  scaling: decodeScaling,
  'start-up': startUp,
  tap: tapThroughput,
  idle: simulatorIdle,
};

const wanted = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(GROUPS);
const unknown = wanted.find((name) => !Object.hasOwn(GROUPS, name));
if (unknown !== undefined) {
  console.error(`There is no group ${unknown}. The groups are ${Object.keys(GROUPS).join(', ')}.`);
  process.exit(2);
}

// Ctrl-C reaches the program that is being measured too, whose failure then ends the group tidily.
let isInterrupted = false;
process.once('SIGINT', () => (isInterrupted = true));

console.log(`${cpus().length} cores of ${cpus()[0].model}, Node ${process.version}, files in ${tmpdir()}`);
for (const name of wanted) {
  await new Promise((resolve) => setTimeout(resolve, 10));
  if (isInterrupted) break;
  console.log(`\n${name}`);
  if (!(await runGroup(GROUPS[name]))) process.exitCode = 1;
}

async function runGroup(group: Group): Promise<boolean> {
  const folder = mkdtempSync(path.join(tmpdir(), 'iwkit-bench-'));
  const rows: Row[] = [];
  try {
    for await (const row of group(folder)) rows.push(row);
    return rows.every((row) => reaches(row, row.must));
  } catch (error) {
    console.error((error as Error).message);
    return false;
  } finally {
    if (rows.length > 0) console.log(reportOf(rows));
    rmSync(folder, { recursive: true, force: true });
  }
}
