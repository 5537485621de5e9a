import type { Tool } from '../host.js';
import { findKeyword, type Keyword } from '../keywords.js';
import type { ByteText } from '../output.js';
import { forEachTarget, withTarget, type Target } from '../target.js';
import { usageText } from '../usage.js';
import { printVersion } from '../version.js';
import { listEvents } from './events.js';
import { listPeers } from './peers.js';
import { listBitRates, listFrequencies, listModulations, listTxPowers } from './radio.js';
import { scan } from './scan.js';
import { listAuthentication, listGenericElements, listKeys, listWpaKeys } from './security.js';
import { listPowerSave, listRetry } from './timing.js';

interface Command extends Keyword {
  readonly takesArguments?: true;
  readonly run: (target: Target, args: readonly ByteText[]) => Promise<number>;
}

const COMMANDS: readonly Command[] = [
  { names: ['scanning'], run: scan, takesArguments: true },
  { names: ['frequency', 'channel'], run: listFrequencies },
  { names: ['bitrate', 'rate'], run: listBitRates },
  { names: ['encryption', 'keys'], run: listKeys },
  { names: ['power'], run: listPowerSave },
  { names: ['txpower'], run: listTxPowers },
  { names: ['retry'], run: listRetry },
  { names: ['ap', 'accesspoints', 'peers'], run: listPeers },
  { names: ['event'], run: listEvents },
  { names: ['auth'], run: listAuthentication },
  { names: ['wpakeys'], run: listWpaKeys },
  { names: ['genie'], run: listGenericElements },
  { names: ['modulation'], run: listModulations },
];

export const iwlist: Tool = async ([first, second, ...rest], host) => {
  if (first === '-h' || first === '--help') {
    host.out(usageText('iwlist'));
    return 0;
  }
  if (first === '-v' || first === '--version') return printVersion('iwlist', host);

  const refuse = (text: ByteText): number => {
    host.err(text);
    return 1;
  };
  if (first === undefined) return refuse(usageText('iwlist'));

  const word = second ?? first;
  const match = findKeyword(COMMANDS, word);
  if (match === 'unknown') return refuse(`iwlist: unknown command \`${word}' (check 'iwlist --help').\n`);
  if (match === 'ambiguous')
    return refuse(`iwlist: command \`${word}' is ambiguous (check 'iwlist --help').\n`);
  const { run, takesArguments } = match.entry;
  if (rest.length > 0 && !takesArguments)
    return refuse(`iwlist: command \`${match.name}' needs fewer arguments (max 0)\n`);

  if (second === undefined) return forEachTarget(host, (target) => run(target, []));
  return withTarget(host, first, (target) => run(target, rest));
};
