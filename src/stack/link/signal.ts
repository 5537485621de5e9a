import { IwkitError } from '../../common/errors.js';
import { addressBytes, type MacAddress } from '../../ieee80211/address.js';
import type { Signal } from '../../model/signal.js';
import { MAX_SPY_ADDRESSES, type SpyEntry, type SpyThresholds } from '../../model/spy.js';
import { AddressTable, addressKey } from './address-table.js';

export interface Reading {
  readonly signalDbm: number | null;
  readonly noiseDbm: number | null;
  readonly nowMs: number;
}

/** How much of the average a new frame makes up. */
const SMOOTHING = 1 / 8;

/** How well one transmitter is heard. */
export class SignalMeter implements Signal {
  /** Of the last frame. */
  signalDbm: number | null = null;
  noiseDbm: number | null = null;
  readonly signalPercent = null;
  averageDbm: number | null = null;
  lastHeardMs: number | null = null;

  record({ signalDbm, noiseDbm, nowMs }: Reading): void {
    this.lastHeardMs = nowMs;
    this.noiseDbm = noiseDbm ?? this.noiseDbm;
    if (signalDbm === null) return;
    this.signalDbm = signalDbm;
    this.averageDbm = (this.averageDbm ?? signalDbm) * (1 - SMOOTHING) + signalDbm * SMOOTHING;
  }
}

interface Watched {
  readonly address: MacAddress;
  readonly meter: SignalMeter;
  updated: boolean;
  /** It has fallen below the low threshold, and not yet risen above the high one. */
  weak: boolean;
}

/** The addresses that `iwspy` watches, whoever their frames are for. */
export class SpyList {
  thresholds: SpyThresholds | null = null;
  private watched: Watched[] = [];
  private table = new AddressTable<Watched>(MAX_SPY_ADDRESSES);

  constructor(private readonly onThreshold: (address: MacAddress, signal: Signal) => void) {}

  /** Replaces the watched addresses. */
  watch(addresses: readonly MacAddress[]): void {
    const distinct = [...new Set(addresses)];
    if (distinct.length > MAX_SPY_ADDRESSES)
      throw new IwkitError('limit-exceeded', `At most ${MAX_SPY_ADDRESSES} addresses can be watched.`);
    this.watched = distinct.map((address) => ({
      address,
      meter: new SignalMeter(),
      updated: false,
      weak: false,
    }));
    this.table = new AddressTable(MAX_SPY_ADDRESSES);
    for (const entry of this.watched) this.table.add(addressKey(addressBytes(entry.address)), entry);
  }

  /** Reading the list clears its `updated` marks. */
  list(): SpyEntry[] {
    const entries = this.watched.map(({ address, meter, updated }) => ({
      address,
      updated,
      ...signalOf(meter),
    }));
    for (const entry of this.watched) entry.updated = false;
    return entries;
  }

  /** Takes note of a frame from the address at `offset`. */
  record(bytes: Buffer, offset: number, reading: Reading): void {
    const entry = this.watched.length > 0 ? this.table.at(bytes, offset) : undefined;
    if (entry === undefined) return;
    entry.meter.record(reading);
    entry.updated = true;
    const { signalDbm } = reading;
    if (this.thresholds === null || signalDbm === null) return;
    if (entry.weak ? signalDbm <= this.thresholds.highDbm : signalDbm >= this.thresholds.lowDbm) return;
    entry.weak = !entry.weak;
    this.onThreshold(entry.address, signalOf(entry.meter));
  }
}

function signalOf({ signalDbm, noiseDbm, signalPercent }: SignalMeter): Signal {
  return { signalDbm, noiseDbm, signalPercent };
}
