import path from 'node:path';
import { expect, test } from 'vitest';
import { needTool } from '../support/needs.js';
import { run, scratchFolder } from '../support/programs.js';
import vectors from '../support/vectors.json';

const body = (vector, ivLength) => vector.protected.slice(vector.header.length + 2 * ivLength);
const transmitter = ({ header }) => header.slice(20, 32);

/** Kernel, key, nonce, text, and the result. */
const CASES = [
  ...vectors.wep.map((v) => ['wep', v.key, v.iv, v.plaintext, body(v, 4)]),
  ...vectors.tkip.map((v) => [
    'tkip',
    v.key.slice(0, 32),
    transmitter(v) + v.tsc,
    v.plaintext + v.michael_mic,
    body(v, 8),
  ]),
  ...vectors.tkip_mixing.map((v) => ['mixing', v.tk, v.ta + v.tsc, '', v.rc4_key]),
  ...vectors.michael.map((v) => ['michael', v.key, '', v.message, v.message + v.mic]),
  ...[...vectors.ccmp_128, ...vectors.gcmp_128].map((v) => ['crc32', '', '', v.protected, v.fcs]),
];

test.for([
  { name: 'armhf (32 bits)', compiler: 'arm-linux-gnueabihf-g++', emulator: 'qemu-arm' },
  { name: 's390x (big-endian)', compiler: 's390x-linux-gnu-g++', emulator: 'qemu-s390x' },
])('the portable kernels pass their vectors on $name', async ({ compiler, emulator }, context) => {
  const [cc, qemu] = [needTool(context, compiler), needTool(context, emulator)];
  const program = path.join(scratchFolder(), 'run-kernels');
  const source = path.join(import.meta.dirname, 'run-kernels.cc');
  const build = await run(cc, ['-std=c++17', '-O1', '-Wall', '-Wextra', '-static', '-o', program, source]);
  expect(build).toMatchObject({ status: 0, stderr: '' });

  const input = CASES.map(([kernel, key, nonce, text]) => `${kernel} x${key} x${nonce} x${text}\n`).join('');
  const { stdout } = await run(qemu, [program], { input });
  expect(stdout.trimEnd().split('\n')).toEqual(CASES.map((line) => line.at(-1)));
});
