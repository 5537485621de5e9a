import { systemClock, type Clock } from '../common/clock.js';
import { IwkitError } from '../common/errors.js';
import { EventQueue } from '../common/event-queue.js';
import { MAX_SSID_LENGTH } from '../ieee80211/ssid.js';
import type { Capabilities } from '../model/capabilities.js';
import type { DeviceEvent, SettingChange, WirelessEvent } from '../model/events.js';
import type { ChannelSurvey, JoinOptions, JoinResult, LinkStatistics, LinkStatus } from '../model/link.js';
import type { PrivateCommands } from '../model/private-commands.js';
import type { ScanOptions, ScanResult } from '../model/scan.js';
import type { SettingName, SettingSelector, Settings } from '../model/settings.js';
import type { MonitorFrame, SoftInterface } from '../model/soft-interface.js';
import type { Spy } from '../model/spy.js';
import type { GoverningDomain } from '../model/wireless-device.js';
import type { RegulatedChannel } from '../regulatory/domain.js';
import { MAX_SAE_PASSPHRASE_LENGTH, suitsSae } from '../stack/rsn/credentials.js';
import type { WirelessStack } from '../stack/wireless-stack.js';
import { beginJoin } from './join.js';
import { PRIVATE_COMMANDS, runPrivateCommand } from './private-commands.js';
import { readSetting, writeSetting, type Controls } from './settings.js';
import { Steering } from './steering.js';
import { TapBridge } from './tap-bridge.js';
import { Waits, type WaitObserver } from './waits.js';
import { NO_WEP_KEYS, NO_WISHES, type Wishes } from './wishes.js';

export interface SoftDeviceOptions {
  readonly name: string;
  /** The device steers it from now on. */
  readonly stack: WirelessStack;
  readonly clock: Clock;
  /** What `iwkit status` calls the radio and its driver. */
  readonly radio: string | null;
  readonly driver: string;
  /** Makes a network interface called `name` for the traffic. That needs CAP_NET_ADMIN. */
  readonly tap?: boolean;
  /** By default an idle station. */
  readonly wishes?: Wishes;
  /** Called once when the device is gone: through `remove`, or because its TAP device was deleted. */
  readonly onRemoved?: () => void;
  readonly onWait?: WaitObserver;
}

type StreamOptions = { readonly signal?: AbortSignal } | undefined;

/** The settings whose changes Wireless Extensions announce. */
const ANNOUNCED: readonly SettingName[] = ['essid', 'mode', 'frequency', 'key'];

/** A stack, presented as a whole wireless interface. */
export class SoftDevice implements SoftInterface {
  readonly backend = 'soft';
  readonly name: string;
  readonly hasTap: boolean;
  readonly steering: Steering;

  private readonly bridge: TapBridge | undefined;
  private readonly waits: Waits;
  private readonly listeners = new Set<EventQueue<DeviceEvent>>();
  private readonly monitors = new Set<EventQueue<MonitorFrame>>();
  private gone: IwkitError | undefined;

  constructor(private readonly options: SoftDeviceOptions) {
    const { name, stack, tap = false } = options;
    this.name = name;
    this.hasTap = tap;
    this.waits = new Waits(options.onWait);
    this.steering = new Steering(name, stack);
    this.steering.watch(() => this.endWhatCannotGoOn());
    stack.subscribe((event) => {
      if (event.type !== 'join-failed') this.announce(event);
    });
    this.bridge = tap ? new TapBridge(name, stack, () => this.remove()) : undefined;
    try {
      this.steering.wish(options.wishes ?? NO_WISHES);
    } catch (error) {
      this.bridge?.close();
      throw error;
    }
  }

  async status(): Promise<LinkStatus> {
    const { stack, steering } = this.controls;
    const { connection } = stack;
    const { mode } = steering.wishes;
    const frequencyMhz = mode === 'monitor' ? stack.frequencyMhz : (connection?.frequencyMhz ?? null);
    return {
      address: stack.address,
      radio: this.options.radio,
      driver: this.options.driver,
      mode,
      up: true,
      blocked: steering.blocked ? 'software' : null,
      connected: connection !== null,
      ssid: connection?.ssid ?? null,
      bssid: connection?.bssid ?? null,
      frequencyMhz,
      widthMhz: frequencyMhz === null ? null : 20,
      txPowerDbm: steering.blocked ? null : stack.txPowerDbm,
      work: stack.work(),
    };
  }

  async statistics(): Promise<LinkStatistics> {
    return this.stack.statistics();
  }

  async capabilities(): Promise<Capabilities> {
    return this.stack.capabilities();
  }

  async channels(): Promise<RegulatedChannel[]> {
    return this.stack.channels();
  }

  async survey(): Promise<ChannelSurvey[]> {
    return this.stack.survey();
  }

  async regulatoryDomain(): Promise<GoverningDomain> {
    return { ...this.stack.domain, scope: 'radio' };
  }

  async get<Name extends SettingName>(name: Name, selector?: SettingSelector): Promise<Settings[Name]> {
    return readSetting(this.controls, name, selector);
  }

  async set<Name extends SettingName>(name: Name, value: Settings[Name]): Promise<void> {
    writeSetting(this.controls, name, value);
    if (ANNOUNCED.includes(name))
      this.announce(withoutKey({ type: 'setting', name, value } as SettingChange));
  }

