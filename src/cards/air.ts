import type { Clock } from '../common/clock.js';
import { IwkitError } from '../common/errors.js';
import type { Random } from '../common/random.js';
import type { MacAddress } from '../ieee80211/address.js';
import type { Rate } from '../ieee80211/rates.js';
import type { MonitorFrame } from '../model/soft-interface.js';
import type { HeardFrame } from '../stack/radio-card.js';
import { frameErrorRate } from './error-rate.js';
import { Medium, type Sender } from './medium.js';
import { VirtualCard, type VirtualCardOptions } from './virtual-card.js';

/** What lies between two cards, in both directions. */
export interface LinkConditions {
  readonly pathLossDb?: number;
  /** The share of frames that is lost whatever their strength, from 0 to 1. */
  readonly loss?: number;
}

export type AirListener = (frame: Omit<MonitorFrame, 'serial'>) => void;

const DEFAULT_NOISE_DBM = -95;

/**
 * Simulated air. Channels do not disturb each other and frames do not collide: a frame is lost to
 * noise, by its rate and its signal-to-noise ratio, or to the loss that has been asked for.
 */
export class Air {
  noiseDbm = DEFAULT_NOISE_DBM;
  /** The share of all frames, acknowledgements too, that is lost whatever their strength. */
  loss = 0;
  /** Whether a data frame waits until the ones before it have had their airtime. */
  rateLimit = true;

  readonly clock: Clock;
  readonly random: Random;
  readonly listeners = new Set<AirListener>();
  private readonly cards = new Map<MacAddress, VirtualCard>();
  private readonly media = new Map<number, Medium>();
  private readonly links = new Map<VirtualCard, Map<VirtualCard, LinkConditions>>();

  constructor({ clock, random }: { readonly clock: Clock; readonly random: Random }) {
    this.clock = clock;
    this.random = random;
  }

  addCard(options: VirtualCardOptions): VirtualCard {
    if (this.cards.has(options.address))
      throw new IwkitError('invalid-argument', `Two radios cannot both have the address ${options.address}.`);
    const card = new VirtualCard(this, options);
    this.cards.set(card.address, card);
    return card;
  }

  removeCard(card: VirtualCard): void {
    card.unplug();
    this.cards.delete(card.address);
    for (const other of this.links.get(card)?.keys() ?? []) this.links.get(other)?.delete(card);
    this.links.delete(card);
  }

  /** Changes what `conditions` names. A path loss takes the place of the cards' own; a loss adds to theirs. */
  setLink(one: VirtualCard, other: VirtualCard, conditions: LinkConditions): void {
    const merged = { ...this.links.get(one)?.get(other), ...conditions };
    const note = (from: VirtualCard, to: VirtualCard): void => {
      this.links.set(from, (this.links.get(from) ?? new Map<VirtualCard, LinkConditions>()).set(to, merged));
    };
    note(one, other);
    note(other, one);
  }

  /** Hears every frame on every channel and loses none, until the returned function is called. */
  listen(listener: AirListener): () => void {
    this.listeners.add(listener);
    return () => void this.listeners.delete(listener);
  }

  mediumAt(frequencyMhz: number): Medium {
    let medium = this.media.get(frequencyMhz);
    if (!medium) this.media.set(frequencyMhz, (medium = new Medium(this, frequencyMhz)));
    return medium;
  }

  /** Decides whether one frame reaches one card, and gives the frame as it was heard if it does. */
  propagate(bytes: Buffer, rate: Rate, { card, state }: Sender, to: VirtualCard): HeardFrame | null {
    if (!card.powered || !to.powered) return null;
    const link = this.links.get(card)?.get(to);
    const signalDbm = Math.round(
      state.powerDbm - (link?.pathLossDb ?? Math.max(card.pathLossDb, to.pathLossDb)),
    );
    const noiseDbm = to.noiseDbm ?? this.noiseDbm;
    const spared = (1 - this.loss) * (1 - card.loss) * (1 - to.loss) * (1 - (link?.loss ?? 0));
    const chance = spared * (1 - frameErrorRate(rate, signalDbm - noiseDbm));
    if (chance < 1 && this.random.fraction() >= chance) return null;
    return { bytes, signalDbm, noiseDbm, rateMbps: rate.mbps };
  }
}
