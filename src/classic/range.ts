import { RetryFlag, ScanCapability, SecurityCapability, Request } from '../device/wext/constants.js';
import { QualityFlag } from '../device/wext/quality.js';
import { CIPHER_SUITES, type CipherName } from '../ieee80211/suites.js';
import type { Capabilities } from '../model/capabilities.js';
import type { LegacyRange } from '../model/legacy.js';
import { MAX_QUALITY } from '../model/signal.js';
import type { Target } from './target.js';

/** A driver's tables: its own if it is a legacy one, or else those that the kernel would make up for it. */
export async function rangeOf(target: Target): Promise<LegacyRange | null> {
  if (target.backend === 'wext') return target.legacyRange();
  return target.ask(async (device) => imitateRange(await device.capabilities()));
}

const NO_BOUNDS = { flags: 0, min: 0, max: 0 };
const WEP_KEY_LENGTHS = [
  ['WEP-40', 5],
  ['WEP-104', 13],
] as const;

/** It has no frequencies: those come from `channels()`, which knows no limit of 32. */
function imitateRange({ ciphers, signalUnit, directedScan }: Capabilities): LegacyRange {
  const has = (cipher: CipherName): boolean => ciphers.includes(CIPHER_SUITES[cipher]);
  const top = signalUnit === 'percent' ? 100 : MAX_QUALITY;
  const levelAt = (quality: number): number => (signalUnit === 'percent' ? quality : quality - 110 + 256);

  const { qualityUpdated, levelUpdated, noiseInvalid, dbm } = QualityFlag;
  const flags = qualityUpdated | levelUpdated | noiseInvalid | (signalUnit === 'percent' ? 0 : dbm);
  return {
    compiledVersion: 22,
    sourceVersion: 21,
    channelCount: 0,
    frequencies: [],
    bitRates: [],
    txPowerUnit: 'dBm',
    txPowers: [],
    maxSensitivity: 0,
    maxQuality: { quality: top, level: signalUnit === 'percent' ? top : levelAt(0), noise: 0, flags },
    averageQuality: { quality: top / 2, level: levelAt(top / 2), noise: 0, flags },
    keyLengths: WEP_KEY_LENGTHS.filter(([cipher]) => has(cipher)).map(([, length]) => length),
    keySlots: 4,
    loginKeySlot: 0,
    retryCapabilities: RetryFlag.limit,
    retryLimit: { flags: RetryFlag.limit, min: 0, max: 255 },
    retryLifetime: NO_BOUNDS,
    powerCapabilities: 0,
    powerPeriod: NO_BOUNDS,
    powerTimeout: NO_BOUNDS,
    powerSaving: NO_BOUNDS,
    securityCapabilities:
      (has('TKIP') ? SecurityCapability.WPA | SecurityCapability['CIPHER-TKIP'] : 0) |
      (has('CCMP-128') ? SecurityCapability.WPA2 | SecurityCapability['CIPHER-CCMP'] : 0),
    scanCapabilities: directedScan ? ScanCapability.ESSID : 0,
    modulations: 0,
    broadcastRate: false,
    events: [
      Request.setFrequency,
      Request.setMode,
      Request.getAccessPoint,
      Request.getScan,
      Request.setEssid,
      Request.setKey,
    ],
  };
}
