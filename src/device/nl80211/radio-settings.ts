/** The settings that the kernel keeps by itself, under nl80211 as it did under Wireless Extensions. */
import { IwkitError } from '../../common/errors.js';
import type { InterfaceState } from '../../kernel/interface-state.js';
import { attr, type Attribute, type AttributeList } from '../../kernel/netlink/attributes.js';
import * as nl from '../../kernel/nl80211/constants.generated.js';
import { on } from '../../kernel/nl80211/interface.js';
import { THRESHOLD_OFF, type BandRates } from '../../kernel/nl80211/wiphy.js';
import { blockOf, setSoftwareBlock } from '../../kernel/sysfs.js';
import type { BitRate, PowerSave, Retry, SettingSelector, Threshold, TxPower } from '../../model/settings.js';
import { hasErrno } from '../../native/system.js';
import { tuningOf } from './link.js';
import { invalid, lacks, lacksInThisMode, requireInteger } from './refusals.js';

const MAX_INT = 0x7fff_ffff;
const MAX_RETRIES = 255;
const MIN_FRAGMENT_BYTES = 256;
const MBM_PER_DBM = 100;
/** A radio lists its rates in 100 kb/s, and takes them in 500. */
const LISTED_RATE_BPS = 100_000;
const LISTED_PER_MASK_UNIT = 5;
/** `struct nl80211_txrate_vht` */
const VHT_MASK_BYTES = 16;

function setWiphy({ kernel, id }: InterfaceState, what: string, attributes: AttributeList): void {
  kernel.nl80211.request(nl.CMD_SET_WIPHY, [on(id), ...attributes], `set the ${what} of ${id.name}`);
}

export function getBitRate(state: InterfaceState, { qualifiers }: SettingSelector): BitRate {
  if (qualifiers?.includes('broadcast')) throw lacks(state, 'broadcast rate');
  if (state.mode() !== 'managed') throw lacksInThisMode(state, 'bit rate');
  if (state.bss() === null)
    throw new IwkitError('not-connected', `${state.id.name} is not associated.`, { errno: 'EOPNOTSUPP' });
  const rateMbps = state.accessPoint()?.txBitRateMbps ?? null;
  if (rateMbps === null) throw lacks(state, 'report of its bit rate');
  return { bitsPerSecond: Math.round(rateMbps * 1e6), fixed: true };
}

export function setBitRate(state: InterfaceState, { bitsPerSecond, fixed }: BitRate): void {
  // With no masks at all, every rate is allowed again.
  const masks = bitsPerSecond === null || bitsPerSecond < 0 ? null : rateMasks(state, bitsPerSecond, fixed);
  const attributes = [on(state.id), masks && attr.nested(nl.ATTR_TX_RATES, masks)];
  state.kernel.nl80211.request(
    nl.CMD_SET_TX_BITRATE_MASK,
    attributes,
    `set the bit rate of ${state.id.name}`,
  );
}

/** A limit means 802.11a/b/g rates only. A band that lacks a fixed rate keeps all of those. */
function rateMasks(state: InterfaceState, bitsPerSecond: number, fixed: boolean): Attribute[] {
  const wanted = Math.trunc(bitsPerSecond / LISTED_RATE_BPS);
  const choose = ({ legacyRates }: BandRates): readonly number[] => {
    if (!fixed) return legacyRates.filter((rate) => rate <= wanted);
    return legacyRates.includes(wanted) ? [wanted] : legacyRates;
  };
  const bands = state.wiphy().bands.filter(({ legacyRates }) => legacyRates.length > 0);
  if (bands.every((band) => choose(band).length === 0))
    throw invalid(`${state.id.name} has no rate as low as ${bitsPerSecond / 1e6} Mb/s.`);

  return bands.map((band) => {
    // nl80211 lets no band go without a rate.
    const rates = choose(band).length > 0 ? choose(band) : [Math.min(...band.legacyRates)];
    return attr.nested(band.id, [
      attr.bytes(nl.TXRATE_LEGACY, Buffer.from(rates.map((rate) => rate / LISTED_PER_MASK_UNIT))),
      attr.bytes(nl.TXRATE_HT, Buffer.alloc(0)),
      band.hasVht && attr.bytes(nl.TXRATE_VHT, Buffer.alloc(VHT_MASK_BYTES)),
    ]);
  });
}

export function getTxPower(state: InterfaceState): TxPower {
  const { txPowerDbm } = tuningOf(state);
  const radio = state.outline().name;
  const enabled = radio === null || blockOf(radio) === null;
  if (txPowerDbm === null && enabled) throw lacks(state, 'report of its transmit power');
  return { enabled, level: txPowerDbm === null ? null : Math.trunc(txPowerDbm), unit: 'dBm', fixed: true };
}

export function setTxPower(state: InterfaceState, { enabled, level, unit, fixed }: TxPower): void {
  if (unit !== 'dBm') throw invalid(`${state.id.name} takes its transmit power in dBm.`);
  const radio = state.outline().name ?? '';
  if (!enabled || blockOf(radio) !== null) setSoftwareBlock(radio, !enabled);
  if (enabled) setWiphy(state, 'transmit power', describePower(level, fixed));
}

