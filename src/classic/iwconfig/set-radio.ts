/** The keywords that tune the radio. */
import type { TxPower } from '../../model/settings.js';
import type { ByteText } from '../output.js';
import { MODULATIONS } from '../text/modulations.js';
import { SCALES, dbmToMilliwatts, milliwattsToDbm, scanInteger, scanScaled } from '../text/numbers.js';
import { amend } from './amend.js';
import type { Apply } from './words.js';

export const setFrequency: Apply = async (words, target) => {
  if (words.accept('auto')) return target.device.set('frequency', { fixed: false });
  if (words.accept('fixed')) return amend(target, 'frequency', { fixed: true });
  const value = words.takeAs(scanScaled);
  const choice =
    value < SCALES.M ? { channel: Math.trunc(value) } : { frequencyMhz: Math.round(value) / 1e6 };
  await target.device.set('frequency', { ...choice, fixed: words.acceptFixed() });
};

export const setBitRate: Apply = async (words, target) => {
  if (words.accept('auto')) return target.device.set('bitRate', { bitsPerSecond: null, fixed: false });
  if (words.accept('fixed')) return amend(target, 'bitRate', { fixed: true });
  const bitsPerSecond = Math.trunc(words.takeAs(scanScaled));
  const fixed = words.acceptFixed();
  const traffic = [words.accept('unicast'), words.accept('broadcast')].filter((kind) => kind !== null);
  await target.device.set('bitRate', { bitsPerSecond, fixed, ...(traffic.length > 0 ? { traffic } : {}) });
};

export const setTxPower: Apply = async (words, target) => {
  const automatic = { enabled: true, level: null, unit: 'dBm', fixed: false } as const;
  if (words.accept('off')) return target.device.set('txPower', { ...automatic, enabled: false, fixed: true });
  if (words.accept('auto')) return target.device.set('txPower', automatic);
  if (words.accept('on')) return amend(target, 'txPower', { enabled: true });
  if (words.accept('fixed')) return amend(target, 'txPower', { enabled: true, fixed: true });
  const unit = (await target.legacyRange())?.txPowerUnit ?? 'dBm';
  const level = words.takeAs((word) => readTxPower(word, unit));
  await target.device.set('txPower', { enabled: true, level, unit, fixed: words.acceptFixed() });
};

/** The level in the driver's unit. */
function readTxPower(word: ByteText, unit: TxPower['unit']): number | null {
  const level = scanInteger(word);
  if (level === null) return null;
  const inMilliwatts = word.includes('m') && !word.includes('d');
  if (unit === 'mW') return inMilliwatts ? level : dbmToMilliwatts(level);
  if (!inMilliwatts) return level;
  return unit === 'dBm' && level > 0 ? milliwattsToDbm(level) : null;
}

export const setSensitivity: Apply = async (words, target) => {
  const value = words.takeAs(scanInteger);
  await target.device.set('sensitivity', { value, fixed: true });
};

export function setThreshold(name: 'rtsThreshold' | 'fragmentThreshold'): Apply {
  return async (words, target) => {
    if (words.accept('off')) return target.device.set(name, { enabled: false, bytes: null, fixed: true });
    if (words.accept('auto')) return target.device.set(name, { enabled: true, bytes: null, fixed: false });
    if (words.accept('fixed')) return amend(target, name, { fixed: true });
    const bytes = words.takeAs(scanInteger);
    await target.device.set(name, { enabled: true, bytes, fixed: true });
  };
}

export const setModulation: Apply = async (words, target) => {
  if (words.accept('auto')) return target.device.set('modulation', { mask: 0, fixed: false });
  if (words.accept('fixed')) return amend(target, 'modulation', { fixed: true });
  let mask = words.takeAs(readModulation);
  for (let more; (more = words.takeIf(readModulation)) !== null;) mask |= more;
  words.accept('auto');
  await target.device.set('modulation', { mask, fixed: words.accept('fixed') !== null });
};

function readModulation(word: ByteText): number | undefined {
  return MODULATIONS.find(({ name }) => name.toLowerCase() === word.toLowerCase())?.mask;
}
