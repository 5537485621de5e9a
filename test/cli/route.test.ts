import fc from 'fast-check';
import { expect, it } from 'vitest';
import { argumentBytes, argumentText } from '../../src/cli/arguments.js';
import { route } from '../../src/cli/route.js';

const IDS = ['scan', 'stats', 'status', 'reg:get', 'reg:set'];
const routed = (line) => route(line.split(' ').filter(Boolean), IDS);

it.each([
  ['', { is: 'help', id: '' }],
  ['-h', { is: 'help', id: '' }],
  ['help reg set', { is: 'help', id: 'reg:set' }],
  ['reg', { is: 'help', id: 'reg' }],
  ['reg --help', { is: 'help', id: 'reg' }],
  ['--version', { is: 'version' }],
  ['reg set DE', { is: 'command', id: 'reg:set', argv: ['DE'], asksForHelp: false }],
  ['--json scan wlan0', { id: 'scan', argv: ['wlan0', '--json'] }],
  ['scan wlan0 -h', { id: 'scan', asksForHelp: true }],
  ['scan -- --help', { id: 'scan', asksForHelp: false }],
])('routes `iwkit %s`', (line, expected) => {
  expect(routed(line)).toMatchObject(expected);
});

it.each([
  ['sacn', 'There is no command `iwkit sacn`.', 'Did you mean `iwkit scan`?'],
  ['reg gte', 'There is no command `iwkit reg gte`.', 'Did you mean `iwkit reg get`?'],
  ['reg nothing', 'There is no command `iwkit reg nothing`.', 'See `iwkit reg --help`.'],
  ['frobnicate', 'There is no command `iwkit frobnicate`.', 'See `iwkit --help`.'],
  ['--passphrase=secret scan', 'A command must come before --passphrase.', undefined],
])('refuses `iwkit %s`', (line, message, hint) => {
  expect(() => routed(line)).toThrow(expect.objectContaining({ code: 'invalid-argument', message, hint }));
});

it('carries any bytes through a string', () => {
  const bytes = fc.oneof(fc.uint8Array(), fc.string({ unit: 'binary' })).map((value) => Buffer.from(value));
  fc.assert(fc.property(bytes, (argument) => argumentBytes(argumentText(argument)).equals(argument)));
});