function describePower(levelDbm: number | null, fixed: boolean): AttributeList {
  if (levelDbm === null || (levelDbm < 0 && !fixed))
    return [attr.u32(nl.ATTR_WIPHY_TX_POWER_SETTING, nl.TX_POWER_AUTOMATIC)];
  requireInteger(levelDbm, 0, Math.trunc(MAX_INT / MBM_PER_DBM), 'The transmit power in dBm');
  return [
    attr.u32(nl.ATTR_WIPHY_TX_POWER_SETTING, fixed ? nl.TX_POWER_FIXED : nl.TX_POWER_LIMITED),
    attr.u32(nl.ATTR_WIPHY_TX_POWER_LEVEL, levelDbm * MBM_PER_DBM),
  ];
}

export function getRetry(state: InterfaceState, { qualifiers = [] }: SettingSelector): Retry {
  const { shortRetries, longRetries } = state.outline();
  if (shortRetries === null || longRetries === null || qualifiers.includes('lifetime'))
    throw lacks(state, 'such retry limit');
  if (qualifiers.includes('long') && !qualifiers.includes('short'))
    return { enabled: true, value: longRetries, qualifiers: ['limit', 'long'] };
  const isBoth = shortRetries === longRetries;
  return {
    enabled: true,
    value: shortRetries,
    qualifiers: isBoth ? ['limit', 'short', 'long'] : ['limit', 'short'],
  };
}

export function setRetry(state: InterfaceState, { enabled, value, qualifiers }: Retry): void {
  if (!enabled || qualifiers.includes('lifetime'))
    throw invalid(`${state.id.name} limits retries by their count.`);
  requireInteger(value, 1, MAX_RETRIES, 'The retry limit');
  const [short, long] = [qualifiers.includes('short'), qualifiers.includes('long')];
  setWiphy(state, 'retry limit', [
    (short || !long) && attr.u8(nl.ATTR_WIPHY_RETRY_SHORT, value),
    (long || !short) && attr.u8(nl.ATTR_WIPHY_RETRY_LONG, value),
  ]);
}

export function getRtsThreshold(state: InterfaceState): Threshold {
  return thresholdOf(state.outline().rtsThreshold);
}

export function setRtsThreshold(state: InterfaceState, threshold: Threshold): void {
  const bytes = bytesOf(threshold, 0, 'The RTS threshold');
  setWiphy(state, 'RTS threshold', [attr.u32(nl.ATTR_WIPHY_RTS_THRESHOLD, bytes)]);
}

export function getFragmentThreshold(state: InterfaceState): Threshold {
  return thresholdOf(state.outline().fragmentThreshold);
}

/** The kernel rounds it down to an even number. */
export function setFragmentThreshold(state: InterfaceState, threshold: Threshold): void {
  const bytes = bytesOf(threshold, MIN_FRAGMENT_BYTES, 'The fragmentation threshold');
  setWiphy(state, 'fragmentation threshold', [attr.u32(nl.ATTR_WIPHY_FRAG_THRESHOLD, bytes)]);
}

function thresholdOf(bytes: number | null): Threshold {
  return { enabled: bytes !== null, bytes, fixed: true };
}

/** `auto` means off. */
function bytesOf({ enabled, bytes, fixed }: Threshold, min: number, what: string): number {
  return enabled && fixed && bytes !== null ? requireInteger(bytes, min, MAX_INT, what) : THRESHOLD_OFF;
}

export function getPowerSave({ kernel, id }: InterfaceState): PowerSave {
  try {
    const reply = kernel.nl80211.request(
      nl.CMD_GET_POWER_SAVE,
      [on(id)],
      `read the power saving of ${id.name}`,
    );
    return { enabled: reply.u32(nl.ATTR_PS_STATE) === nl.PS_ENABLED, value: 0, qualifiers: [] };
  } catch (error) {
    if (!hasErrno(error, 'EOPNOTSUPP')) throw error;
    return { enabled: false, value: 0, qualifiers: [] };
  }
}

/** A timeout is accepted, and turns power saving on; nl80211 has no way to pass its length along. */
export function setPowerSave(
  state: InterfaceState,
  { enabled, qualifiers, receives = 'all' }: PowerSave,
): void {
  const { kernel, id } = state;
  if (state.mode() !== 'managed') throw lacksInThisMode(state, 'power saving', 'EINVAL');
  if (enabled && (receives !== 'all' || qualifiers.some((qualifier) => qualifier !== 'timeout')))
    throw invalid(`${id.name} can only turn power saving on and off.`);
  const attributes = [on(id), attr.u32(nl.ATTR_PS_STATE, enabled ? nl.PS_ENABLED : nl.PS_DISABLED)];
  kernel.nl80211.request(nl.CMD_SET_POWER_SAVE, attributes, `set the power saving of ${id.name}`);
}
