import { seededRandom } from '../../../src/common/random.js';
import { ElementId, buildElement, parseElements } from '../../../src/ieee80211/elements.js';
import { CapabilityBit } from '../../../src/ieee80211/management-frame.js';
import { CIPHER_SUITES } from '../../../src/ieee80211/suites.js';
import { AccessPolicy } from '../../../src/stack/rsn/access-policy.js';
import { Authenticator } from '../../../src/stack/rsn/authenticator.js';
import { pskOf } from '../../../src/stack/rsn/credentials.js';
import { chooseSecurity } from '../../../src/stack/rsn/security.js';
import { Supplicant } from '../../../src/stack/rsn/supplicant.js';

export const BSSID = '02:00:00:00:01:00';
export const STATION = '02:00:00:00:00:01';
export const SSID = Buffer.from('home');
export const PASSPHRASE = Buffer.from('correcthorse');
export const EVERYTHING = { ciphers: Object.keys(CIPHER_SUITES), sae: true };

export const policyOf = (options = {}) =>
  new AccessPolicy({ ssid: SSID, passphrase: PASSPHRASE, versions: ['WPA2'], ...options });

/** A scan result. `elements` are those after the SSID. */
export const cell = (elements, more = {}) => ({
  bssid: BSSID,
  capability: CapabilityBit.ess | (elements.length > 0 ? CapabilityBit.privacy : 0),
  elements: Buffer.concat([buildElement(ElementId.ssid, SSID), elements]),
  signalDbm: -50,
  ...more,
});

/** Randomness that is known beforehand: each call takes the next buffer. */
export const scripted = (...buffers) => ({ bytes: (length) => buffers.shift() ?? Buffer.alloc(length, 1) });

export const ofType = (effects, type) => effects.filter((effect) => effect.type === type);
export const keysOf = (effects) => effects.flatMap((effect) => effect.key ?? []);
export const frameOf = (effects) => ofType(effects, 'send')[0].frame;

/** An authenticator and its supplicants. `lose` decides the fate of each frame, and every effect is kept. */
export class Network {
  nowMs = 0;
  effects = [];
  stations = new Map();
  lose = () => false;

  constructor({ seed = 1, sentCounter = () => 0, groupRekeyMs, pairwiseRekeyMs, ...policy } = {}) {
    this.random = seededRandom(seed);
    this.policy = policyOf(policy);
    this.authenticator = new Authenticator({
      bssid: BSSID,
      policy: this.policy,
      random: this.random,
      sentCounter,
      groupRekeyMs,
      pairwiseRekeyMs,
    });
    this.carry(this.authenticator.start(0));
  }

  /** Associates a station, and gives the authenticator's first effects without carrying them. */
  associate(address = STATION, { passphrase = PASSPHRASE, believes = {} } = {}) {
    const security = chooseSecurity(cell(this.policy.elements), { ssid: SSID, passphrase }, EVERYTHING);
    const sae = security.type === 'WPA3' ? { pmk: this.random.bytes(32), method: security.saeMethod } : null;
    const admission = this.policy.admit(parseElements(security.terms.stationElements), sae);
    const pmk = sae?.pmk ?? pskOf(passphrase, SSID);
    const terms = { ...security.terms, ...believes };
    const supplicant = new Supplicant({ address, bssid: BSSID, terms, pmk, random: this.random }, this.nowMs);
    this.stations.set(address, { supplicant, terms, pmk, effects: [] });
    return this.authenticator.addStation(address, admission, this.nowMs);
  }

  join(address = STATION, options = {}) {
    this.carry(this.associate(address, options));
    return this.stations.get(address);
  }

  /** Performs effects of the authenticator, and all that follows from them. */
  carry(effects) {
    this.effects.push(...effects);
    for (const { station, frame } of ofType(effects, 'send'))
      if (!this.lose(frame, station))
        this.answer(station, this.stations.get(station).supplicant.receive(frame));
  }

  /** The same for effects of a supplicant. */
  answer(station, effects) {
    this.stations.get(station).effects.push(...effects);
    for (const { frame } of ofType(effects, 'send'))
      if (!this.lose(frame, station)) this.carry(this.authenticator.receive(station, frame, this.nowMs));
  }

  advance(durationMs) {
    const endMs = this.nowMs + durationMs;
    while ((this.authenticator.deadlineMs ?? Infinity) <= endMs) {
      this.nowMs = this.authenticator.deadlineMs;
      this.carry(this.authenticator.tick(this.nowMs));
    }
    this.nowMs = endMs;
    for (const [address, { supplicant }] of this.stations) this.answer(address, supplicant.tick(endMs));
  }
}
