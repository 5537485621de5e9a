import { IwkitError } from '../../common/errors.js';
import { sleep } from '../../common/sleep.js';
import type { GoverningDomain } from '../../model/wireless-device.js';
import type { RegulatoryDomain, RegulatoryRule } from '../../regulatory/domain.js';
import { attr, type Attributes } from '../netlink/attributes.js';
import * as nl from './constants.generated.js';
import { openNl80211, type Nl80211 } from './socket.js';

const DFS_REGIONS = new Map<number | null, RegulatoryDomain['dfsRegion']>([
  [nl.DFS_FCC, 'FCC'],
  [nl.DFS_ETSI, 'ETSI'],
  [nl.DFS_JP, 'JP'],
]);

const CHANGE_TIMEOUT_MS = 3000;
const CHANGE_POLL_MS = 25;

/** The rules that govern one radio, or without `wiphy` those of the machine. */
export function getRegulatoryDomain(nl80211: Nl80211, wiphy?: number): GoverningDomain {
  const query = [wiphy !== undefined && attr.u32(nl.ATTR_WIPHY, wiphy)];
  const reply = nl80211.request(nl.CMD_GET_REG, query, 'read the regulatory domain');
  return {
    // The kernel names the radio only if that has rules of its own.
    scope: reply.has(nl.ATTR_WIPHY) ? 'radio' : 'global',
    country: reply.string(nl.ATTR_REG_ALPHA2) ?? '00',
    dfsRegion: DFS_REGIONS.get(reply.u8(nl.ATTR_DFS_REGION)) ?? null,
    rules: reply.list(nl.ATTR_REG_RULES).map(parseRule),
  };
}

export async function readGlobalDomain(open = openNl80211): Promise<GoverningDomain> {
  const nl80211 = open();
  try {
    return getRegulatoryDomain(nl80211);
  } finally {
    nl80211.close();
  }
}

/**
 * Asks for a country (`00` is the world), and resolves with the rules then in force. Those may be the
 * intersection with what a driver or an access point has asked for, which the kernel calls `98`.
 */
export async function setGlobalCountry(country: string, open = openNl80211): Promise<GoverningDomain> {
  if (!/^([A-Z]{2}|00)$/.test(country))
    throw new IwkitError('unknown-country', `${JSON.stringify(country)} is not a country code.`);
  const nl80211 = open();
  try {
    const before = getRegulatoryDomain(nl80211);
    nl80211.request(nl.CMD_REQ_SET_REG, [attr.string(nl.ATTR_REG_ALPHA2, country)], 'set the country');
    // The kernel acknowledges first and decides later, and of a refusal it says nothing at all.
    for (let waitedMs = 0; waitedMs < CHANGE_TIMEOUT_MS; waitedMs += CHANGE_POLL_MS) {
      await sleep(CHANGE_POLL_MS);
      const now = getRegulatoryDomain(nl80211);
      if (now.country === country || JSON.stringify(now) !== JSON.stringify(before)) return now;
    }
    throw new IwkitError(
      'unknown-country',
      `The kernel did not take ${country}; ${before.country} stays in force.`,
      {
        hint: 'Its regulatory.db (package wireless-regdb) may be missing, unsigned, or without that country: see dmesg.',
      },
    );
  } finally {
    nl80211.close();
  }
}

function parseRule(rule: Attributes): RegulatoryRule {
  const flags = rule.u32(nl.ATTR_REG_RULE_FLAGS) ?? 0;
  const mhz = (type: number): number => (rule.u32(type) ?? 0) / 1000;
  return {
    startMhz: mhz(nl.ATTR_FREQ_RANGE_START),
    endMhz: mhz(nl.ATTR_FREQ_RANGE_END),
    maxBandwidthMhz: mhz(nl.ATTR_FREQ_RANGE_MAX_BW),
    maxPowerDbm: (rule.s32(nl.ATTR_POWER_RULE_MAX_EIRP) ?? 0) / 100,
    radar: (flags & nl.RRF_DFS) !== 0,
    noIr: (flags & nl.RRF_NO_IR) !== 0,
    noOutdoor: (flags & nl.RRF_NO_OUTDOOR) !== 0,
    noOfdm: (flags & nl.RRF_NO_OFDM) !== 0,
    autoBandwidth: (flags & nl.RRF_AUTO_BW) !== 0,
  };
}