  async setPassphrase(passphrase: Buffer): Promise<void> {
    if (!suitsSae(passphrase))
      throw new IwkitError(
        'invalid-passphrase',
        `A passphrase has 1 to ${MAX_SAE_PASSPHRASE_LENGTH} characters.`,
      );
    this.controls.steering.wish({
      passphrase: Buffer.from(passphrase),
      passphraseIsForSsid: false,
      wep: NO_WEP_KEYS,
    });
  }

  async scan({ ssid, cached = false, signal }: ScanOptions = {}): Promise<ScanResult> {
    const { stack, steering } = this.controls;
    const probed = ssid === undefined ? null : Buffer.from(ssid);
    if (probed !== null && probed.length > MAX_SSID_LENGTH)
      throw new IwkitError('invalid-argument', `A network name has at most ${MAX_SSID_LENGTH} bytes.`);
    steering.requireRadio();
    if (cached) return { cached, cells: stack.cells() };
    return this.waits.for(signal, ({ resolve, reject }) =>
      stack.scan(probed, (error) => (error ? reject(error) : resolve({ cached, cells: stack.cells() }))),
    );
  }

  async join(options: JoinOptions): Promise<JoinResult> {
    const { controls } = this;
    return this.waits.for(options.signal, (outcome) =>
      beginJoin(controls, this.options.clock, options, outcome),
    );
  }

  async leave(): Promise<void> {
    this.controls.steering.wish({ ssid: null, bssid: null, passphrase: null });
  }

  async events({ signal }: StreamOptions = {}): Promise<AsyncIterableIterator<DeviceEvent>> {
    const overrun: DeviceEvent = { type: 'overrun', interface: this.controls.name };
    const queue = new EventQueue<DeviceEvent>({
      signal,
      overrun,
      onClose: () => this.listeners.delete(queue),
    });
    this.listeners.add(queue);
    return queue;
  }

  async frames({ signal }: StreamOptions = {}): Promise<AsyncIterableIterator<MonitorFrame>> {
    if (this.controls.steering.wishes.mode !== 'monitor') throw this.notMonitoring();
    const epochUs =
      this.options.clock === systemClock ? Math.round((Date.now() - systemClock.nowMs()) * 1000) : 0;
    let serial = 0;
    const stop = this.stack.monitor((frame) =>
      queue.push({
        ...frame,
        serial: serial++,
        timeUs: epochUs + frame.timeUs,
        bytes: Buffer.from(frame.bytes),
      }),
    );
    const onClose = (): void => {
      stop();
      this.monitors.delete(queue);
    };
    const queue = new EventQueue<MonitorFrame>({ signal, onClose });
    this.monitors.add(queue);
    return queue;
  }

  readonly spy: Spy = {
    list: async () => this.stack.data.spy.list(),
    watch: async (addresses) => this.stack.data.spy.watch(addresses),
    thresholds: async () => this.stack.data.spy.thresholds,
    setThresholds: async (thresholds) => {
      if (thresholds !== null && thresholds.lowDbm > thresholds.highDbm)
        throw new IwkitError('invalid-argument', 'The low threshold is above the high one.');
      this.stack.data.spy.thresholds = thresholds;
    },
  };

  readonly privateCommands: PrivateCommands = {
    list: async () => [...PRIVATE_COMMANDS],
    run: async (name, values) => runPrivateCommand(this.stack, name, values),
  };

  /** The interface outlives its users: its owner ends it with `remove`. */
  close(): void {
    // There is nothing of a user's to release.
  }

  /** Says goodbye on the air and ends the interface. Whatever is waiting on it fails with `device-gone`. */
  remove(): void {
    if (this.gone) return;
    this.gone = new IwkitError('device-gone', `The interface ${this.name} is gone.`);
    this.waits.failAll(this.gone);
    this.bridge?.close();
    this.options.stack.stop();
    for (const queue of [...this.listeners, ...this.monitors]) queue.end(this.gone);
    this.options.onRemoved?.();
  }

  private get controls(): Controls {
    if (this.gone) throw this.gone;
    return { name: this.name, stack: this.options.stack, steering: this.steering };
  }

  private get stack(): WirelessStack {
    return this.controls.stack;
  }

  private announce(event: WirelessEvent): void {
    for (const queue of this.listeners) queue.push({ ...event, interface: this.name });
  }

  private endWhatCannotGoOn(): void {
    if (this.steering.blocked) this.waits.failAll(this.steering.blockedError());
    if (this.steering.wishes.mode !== 'monitor')
      for (const queue of this.monitors) queue.end(this.notMonitoring());
  }

  private notMonitoring(): IwkitError {
    return new IwkitError('invalid-argument', `${this.name} is not in monitor mode.`, {
      hint: `Put it there with \`iwconfig ${this.name} mode monitor channel 6\`.`,
    });
  }
}

function withoutKey(change: SettingChange): SettingChange {
  if (change.name !== 'key') return change;
  const { bytes } = change.value;
  return {
    ...change,
    value: { ...change.value, withheld: true, bytes: bytes && Buffer.alloc(bytes.length) },
  };
}
