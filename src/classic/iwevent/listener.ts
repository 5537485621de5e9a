import { isIwkitError } from '../../common/errors.js';
import { EventQueue } from '../../common/event-queue.js';
import { isGet } from '../../device/wext/constants.js';
import { wextEvents } from '../../device/wext/events.js';
import type { DeviceEvent } from '../../model/events.js';
import type { LegacyRange } from '../../model/legacy.js';
import type { BackendName, WirelessDevice } from '../../model/wireless-device.js';
import type { Host } from '../host.js';

const ROLL_CALL_MS = 1000;
/** A new link may be some moments ahead of the driver or the service that makes it wireless. */
const TRIES_PER_INTERFACE = 3;

interface Source {
  readonly backend: BackendName | null;
  readonly range: LegacyRange | null;
}

export interface HeardEvent extends Source {
  readonly event: DeviceEvent;
  /** Microseconds since 1970. */
  readonly time: number;
}

interface Member {
  /** Null while the interface is not wireless. */
  readonly source: Promise<Source | null>;
  readonly tries: number;
  readonly leaving: AbortController;
}

/** Merges the events of all interfaces, also of those that appear later. */
export class Listener {
  readonly events = new EventQueue<HeardEvent>();
  private readonly members = new Map<string, Member>();
  private readonly stopping = new AbortController();
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly host: Host) {}

  /** Resolves when every present interface is being listened to. */
  async start(): Promise<void> {
    this.inBackground(this.relayLegacy(wextEvents({ signal: this.stopping.signal })));
    await this.callRoll();
  }

  stop(): void {
    this.stopping.abort();
    clearTimeout(this.timer);
    for (const { leaving } of this.members.values()) leaving.abort();
  }

  private async callRoll(): Promise<void> {
    const names = await this.host.interfaceNames();
    for (const [name, { leaving }] of this.members) {
      if (names.includes(name) && !leaving.signal.aborted) continue;
      leaving.abort();
      this.members.delete(name);
    }
    for (const name of names) {
      const member = this.members.get(name);
      if (member && ((await member.source) !== null || member.tries === TRIES_PER_INTERFACE)) continue;
      await this.admit(name, (member?.tries ?? 0) + 1).source;
    }
    if (this.stopping.signal.aborted) this.stop();
    else this.timer = setTimeout(() => this.inBackground(this.callRoll()), ROLL_CALL_MS);
  }

  private admit(name: string, tries: number): Member {
    const leaving = new AbortController();
    const member = { tries, leaving, source: this.listenTo(name, leaving).catch(ignoreRefusal) };
    this.members.set(name, member);
    return member;
  }

  private async listenTo(name: string, leaving: AbortController): Promise<Source> {
    const device = await this.host.open(name);
    leaving.signal.addEventListener('abort', () => device.close());
    const source = {
      backend: device.backend,
      range: (await device.legacy?.range().catch(ignoreRefusal)) ?? null,
    };
    if (device.backend !== 'wext')
      this.inBackground(this.relay(await subscribe(device, leaving), source, leaving));
    return source;
  }

  private async relay(
    events: AsyncIterable<DeviceEvent>,
    source: Source,
    leaving: AbortController,
  ): Promise<void> {
    try {
      for await (const event of events) this.events.push({ event, time: nowUs(), ...source });
    } catch (error) {
      ignoreRefusal(error);
    } finally {
      // If the name is still there at the next roll call, it is another interface's.
      leaving.abort();
    }
  }

  /** The kernel repeats nl80211's events here. Only the changes that other programs make by ioctl are news. */
  private async relayLegacy(events: AsyncIterable<DeviceEvent>): Promise<void> {
    for await (const event of events) {
      const time = nowUs();
      const member = this.members.get(event.interface) ?? this.admit(event.interface, 1);
      const source = (await member.source) ?? { backend: null, range: null };
      const isChange = event.type === 'setting' && !isGet(event.record?.code ?? 0);
      if (source.backend !== 'nl80211' || isChange) this.events.push({ event, time, ...source });
    }
  }

  private inBackground(work: Promise<void>): void {
    work.catch((error: unknown) => this.events.end(error as Error));
  }
}

async function subscribe(
  device: WirelessDevice,
  leaving: AbortController,
): Promise<AsyncIterable<DeviceEvent>> {
  try {
    return await device.events({ signal: leaving.signal });
  } catch (error) {
    leaving.abort();
    throw error;
  }
}

/** An interface that refuses, or goes, must not end the listening to the others. */
function ignoreRefusal(error: unknown): null {
  if (isIwkitError(error)) return null;
  throw error;
}

/** The precise clock knows nothing of a suspend or a change of the time; after one, milliseconds must do. */
function nowUs(): number {
  const precise = Math.floor((performance.timeOrigin + performance.now()) * 1000);
  return Math.abs(precise / 1000 - Date.now()) < 10 ? precise : Date.now() * 1000;
}
