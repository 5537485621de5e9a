import { IwkitError } from '../../common/errors.js';
import { parseAddress, type MacAddress } from '../../ieee80211/address.js';
import { ssidText, unescapeSsid } from '../../ieee80211/ssid.js';
import type { RadioPlan } from './radio-plan.js';
import { quoted } from './values.js';

const MAX_NAMES_IN_HINT = 8;

/** Finds radios by what people call them: their name, their address, or the SSID that the scenario gave them. */
export class RadioDirectory<Radio> {
  private readonly byName = new Map<string, Radio>();
  private readonly byAddress = new Map<MacAddress, Radio>();
  private readonly bySsid = new Map<string, Radio[]>();

  /** Returns which of the two is taken already, if either is. */
  add({ name, address, wishes }: RadioPlan, radio: Radio): 'name' | 'address' | null {
    if (name !== null && this.byName.has(name)) return 'name';
    if (this.byAddress.has(address)) return 'address';
    if (name !== null) this.byName.set(name, radio);
    this.byAddress.set(address, radio);
    if (wishes.mode === 'master' && wishes.ssid !== null) {
      const ssid = ssidText(wishes.ssid);
      this.bySsid.set(ssid, [...(this.bySsid.get(ssid) ?? []), radio]);
    }
    return null;
  }

  /** An SSID stands for every access point that offers it. */
  all(word: string): readonly Radio[] {
    const single = this.byName.get(word) ?? this.byAddress.get(parseAddress(word) ?? '');
    const radios = single === undefined ? this.bySsid.get(ssidText(unescapeSsid(word))) : [single];
    if (radios !== undefined) return radios;
    const known = [...this.byName.keys(), ...this.bySsid.keys()];
    const more = known.length > MAX_NAMES_IN_HINT ? ' and more' : '';
    throw new IwkitError('no-such-device', `The scenario has no radio called ${quoted(word)}.`, {
      hint: `It has ${known.slice(0, MAX_NAMES_IN_HINT).join(', ')}${more}.`,
    });
  }

  one(word: string): Radio {
    const [radio, ...others] = this.all(word);
    if (radio !== undefined && others.length === 0) return radio;
    throw new IwkitError('ambiguous-device', `${others.length + 1} access points offer ${quoted(word)}.`, {
      hint: 'Give the name or the address of one.',
    });
  }
}
