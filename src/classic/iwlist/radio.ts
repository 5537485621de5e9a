/** The listings of channels, rates, powers and modulations. */
import type { LegacyRange } from '../../model/legacy.js';
import type { BitRate, TxPower } from '../../model/settings.js';
import type { Target } from '../target.js';
import { channelOf, frequencyText, frequencyValueText } from '../text/frequency.js';
import { modulationsIn, modulationsText } from '../text/modulations.js';
import { dbmToMilliwatts, milliwattsToDbm, zeroPadded } from '../text/numbers.js';
import { MARGIN, bitRateText, indent, separator } from '../text/values.js';
import { lines, listing } from './listing.js';

export const listFrequencies = listing('frequency', async (target, range) => {
  const { channelCount, frequencies } = target.backend === 'wext' ? range : await allowedChannels(target);
  const rows = frequencies.map(
    ({ channel, hertz }) => `Channel ${zeroPadded(channel, 2)} : ${frequencyValueText(hertz)}`,
  );
  const table = rows.length > 0 ? ` in total; available frequencies :\n${lines(rows, MARGIN)}` : '\n';
  const current = await target.get('frequency');
  const footer = current ? `${MARGIN}Current ${frequencyText(current, channelOf(current, range))}\n\n` : '';
  return `${channelCount} channels${table}${footer}`;
});

async function allowedChannels(target: Target): Promise<Pick<LegacyRange, 'channelCount' | 'frequencies'>> {
  const frequencies = ((await target.ask((device) => device.channels())) ?? [])
    .filter(({ allowed }) => allowed)
    .map(({ channel, frequencyMhz }) => ({ channel, hertz: frequencyMhz * 1e6 }));
  return { channelCount: frequencies.length, frequencies };
}

export const listBitRates = listing('bit-rate', async (target, { bitRates, broadcastRate }) => {
  const table =
    bitRates.length > 0
      ? `${bitRates.length} available bit-rates :\n${lines(bitRates.map(bitRateText), '\t  ')}`
      : 'unknown bit-rate information.\n';
  const row = (label: string, rate: BitRate | null): string =>
    rate && rate.bitsPerSecond !== null
      ? `${MARGIN}${label} Bit Rate=${bitRateText(rate.bitsPerSecond)}\n`
      : '';
  const current = await target.get('bitRate');
  const broadcast = broadcastRate ? await target.get('bitRate', { qualifiers: ['broadcast'] }) : null;
  return `${table}${row('Current', current)}${row('Broadcast', broadcast)}\n`;
});

export const listTxPowers = listing(
  'transmit-power',
  async (target, { txPowers, txPowerUnit }) => {
    const rows = txPowers.map((level) => levelText(level, txPowerUnit));
    const table =
      rows.length > 0
        ? `${rows.length} available transmit-powers :\n${lines(rows, '\t  ')}`
        : 'unknown transmit-power information.\n\n';
    return table + currentPowerText(await target.get('txPower'));
  },
  10,
);

function currentPowerText(power: TxPower | null): string {
  if (power === null) return '';
  const { enabled, fixed, level, unit } = power;
  if (!enabled) return `${MARGIN}Current Tx-Power:off\n\n`;
  if (level === null) return '';
  const value = unit === 'relative' ? `\t  ${levelText(level, unit)}\n` : `${levelText(level, unit)}\n\n`;
  return `${MARGIN}Current Tx-Power${separator(fixed)}${value}`;
}

function levelText(level: number, unit: TxPower['unit']): string {
  if (unit === 'relative') return `${level} (no units)`;
  if (unit === 'mW') return `${milliwattsToDbm(level) | 0} dBm  \t(${level} mW)`;
  return `${Math.trunc(level)} dBm  \t(${dbmToMilliwatts(Math.trunc(level))} mW)`;
}

export const listModulations = listing(
  'modulation',
  async (target, { modulations }) => {
    if (modulations === 0) return 'unknown modulation information.\n\n';
    const margin = indent(14);
    const rows = modulationsIn(modulations).map(
      ({ name, description }) => `${name.padEnd(8)}: ${description}`,
    );
    const current = await target.get('modulation');
    const footer = current
      ? `${MARGIN}Current modulations ${separator(current.fixed)}${modulationsText(current.mask, margin)}\n`
      : '';
    return `Modulations available :\n${lines(rows, margin)}${footer}\n`;
  },
  11,
);
