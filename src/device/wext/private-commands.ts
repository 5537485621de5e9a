import { IwkitError } from '../../common/errors.js';
import type { PrivateCommand, PrivateCommands, PrivateValues } from '../../model/private-commands.js';
import { hasErrno } from '../../native/system.js';
import { Request } from './constants.js';
import { Driver, UNION_BYTES, kernelPort, type IoctlPort } from './driver.js';
import { argumentsOf, readValues, sizeOf, writeValues } from './private-values.js';
import type { Struct } from './struct.js';

/** `struct iw_priv_args`. */
const DECLARATION = { code: 0, takes: 4, returns: 6, name: 8, bytes: 24 } as const;
const FIRST_TABLE_ROOM = 16;
/** The largest vendor drivers declare a few hundred. */
const MAX_COMMANDS = 4096;
/** A code below this is no ioctl, but the number of a sub-command. */
const SIOCDEVPRIVATE = 0x89f0;
const SUB_COMMAND_BYTES = 4;
/** What drivers have come to expect, whatever they declare. */
const LEAST_BUFFER_BYTES = 4096;

/** A driver's own ioctls. Some drivers that nl80211 serves have them too. */
export function wextPrivateCommands(name: string, port?: IoctlPort): PrivateCommands {
  const driver = (): Driver => new Driver(name, port ?? kernelPort());
  return {
    list: async () => readCommands(driver()),
    async run(commandName, values, index = 0) {
      const command = readCommands(driver()).find((candidate) => candidate.name === commandName);
      if (command) return run(driver(), command, values, index);
      throw new IwkitError(
        'invalid-argument',
        `${name} has no private command ${JSON.stringify(commandName)}.`,
      );
    },
  };
}

function readCommands(driver: Driver): PrivateCommand[] {
  const declared = readTable(driver).map((entry) => ({
    code: entry.unsigned(DECLARATION.code, 4),
    takes: entry.unsigned(DECLARATION.takes, 2),
    returns: entry.unsigned(DECLARATION.returns, 2),
    name: entry.bytes.toString('latin1', DECLARATION.name).replace(/\0.*/s, ''),
  }));
  // An entry without a name carries the sub-commands that take and return the same.
  const carriers = declared.filter(({ name }) => name === '');
  return declared
    .filter(({ name }) => name !== '')
    .map(({ name, code, takes, returns }) => {
      const command = { name, code, takes: argumentsOf(takes), returns: argumentsOf(returns) };
      if (code >= SIOCDEVPRIVATE) return command;
      const carrier = carriers.find((entry) => entry.takes === takes && entry.returns === returns);
      return { ...command, carrierCode: carrier?.code ?? null };
    });
}

function readTable(driver: Driver): Struct[] {
  for (let room = FIRST_TABLE_ROOM; ; room *= 2) {
    try {
      const buffer = Buffer.alloc(room * DECLARATION.bytes);
      const { data, length } = driver.point(Request.getPrivateCommands, 'list the private commands', buffer, {
        length: room,
      });
      return data.array(DECLARATION.bytes, length);
    } catch (error) {
      if (!hasErrno(error, 'E2BIG') || room >= MAX_COMMANDS) throw error;
    }
  }
}

function run(driver: Driver, command: PrivateCommand, values: PrivateValues, index: number): PrivateValues {
  const { name, code, carrierCode, takes, returns } = command;
  const action = `run the private command ${JSON.stringify(name)}`;
  if (carrierCode === null)
    throw new IwkitError(
      'bad-reply',
      `Cannot ${action}: ${driver.name}'s driver declares no request for it.`,
    );
  const request = carrierCode ?? code;
  const prefixBytes = carrierCode === undefined ? 0 : SUB_COMMAND_BYTES;
  const data = driver.struct(Math.max(sizeOf(takes), sizeOf(returns), LEAST_BUFFER_BYTES));
  const count = writeValues(data, takes, values);

  // Values of a fixed size travel inside the request if they fit, behind the number of a sub-command.
  const takesInline = takes.fixed && prefixBytes + sizeOf(takes) <= UNION_BYTES;
  const takesNothing = takes.type === 'none' && takes.count === 0;
  const returnsInline = returns.fixed && sizeOf(returns) <= UNION_BYTES;
  if (takesInline || (takesNothing && returnsInline)) {
    const reply = driver.inline(request, action, (union) => {
      if (prefixBytes > 0) union.write(0, SUB_COMMAND_BYTES, code);
      data.bytes.copy(union.bytes, prefixBytes);
    });
    // A longer answer has nowhere to go, since no pointer was sent.
    return readValues(reply, returns.type, returnsInline ? returns.count : 0);
  }
  const reply = driver.point(request, action, data.bytes, {
    length: count,
    flags: prefixBytes > 0 ? code : index,
  });
  return returnsInline
    ? readValues(reply.union, returns.type, returns.count)
    : readValues(reply.data, returns.type, reply.length);
}
