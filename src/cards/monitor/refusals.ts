import { IwkitError } from '../../common/errors.js';
import * as nl from '../../kernel/nl80211/constants.generated.js';
import type { Wiphy } from '../../kernel/nl80211/wiphy.js';
import type { LinkStatus } from '../../model/link.js';

/** What decides whether a card can be borrowed. */
export interface CardFacts {
  readonly name: string;
  readonly wiphy: Pick<Wiphy, 'interfaceTypes' | 'features' | 'channels'>;
  readonly blocked: LinkStatus['blocked'];
  /** It is in a network, or runs one. */
  readonly inUse: boolean;
  /** The other interfaces of its radio that are up. */
  readonly neighbours: readonly string[];
}

/** The stack speaks 802.11a, b, g and n, which have no other bands. */
export function usableChannels({ channels }: Pick<Wiphy, 'channels'>): Wiphy['channels'] {
  return channels.filter(({ band }) => band === '2.4' || band === '5');
}

/** Why the stack cannot run on the card; null if it can. */
export function refusalOf({ name, wiphy, blocked, inUse, neighbours }: CardFacts): IwkitError | null {
  const lacks = (what: string): IwkitError =>
    new IwkitError('not-supported', `${name} cannot run the software stack: ${what}.`, {
      hint: `It can still join networks by itself: \`iwkit join ${name} SSID\`.`,
    });
  if (!wiphy.interfaceTypes.includes(nl.IFTYPE_MONITOR)) return lacks('its driver has no monitor mode');
  if (!(wiphy.features & nl.FEATURE_ACTIVE_MONITOR))
    return lacks('its driver does not acknowledge frames in monitor mode (no "active monitor")');
  if (!usableChannels(wiphy).some(({ allowed }) => allowed))
    return lacks('it has no channel at 2.4 or 5 GHz');
  if (blocked)
    return new IwkitError('radio-blocked', `The radio of ${name} is blocked by its ${blocked} switch.`, {
      hint: blocked === 'software' ? `Unblock it: \`iwconfig ${name} txpower on\`.` : 'Turn the switch on.',
    });
  if (inUse)
    return new IwkitError('device-busy', `${name} is in a network, or runs one.`, {
      hint: `End that first, with \`iwkit leave ${name}\` or by stopping the program that has the card.`,
    });
  const [neighbour] = neighbours;
  if (neighbour === undefined) return null;
  return new IwkitError('device-busy', `${name} shares its radio with ${neighbour}, which is up.`, {
    hint: `The stack needs the radio to itself: \`ip link set ${neighbour} down\`.`,
  });
}
