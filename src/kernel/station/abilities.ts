import { cipherName } from '../../ieee80211/suites.js';
import type { SecuritySupport } from '../../stack/rsn/security.js';
import * as nl from '../nl80211/constants.generated.js';
import type { Wiphy } from '../nl80211/wiphy.js';
import type { DriverFeature } from './driver-features.js';

/** How a card wants to be driven. */
export interface CardAbilities extends SecuritySupport {
  /** We authenticate and associate step by step (SoftMAC). Otherwise the card connects in one (FullMAC). */
  readonly stepwise: boolean;
  /** EAPOL goes through nl80211, and not through a packet socket. */
  readonly controlPort: boolean;
  /** The card does the handshakes when it is given the PSK, or for SAE the passphrase. */
  readonly offloadsPsk: boolean;
  readonly offloadsSae: boolean;
}

export function abilitiesOf(
  wiphy: Pick<Wiphy, 'ciphers' | 'commands' | 'features' | 'hasExtendedFeature'>,
  without: readonly DriverFeature[] = [],
): CardAbilities {
  const has = (feature: number, name: DriverFeature): boolean =>
    wiphy.hasExtendedFeature(feature) && !without.includes(name);
  const isSoftMac = wiphy.commands.includes(nl.CMD_AUTHENTICATE);
  const stepwise = isSoftMac && !without.includes('authenticate');
  const offloadsSae = !stepwise && has(nl.EXT_FEATURE_SAE_OFFLOAD, 'offload');
  // A FullMAC card with this feature hands SAE to us in mid-connect. The kernel's own connect cannot.
  const letsUsDoSae = (wiphy.features & nl.FEATURE_SAE) !== 0 && (stepwise || !isSoftMac);
  return {
    ciphers: wiphy.ciphers.flatMap((selector) => cipherName(selector) ?? []),
    sae: letsUsDoSae || offloadsSae,
    stepwise,
    controlPort: has(nl.EXT_FEATURE_CONTROL_PORT_OVER_NL80211, 'control-port'),
    offloadsPsk: !stepwise && has(nl.EXT_FEATURE_4WAY_HANDSHAKE_STA_PSK, 'offload'),
    offloadsSae,
  };
}
