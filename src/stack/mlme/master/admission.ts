import { StatusCode } from '../../../ieee80211/codes.js';
import { ElementId, findElement, parseElements } from '../../../ieee80211/elements.js';
import type { AssociationRequest } from '../../../ieee80211/management-frame.js';
import type { AccessPolicy, Admission, SaeOutcome } from '../../rsn/access-policy.js';
import type { LinkTerms } from '../links.js';
import { allowsHt, commonPhy, type Phy } from '../phy.js';

/** What an access point offers. */
export interface Offer {
  readonly ssid: Buffer;
  readonly phy: Phy;
  /** Null for open and WEP networks. */
  readonly policy: AccessPolicy | null;
}

export interface Welcome {
  readonly terms: LinkTerms;
  /** What the key handshake starts from, if there is one. */
  readonly admission: Admission | null;
}

/** Whether a request fits the offer (IEEE 802.11-2020, 11.3.5.3). A number is the status code with which to refuse. */
export function judgeRequest(
  request: AssociationRequest,
  { ssid, phy, policy }: Offer,
  sae: SaeOutcome | null,
): Welcome | number {
  const elements = parseElements(request.elements);
  if (!findElement(elements, ElementId.ssid)?.body.equals(ssid)) return StatusCode.unspecified;
  const admission = policy?.admit(elements, sae) ?? null;
  if (typeof admission === 'number') return admission;
  const ht = phy.ht && allowsHt(admission?.terms.pairwiseCipher ?? null);
  const common = commonPhy({ ...phy, ht }, elements);
  if (!phy.basicRates.every((rate) => common.legacyRates.includes(rate)))
    return StatusCode.basicRatesMismatch;
  return {
    terms: { ...common, managementProtection: Boolean(admission?.terms.managementCipher) },
    admission,
  };
}
