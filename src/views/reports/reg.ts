import type { WirelessDevice } from '../../model/wireless-device.js';
import type { RegulatoryDomain } from '../../regulatory/domain.js';
import { ifKnown } from './link.js';

export interface RadioDomainReport {
  /** Such as `phy0`. */
  readonly radio: string | null;
  readonly interfaces: readonly string[];
  /** `radio`: it brings its own rules, and the machine's do not apply. Null if a legacy driver does not tell. */
  readonly scope: 'global' | 'radio' | null;
  /** The rules that govern this radio. */
  readonly domain: RegulatoryDomain | null;
}

export interface RegReport {
  /** The machine's rules; null if its kernel has no wireless support. */
  readonly global: RegulatoryDomain | null;
  readonly radios: readonly RadioDomainReport[];
}

export async function regReport(
  global: RegulatoryDomain | null,
  devices: readonly WirelessDevice[],
): Promise<RegReport> {
  const radios = new Map<string, RadioDomainReport>();
  for (const device of devices) {
    const radio = (await ifKnown(device.status()))?.radio ?? null;
    const key = `${device.backend} ${radio ?? device.name}`;
    const known = radios.get(key);
    const governing = await ifKnown(device.regulatoryDomain());
    radios.set(key, {
      radio,
      interfaces: [...(known?.interfaces ?? []), device.name],
      scope: governing?.scope ?? null,
      domain: governing && plainDomain(governing),
    });
  }
  return { global: global && plainDomain(global), radios: [...radios.values()] };
}

function plainDomain({ country, dfsRegion, rules }: RegulatoryDomain): RegulatoryDomain {
  return { country, dfsRegion, rules };
}
