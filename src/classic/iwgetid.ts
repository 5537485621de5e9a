import { hasIpv4Address, hasMacAddress } from '../kernel/interface-addresses.js';
import { MODES } from '../model/settings.js';
import { failure, type Host, type Tool } from './host.js';
import { readArguments } from './options.js';
import { byteText, type ByteText } from './output.js';
import { withTarget, type Target } from './target.js';
import { channelOf, channelOrHertz, frequencyText } from './text/frequency.js';
import { formatG, formatHex } from './text/numbers.js';
import { MODE_NAMES, addressText, escapeSsid, untilNul } from './text/values.js';
import { usageText } from './usage.js';

type Format = 'labelled' | 'raw' | 'scheme';

/** The value in the format that was asked for, or the exit status if there is none. */
type Query = (target: Target, format: Format) => Promise<ByteText | number>;

const OPTIONS = ['ap', 'channel', 'freq', 'mode', 'protocol', 'raw', 'scheme', 'help'] as const;

/** A PCMCIA scheme may hold only letters and digits. */
const schemeOf = (text: ByteText): string => text.replace(/[^a-z\d]/gi, '');

const networkName: Query = async (target, format) => {
  const ssid = (await target.get('essid'))?.ssid;
  if (ssid) {
    const scheme = schemeOf(ssid.toString('latin1')) || null;
    const name = { labelled: `ESSID:"${escapeSsid(ssid)}"`, raw: untilNul(ssid), scheme }[format];
    if (name !== null) return name;
  }
  const networkId = await target.get('networkId');
  if (networkId === null) return failure();
  return { labelled: 'NWID:', raw: '', scheme: 'nwid' }[format] + formatHex(networkId.value);
};

const QUERIES: Record<'ap' | 'freq' | 'channel' | 'mode' | 'protocol', Query> = {
  async ap(target, format) {
    const address = await target.get('accessPoint');
    if (address === null) return failure();
    return (format === 'labelled' ? 'Access Point/Cell: ' : '') + addressText(address);
  },
  async freq(target, format) {
    const frequency = await target.get('frequency');
    if (frequency === null) return failure();
    const raw = formatG(channelOrHertz(frequency));
    return { labelled: frequencyText(frequency), raw, scheme: `freq${raw}` }[format];
  },
  async channel(target, format) {
    const [frequency, range] = await Promise.all([target.get('frequency'), target.legacyRange()]);
    if (frequency === null) return failure();
    if (target.backend === 'wext' && range === null) return failure(2);
    const channel = channelOf(frequency, range);
    if (channel === null) return failure(3);
    return `${{ labelled: 'Channel:', raw: '', scheme: 'channel' }[format]}${channel}`;
  },
  async mode(target, format) {
    const mode = await target.get('mode');
    if (mode === null) return failure();
    if (mode === 'mesh') return failure(2);
    const name = MODE_NAMES[mode];
    return { labelled: `Mode:${name}`, raw: String(MODES.indexOf(mode)), scheme: schemeOf(name) }[format];
  },
  async protocol(target, format) {
    const raw = await target.get('protocol');
    if (raw === null) return failure();
    return { labelled: `Protocol Name:"${raw}"`, raw, scheme: schemeOf(raw) || failure(2) }[format];
  },
};

export const iwgetid: Tool = async (args, host) => {
  const refuse = (problem: ByteText): number => {
    host.err(`${problem}\n${usageText('iwgetid')}`);
    return 1;
  };
  let query = networkName;
  let format: Format = 'labelled';
  const names: ByteText[] = [];
  for (const argument of readArguments(args, OPTIONS)) {
    if ('problem' in argument) return refuse(`iwgetid: ${argument.problem}`);
    if ('operand' in argument) names.push(argument.operand);
    else if (argument.option === 'raw' || argument.option === 'scheme') format = argument.option;
    else if (argument.option !== 'help') query = QUERIES[argument.option];
    else {
      host.out(usageText('iwgetid'));
      return 0;
    }
  }
  if (names.length > 1) return refuse('Too many arguments.');

  const print = async (target: Target): Promise<number> => {
    const answer = await query(target, format);
    if (typeof answer === 'number') return answer;
    host.out(`${format === 'labelled' ? target.heading : ''}${answer}\n`);
    return 0;
  };
  if (names[0] !== undefined) return withTarget(host, names[0], print);
  for (const name of await namesInUse(host))
    if ((await withTarget(host, byteText(name), print)) === 0) return 0;
  return failure();
};

/** The interfaces with an IPv4 address, and the soft ones that the kernel does not know and so can have none. */
async function namesInUse(host: Host): Promise<string[]> {
  const names = await host.interfaceNames();
  return names.filter((name) => hasIpv4Address(name) || hasMacAddress(name) === null);
}
