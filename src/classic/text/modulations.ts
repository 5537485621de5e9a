/** In the order in which they are printed. The descriptions are part of `iwlist modulation`'s format. */
export const MODULATIONS = (
  [
    ['11ag', 0x36, 'IEEE 802.11a + 802.11g (2.4 & 5 GHz, up to 54 Mb/s)'],
    ['11ab', 0x16, 'IEEE 802.11a + 802.11b (2.4 & 5 GHz, up to 54 Mb/s)'],
    ['11g', 0x26, 'IEEE 802.11g (2.4 GHz, up to 54 Mb/s)'],
    ['11a', 0x10, 'IEEE 802.11a (5 GHz, up to 54 Mb/s)'],
    ['11b', 0x06, 'IEEE 802.11b (2.4 GHz, up to 11 Mb/s)'],
    ['turboa', 0x50, 'Atheros turbo mode at 5 GHz (up to 108 Mb/s)'],
    ['turbog', 0x66, 'Atheros turbo mode at 2.4 GHz (up to 108 Mb/s)'],
    ['11+', 0x0e, 'TI 802.11+ (2.4 GHz, up to 22 Mb/s)'],
    ['OFDMg', 0x20, '802.11g higher rates, OFDM at 2.4 GHz (up to 54 Mb/s)'],
    ['OFDMa', 0x10, '802.11a, OFDM at 5 GHz (up to 54 Mb/s)'],
    ['CCK', 0x04, '802.11b higher rates (2.4 GHz, up to 11 Mb/s)'],
    ['DS', 0x02, '802.11 Direct Sequence (2.4 GHz, up to 2 Mb/s)'],
    ['FH', 0x01, '802.11 Frequency Hopping (2,4 GHz, up to 2 Mb/s)'],
    ['turbo', 0x40, 'Atheros turbo mode, channel bonding (up to 108 Mb/s)'],
    ['PBCC', 0x08, 'TI 802.11+ higher rates (2.4 GHz, up to 22 Mb/s)'],
    ['custom', 0x4000_0000, 'Driver specific modulation (check driver documentation)'],
  ] as const
).map(([name, mask, description]) => ({ name, mask, description }));

const NAMES_PER_LINE = 8;

export function modulationsIn(bits: number): typeof MODULATIONS {
  return MODULATIONS.filter(({ mask }) => (bits & mask) === mask);
}

/** The names in `bits`. A new line starts before the one at `firstBreak`, and then before every eighth. */
export function modulationsText(bits: number, margin: string, firstBreak = 0): string {
  return modulationsIn(bits)
    .map(({ name }, index) => (index % NAMES_PER_LINE === firstBreak ? `\n${margin}` : ' ; ') + name)
    .join('');
}
