/** Tunnelled direct-link setup: two stations agree on a key through their access point. */
import { ADDRESS_LENGTH, readAddress } from '../../ieee80211/address.js';
import { ElementId, findElement, parseElements } from '../../ieee80211/elements.js';
import { findFtElement } from '../../stack/rsn/fast-transition.js';
import { deriveTdlsKey } from '../../stack/rsn/key-derivation.js';
import { KEY_LENGTHS } from '../../stack/rsn/key-suite.js';
import { installBothWays, type KeySink } from './association.js';
import { choiceIn } from './key-search.js';

export const TDLS_ETHER_TYPE = 0x890d;

/** The payload type and the category that open a TDLS frame (IEEE 802.11-2020, annex H and 9.6.12). */
const TDLS_PREFIX = Buffer.of(2, 12);
const ACTION_OFFSET = 2;
/** Where the elements begin in a Setup Response and in a Setup Confirm. Each holds both nonces. */
const ELEMENTS_OFFSET_BY_ACTION: Readonly<Record<number, number>> = { 1: 8, 2: 6 };
const MIC_LENGTH = 16;
const LinkOffset = { bssid: 0, initiator: ADDRESS_LENGTH, responder: 2 * ADDRESS_LENGTH } as const;
const LINK_IDENTIFIER_LENGTH = 3 * ADDRESS_LENGTH;

/** The key follows from the nonces alone: it is the link that carried them which keeps it secret. */
export function followDirectLink(payload: Buffer, keys: KeySink): void {
  const offset = ELEMENTS_OFFSET_BY_ACTION[payload[ACTION_OFFSET] ?? 0];
  if (!offset || !payload.subarray(0, ACTION_OFFSET).equals(TDLS_PREFIX)) return;
  const elements = parseElements(payload.subarray(offset));
  const link = findElement(elements, ElementId.linkIdentifier)?.body;
  const nonces = findFtElement(elements, MIC_LENGTH);
  const cipher = choiceIn(elements)?.pairwiseCipher;
  const keyLength = cipher && KEY_LENGTHS[cipher];
  if (link?.length !== LINK_IDENTIFIER_LENGTH || !nonces || !keyLength) return;

  const authenticator = readAddress(link, LinkOffset.responder);
  const supplicant = readAddress(link, LinkOffset.initiator);
  const context = { authenticator, supplicant, aNonce: nonces.aNonce, sNonce: nonces.sNonce };
  const { tk } = deriveTdlsKey(readAddress(link, LinkOffset.bssid), context, keyLength);
  installBothWays(keys, authenticator, supplicant, { cipher, bytes: tk, keyId: 0 });
}
