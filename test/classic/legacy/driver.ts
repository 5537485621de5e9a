/** Plays a table of rules: to other programs through driver.c, or inside this process as the kernel of a chosen machine. */
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { constants, tmpdir } from 'node:os';
import path from 'node:path';
import { afterAll } from 'vitest';
import { SystemError } from '../../../src/native/system.js';
import { run } from '../../support/programs.js';
import { HOST_ABI, wireFor } from './wire.js';

const NOTHING = Buffer.alloc(0);

const withDefaults = (rule) => ({
  hasPointer: false,
  when: { mask: 0, flags: 0 },
  uses: -1,
  error: null,
  needed: 0,
  logged: -1,
  offset: 0,
  data: NOTHING,
  ...rule,
});

function ruleLine(rule) {
  const { code, hasPointer, when, uses, error, needed, logged, offset, inside, data } = withDefaults(rule);
  const numbers = [
    code,
    Number(hasPointer),
    when.mask,
    when.flags,
    uses,
    constants.errno[error] ?? 0,
    needed,
    logged,
    offset,
  ];
  return `${numbers.join(' ')} ${inside.toString('hex') || '-'} ${data.toString('hex') || '-'}\n`;
}

/** RTM_NEWLINK for the loopback interface, with its name and IFLA_WIRELESS. */
function linkMessage(stream) {
  const w = wireFor(HOST_ABI);
  const attribute = (type, value) =>
    w.padded([w.u16(4 + value.length), w.u16(type), value], (value.length + 7) & ~3);
  const body = w.join(w.struct(16, { 4: w.u32(1) }), attribute(3, 'lo\0'), attribute(11, stream));
  return w.join(w.struct(16, { 0: w.u32(16 + body.length), 4: w.u16(16) }), body);
}

/** Builds driver.c for this test file. */
export function preloadedDriver() {
  const folder = mkdtempSync(path.join(tmpdir(), 'iwkit-legacy-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  const library = path.join(folder, 'driver.so');
  const source = path.join(import.meta.dirname, 'driver.c');
  execFileSync('cc', ['-shared', '-fPIC', '-Wall', '-o', library, source, '-ldl']);

  let count = 0;
  const environment = (rules, streams) => {
    const file = (ending, text) => {
      const name = path.join(folder, `${count++}.${ending}`);
      writeFileSync(name, text);
      return name;
    };
    const events = streams?.map((stream) => linkMessage(stream).toString('hex')).join('\n');
    return {
      LD_PRELOAD: library,
      LEGACY_RULES: file('rules', rules.map(ruleLine).join('')),
      LEGACY_LOG: file('log', ''),
      ...(events ? { LEGACY_EVENTS: file('events', events) } : {}),
      IWKIT_RUNTIME_DIR: path.join(folder, 'no-service'),
      NODE_EXTRA_CA_CERTS: undefined,
    };
  };
  return {
    environment,
    /** Adds `requests`, the lines of the log, to what `run` gives. */
    async run(rules, program, args) {
      const env = environment(rules);
      const result = await run(program, args, { env, encoding: 'latin1' });
      return { ...result, requests: readFileSync(env.LEGACY_LOG, 'latin1').split('\n').slice(0, -1) };
    },
  };
}

/** The same driver as an `IoctlPort`. */
export function portFor(rules, abi = HOST_ABI) {
  const table = rules.map(withDefaults);
  const requests = [];
  const ioctl = (code, argument, pointer) => {
    const union = argument.subarray(16, 32);
    const u16 = (offset) => union[`readUInt16${abi.order}`](offset);
    const [length, pointFlags] = [u16(abi.pointerBytes), u16(abi.pointerBytes + 2)];
    const rule = table.find(
      ({ code: wanted, uses, hasPointer, when }) =>
        wanted === code && uses !== 0 && ((hasPointer ? pointFlags : u16(6)) & when.mask) === when.flags,
    );
    if (!rule) throw new SystemError('ioctl', 'EOPNOTSUPP');
    if (rule.uses > 0) rule.uses--;
    if (rule.logged >= 0) {
      const sent = rule.hasPointer
        ? `length=${length} flags=${pointFlags.toString(16)} ${pointer?.buffer.toString('hex', 0, length * rule.logged) ?? ''}`
        : union.toString('hex', 0, rule.logged);
      requests.push(`${code.toString(16)} ${sent}`);
    }
    if (rule.error) throw new SystemError('ioctl', rule.error);
    if (rule.hasPointer && length < rule.needed) throw new SystemError('ioctl', 'E2BIG');
    if (pointer) rule.data.copy(pointer.buffer);
    rule.inside.copy(union, rule.offset);
  };
  return { abi, ioctl, requests };
}
