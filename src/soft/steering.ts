import { isDeepStrictEqual } from 'node:util';
import { IwkitError } from '../common/errors.js';
import type { WirelessStack } from '../stack/wireless-stack.js';
import { NO_WISHES, roleFor, withChanges, type Wishes } from './wishes.js';

/** Keeps a stack in the role that the wishes add up to, for as long as its radio is switched on. */
export class Steering {
  private current = NO_WISHES;
  private switchedOff = false;
  private readonly watchers = new Set<() => void>();

  constructor(
    private readonly name: string,
    private readonly stack: WirelessStack,
  ) {}

  get wishes(): Wishes {
    return this.current;
  }

  get blocked(): boolean {
    return this.switchedOff;
  }

  /** A wish that the stack refuses changes nothing. One that changes no role leaves a working link alone. */
  wish(changes: Partial<Wishes>): void {
    const next = withChanges(this.current, changes);
    const role = roleFor(next);
    const settled = this.stack.role !== null && isDeepStrictEqual(role, roleFor(this.current));
    if (!settled && !this.switchedOff) this.stack.start(role);
    this.current = next;
    if (!settled) this.notify();
  }

  /** An access point tells its stations, and takes them along. */
  switchChannel(frequencyMhz: number): void {
    this.stack.switchChannel(frequencyMhz);
    this.current = { ...this.current, frequencyMhz };
  }

  /** Begins the role anew, as after a reboot. */
  restart(): void {
    if (!this.switchedOff) this.stack.start(roleFor(this.current));
  }

  block(blocked: boolean): void {
    if (blocked === this.switchedOff) return;
    if (!blocked) this.stack.start(roleFor(this.current));
    this.switchedOff = blocked;
    this.notify();
    if (blocked) this.stack.stop();
  }

  requireRadio(): void {
    if (this.switchedOff) throw this.blockedError();
  }

  blockedError(): IwkitError {
    return new IwkitError('radio-blocked', `The radio of ${this.name} is switched off.`, {
      hint: `\`iwconfig ${this.name} txpower on\` switches it on.`,
    });
  }

  /** Calls `watcher` whenever the stack is given another role, until the returned function is called. */
  watch(watcher: () => void): () => void {
    this.watchers.add(watcher);
    return () => this.watchers.delete(watcher);
  }

  private notify(): void {
    for (const watcher of [...this.watchers]) watcher();
  }
}
