export type ToolName = 'iwconfig' | 'iwlist' | 'iwgetid' | 'iwevent' | 'iwspy' | 'iwpriv';

export interface Usage {
  readonly summary: string;
  /** The ways to call it, without its name. */
  readonly synopsis: readonly string[];
  readonly body: string;
  readonly examples: readonly { readonly description: string; readonly command: string }[];
}

const example = (command: string, description: string): Usage['examples'][number] => ({
  command,
  description,
});

export const USAGE: Readonly<Record<ToolName, Usage>> = {
  iwconfig: {
    summary: 'Show or change the settings of a wireless interface',
    synopsis: ['[IFACE]', 'IFACE KEYWORD VALUE...', '--help | --version'],
    body: `Keywords, applied from left to right, which may be shortened:
  essid NAME|on|off          the network; \\xHH stands for one byte
  mode MODE                  managed, ad-hoc, monitor or master
  channel N, freq N[k|M|G]   or auto
  ap MAC|auto|off            the access point, or the ad-hoc cell
  key HEX|s:TEXT|off [N]     a WEP key, and its slot in brackets
  key p:PASSPHRASE           WPA, WPA2 or WPA3
  rate N[k|M|G]|auto         the bit rate
  txpower N[mW]|auto|on|off  dBm unless it says mW; off blocks the radio
  retry [short|long] N       how often a frame is sent
  rts N|off, frag N|off      thresholds in bytes
  power on|off               power saving
Legacy drivers also take nwid, nickname, sens, modulation and commit.`,
    examples: [
      example('iwconfig wlan0', 'Show the link'),
      example('iwconfig wlan0 key p:correcthorse essid home', 'Join a WPA2 or WPA3 network'),
      example('iwconfig wlan0 mode monitor', 'Listen to a channel'),
    ],
  },
  iwlist: {
    summary: 'List the networks in range, or what a wireless interface can do',
    synopsis: ['[IFACE] LISTING', 'IFACE scanning [essid NAME] [last]', '--help | --version'],
    body: `Listings, which may be shortened:
  scanning            networks in range; essid probes for a hidden one,
                      and last shows the previous results
  channel, frequency  the channels that the radio may use
  rate, bitrate       bit rates
  keys, encryption    WEP keys
  txpower             transmit power
  retry               retry limits
  power               power saving
  auth                WPA capabilities
  event               the events that iwevent can show
Legacy drivers also have peers (ap, accesspoints), wpakeys, genie and modulation.`,
    examples: [
      example('iwlist wlan0 scan', 'Scan'),
      example('iwlist wlan0 channel', 'List the channels that your country allows'),
    ],
  },
  iwgetid: {
    summary: 'Print the name of the network that an interface has joined',
    synopsis: ['[OPTION]... [IFACE]'],
    body: `Without IFACE, it asks the interfaces that have an IPv4 address.

In place of the name:
  -a, --ap        the address of the access point
  -c, --channel   the channel
  -f, --freq      the frequency
  -m, --mode      the mode
  -p, --protocol  the protocol
Formats:
  -r, --raw       the bare value
  -s, --scheme    only its letters and digits`,
    examples: [
      example('iwgetid -r', 'The name, for a status bar'),
      example('iwgetid wlan0 --ap --raw', 'The access point, for a script'),
    ],
  },
  iwevent: {
    summary: 'Print scans, joins and leaves of all wireless interfaces as they happen',
    synopsis: ['[--help | --version]'],
    body: 'It needs no privilege, and runs until it is interrupted. Times are UTC.',
    examples: [example("iwevent | grep --line-buffered 'Access Point'", 'Follow roaming')],
  },
  iwspy: {
    summary: 'Watch how well chosen stations are heard',
    synopsis: ['[IFACE]', 'IFACE [+] ADDRESS... | off', 'IFACE getthr | setthr LOW HIGH | setthr off'],
    body: `Up to eight addresses replace the list; after + they are added to it. An ADDRESS
is a MAC address, or a host that the ARP cache knows. A signal that leaves the
range from LOW to HIGH raises an event.`,
    examples: [
      example('iwspy wlan0 02:00:00:00:01:00', 'Watch a station'),
      example('iwspy wlan0', 'Show how well it is heard'),
    ],
  },
  iwpriv: {
    summary: "List or run a driver's private commands",
    synopsis: ['[IFACE]', '[IFACE] --all', 'IFACE COMMAND [[INDEX]] [VALUE]...'],
    body: `--all runs every command that only reads. Soft interfaces have commands that
choose between the card's ciphers and the software's.`,
    examples: [
      example('iwpriv sim0', 'List the commands'),
      example('iwpriv sim0 host_decrypt 1', 'Decrypt in software'),
    ],
  },
};

export function usageText(tool: ToolName): string {
  const { summary, synopsis, body, examples } = USAGE[tool];
  const calls = synopsis.map((call) => `${tool} ${call}`).join('\n       ');
  const shown = examples.map(({ description, command }) => `  # ${description}\n  ${command}\n`).join('');
  return `Usage: ${calls}\n\n${summary}.\n\n${body}\n\nExamples:\n${shown}\nMore: man ${tool}\n`;
}
