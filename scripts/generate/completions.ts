/** What both shells complete. */
import { builtInCountries } from '../../src/regulatory/countries.js';

export type Candidates = 'files' | 'folders' | 'interfaces' | 'countries' | readonly string[];

const BY_NAME: Record<string, Candidates> = {
  FILE: 'files',
  CAPTURE: 'files',
  OUT: 'files',
  SCENARIO: 'files',
  FOLDER: 'folders',
  IFACE: 'interfaces',
  CC: 'countries',
};

/** The values of an argument or a flag, from what the usage line calls it. */
export function candidatesOf(name: string, options: readonly string[]): Candidates {
  return options.length > 0 ? options : (BY_NAME[name] ?? []);
}

export const COUNTRIES = builtInCountries().domains.map(({ country }) => country);

/**
 * Functions for both shells. The first asks iwkit, since simulated interfaces are not in /sys. The second
 * prints the words of a classic tool, given the tool, the number of words so far, and the last of them.
 */
export const SHARED_FUNCTIONS = `_iwkit_interfaces() {
  iwkit status --json 2>/dev/null | sed -n 's/^ *"name": "\\(.*\\)",$/\\1/p'
}

_iwkit_classic_words() {
  case $1:$2:$3 in
    iwevent:*) echo --help --version ;;
    iwgetid:*) echo --raw --scheme --ap --channel --freq --mode --protocol --help; _iwkit_interfaces ;;
    *:0:*) echo --help --version; _iwkit_interfaces ;;
    iwconfig:*:mode) echo managed ad-hoc master monitor repeater secondary auto ;;
    iwconfig:*:essid) echo any off on ;;
    iwconfig:*:ap) echo any auto off ;;
    iwconfig:*:freq | iwconfig:*:channel | iwconfig:*:rate | iwconfig:*:bit) echo auto fixed ;;
    iwconfig:*:key | iwconfig:*:enc) echo on off open restricted ;;
    iwconfig:*:power) echo on off min max period timeout saving all unicast multicast ;;
    iwconfig:*:txpower) echo on off auto fixed ;;
    iwconfig:*:rts | iwconfig:*:frag) echo auto fixed off ;;
    iwconfig:*:retry) echo limit lifetime min max short long ;;
    iwconfig:*)
      echo essid mode freq channel ap key rate txpower power retry rts frag
      echo nickname nwid sens modulation commit ;;
    iwlist:1:*)
      echo scanning frequency channel bitrate rate encryption keys power txpower retry
      echo ap accesspoints peers event auth wpakeys genie modulation ;;
    iwlist:2:scan*) echo essid last ;;
    iwspy:1:*) echo off setthr getthr ;;
    iwpriv:1:*) echo --all roam port ;;
  esac
}`;
