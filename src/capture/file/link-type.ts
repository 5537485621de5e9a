/** What the packets of a capture are (tcpdump.org/linktypes.html). */
export const LinkType = {
  ethernet: 1,
  rawIp: 101,
  ieee80211: 105,
  linuxCooked: 113,
  prism: 119,
  radiotap: 127,
  avs: 163,
  ppi: 192,
  linuxCooked2: 276,
} as const;

const FOREIGN_NAMES = new Map<number, string>([
  [LinkType.ethernet, 'Ethernet'],
  [LinkType.rawIp, 'raw IP'],
  [LinkType.linuxCooked, 'Linux cooked'],
  [LinkType.linuxCooked2, 'Linux cooked'],
]);

/** For telling people what they recorded in place of 802.11. */
export function foreignLinkName(linkType: number): string {
  return FOREIGN_NAMES.get(linkType) ?? `link type ${linkType}`;
}
