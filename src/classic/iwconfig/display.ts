/** The block that `iwconfig` prints for an interface. An item that cannot be read is left out. */
import type { LegacyRange } from '../../model/legacy.js';
import type { Discards } from '../../model/link.js';
import type { PowerSave, Retry, SettingName, Settings, Threshold, TxPower } from '../../model/settings.js';
import type { ByteText } from '../output.js';
import type { Target } from '../target.js';
import { frequencyText, resolveChannel } from '../text/frequency.js';
import { milliwattsToDbm } from '../text/numbers.js';
import { qualityText } from '../text/quality.js';
import {
  MARGIN,
  MODE_NAMES,
  accessPointText,
  bitRateText,
  essidText,
  hasType,
  keyText,
  networkIdText,
  powerModeText,
  powerValueText,
  retryText,
  separator,
  untilNul,
} from '../text/values.js';

const SHOWN = [
  'protocol',
  'essid',
  'nickname',
  'networkId',
  'mode',
  'frequency',
  'accessPoint',
  'bitRate',
  'txPower',
  'sensitivity',
  'retry',
  'rtsThreshold',
  'fragmentThreshold',
  'key',
  'powerSave',
] as const satisfies SettingName[];

type Readings = { readonly [Name in (typeof SHOWN)[number]]: Settings[Name] | null };

/** Lines wrap by a rough count of each item's width, not by their length. Parsers know where that falls. */
class Block {
  private width = 3;

  constructor(public text: ByteText) {}

  get lineIsEmpty(): boolean {
    return this.width === 0;
  }

  add(item: ByteText, width = 0, wrapAbove = Infinity): void {
    if (this.width > wrapAbove) this.newLine();
    this.text += item;
    this.width += width;
  }

  newLine(): void {
    this.text += `\n${MARGIN}`;
    this.width = 0;
  }
}

/** Null if the interface is not wireless. */
export async function describe(target: Target): Promise<ByteText | null> {
  const [readings, style, statistics] = await Promise.all([
    readSettings(target),
    target.qualityStyle(),
    target.ask((device) => device.statistics()),
  ]);
  if (readings.protocol === null) return null;

  // Of a driver without a range, the original assumes that it is too old for the newer items.
  const ancient = target.backend === 'wext' && style.range === null;
  const settings = ancient ? { ...readings, txPower: null, retry: null } : readings;
  const block = new Block(`${target.heading}${readings.protocol}  `);
  addNames(block, settings);
  addRadio(block, settings, style.range);
  addThresholds(block, settings);
  addKeyAndPower(block, settings);
  if (statistics?.discards)
    block.add(`Link ${qualityText(statistics, style)}\n${discardsText(statistics.discards, ancient)}`);
  return `${block.text}\n`;
}

async function readSettings(target: Target): Promise<Readings> {
  const entries = await Promise.all(SHOWN.map(async (name) => [name, await target.get(name)]));
  return Object.fromEntries(entries) as Readings;
}

function addNames(block: Block, { essid, nickname }: Readings): void {
  const hasNickname = nickname !== null && nickname.length > 1;
  if (essid) block.add(`${essidText(essid)}  `);
  if (hasNickname) block.add(`Nickname:"${untilNul(nickname)}"`);
  if (essid || hasNickname) block.newLine();
}

function addRadio(block: Block, readings: Readings, range: LegacyRange | null): void {
  const { networkId, mode, frequency, accessPoint, bitRate, txPower, sensitivity } = readings;
  if (networkId) block.add(`${networkIdText(networkId)}  `, 2);
  if (mode) block.add(`Mode:${MODE_NAMES[mode]}  `, 3);
  if (frequency) block.add(`${frequencyText(resolveChannel(frequency, range))}  `, 4);
  if (accessPoint)
    block.add(`${mode === 'ad-hoc' ? 'Cell' : 'Access Point'}: ${accessPointText(accessPoint)}   `, 6, 8);
  if (bitRate && bitRate.bitsPerSecond !== null)
    block.add(`Bit Rate=${bitRateText(bitRate.bitsPerSecond)}   `, 3, 11);
  const power = txPower && txPowerText(txPower);
  if (power) block.add(`Tx-Power${separator(txPower.fixed)}${power}   `, 3, 11);
  if (sensitivity)
    block.add(
      `Sensitivity${separator(sensitivity.fixed)}${sensitivityText(sensitivity.value, range)}  `,
      4,
      10,
    );
  block.newLine();
}

function txPowerText({ enabled, level, unit }: TxPower): string | null {
  if (!enabled) return 'off';
  if (level === null || (unit === 'mW' && level <= 0)) return null;
  if (unit === 'relative') return String(level);
  return `${unit === 'mW' ? milliwattsToDbm(level) : Math.trunc(level)} dBm`;
}

function sensitivityText(value: number, range: LegacyRange | null): string {
  if (range === null) return String(value);
  return value < 0 ? `${value} dBm` : `${value}/${range.maxSensitivity}`;
}

function addThresholds(block: Block, { retry, rtsThreshold, fragmentThreshold }: Readings): void {
  const size = ({ bytes, fixed }: Threshold): string => `${separator(fixed)}${bytes ?? -1} B   `;
  if (retry) block.add(`Retry${retrySummary(retry)}   `, 5);
  if (rtsThreshold) block.add(`RTS thr${rtsThreshold.enabled ? size(rtsThreshold) : ':off   '}`, 3);
  if (fragmentThreshold)
    block.add(`Fragment thr${fragmentThreshold.enabled ? size(fragmentThreshold) : ':off'}`, 4, 10);
  if (!block.lineIsEmpty) block.newLine();
}

function retrySummary(retry: Retry): string {
  if (!retry.enabled) return ':off';
  if (retry.qualifiers.length === 0) return ':on';
  return hasType(retry) ? retryText(retry) : '';
}

function addKeyAndPower(block: Block, { key, powerSave }: Readings): void {
  if (key) {
    block.add(`Encryption key:${key.bytes?.length ? keyText(key) : 'off'}`);
    block.newLine();
  }
  if (powerSave) {
    block.add(`Power Management${powerSummary(powerSave)}`);
    block.newLine();
  }
}

function powerSummary(powerSave: PowerSave): string {
  if (!powerSave.enabled) return ':off';
  if (powerSave.qualifiers.length === 0 && !powerSave.receives) return ':on';
  return (hasType(powerSave) ? `${powerValueText(powerSave)}  ` : '') + powerModeText(powerSave);
}

function discardsText(discards: Discards, ancient: boolean): string {
  // The counters print as signed 32-bit numbers.
  const count = (name: keyof Discards): number => discards[name] | 0;
  // The original reads these from /proc/net/wireless, where the third column has since changed its meaning.
  if (ancient)
    return `${MARGIN}Rx invalid nwid:${count('networkId')}  invalid crypt:${count('crypt')}  invalid misc:${count('fragment')}\n`;
  return (
    `${MARGIN}Rx invalid nwid:${count('networkId')}  Rx invalid crypt:${count('crypt')}  Rx invalid frag:${count('fragment')}\n` +
    `${MARGIN}Tx excessive retries:${count('retries')}  Invalid misc:${count('misc')}   Missed beacon:${count('beacons')}\n`
  );
}
