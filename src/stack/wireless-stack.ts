import { Alarm, type Clock } from '../common/clock.js';
import { IwkitError } from '../common/errors.js';
import type { Random } from '../common/random.js';
import type { MacAddress } from '../ieee80211/address.js';
import { DataSubtypeBit, isData, readFrameControl } from '../ieee80211/frame-control.js';
import { HeaderOffset, isGroupAt } from '../ieee80211/mac-header.js';
import { CIPHER_SUITES } from '../ieee80211/suites.js';
import type { Capabilities } from '../model/capabilities.js';
import type { ChannelSurvey, LinkStatistics, WorkSplit } from '../model/link.js';
import type { Bss } from '../model/scan.js';
import type { MonitorFrame } from '../model/soft-interface.js';
import type { RegulatedChannel, RegulatoryDomain } from '../regulatory/domain.js';
import type { CardHardware } from './card-hardware.js';
import type { CipherRegistry } from './crypto/registry.js';
import { DataPath } from './data-path.js';
import { linkStatistics } from './link-statistics.js';
import { checkSsid } from './mlme/create-machine.js';
import type { RekeyKind } from './mlme/machine.js';
import { Mlme } from './mlme/mlme.js';
import type { Connection, Role, StackEvent } from './mlme/roles.js';
import type { HeardFrame, RadioCard } from './radio-card.js';
import type { RadioSettings } from './radio-settings.js';

export interface StackOptions {
  readonly card: RadioCard;
  readonly clock: Clock;
  readonly random: Random;
  readonly domain: RegulatoryDomain;
  readonly ciphers?: CipherRegistry;
}

type Unsubscribe = () => void;
type Listeners<Item> = Set<(item: Item) => void>;

const CAPABILITIES: Capabilities = {
  modes: ['ad-hoc', 'managed', 'master', 'monitor'],
  ciphers: Object.entries(CIPHER_SUITES).flatMap(([name, suite]) => (name.endsWith('GROUP') ? [] : [suite])),
  signalUnit: 'dBm',
  directedScan: true,
};

/**
 * A whole 802.11 interface on one card: data path, MLME and key handshakes. It has no I/O, time or chance
 * but what it is handed. Events wait until the step that caused them is over, so a listener may call any method.
 */
export class WirelessStack {
  readonly address: MacAddress;
  readonly data: DataPath;

  private readonly card: RadioCard;
  private readonly clock: Clock;
  private readonly mlme: Mlme;
  private readonly eventListeners: Listeners<StackEvent> = new Set();
  private readonly packetListeners: Listeners<Buffer> = new Set();
  private readonly frameListeners: Listeners<Omit<MonitorFrame, 'serial'>> = new Set();
  private readonly scans = new Set<(error: IwkitError) => void>();
  /** The calls to listeners that wait for the end of the step. */
  private readonly outbox: (() => void)[] = [];
  private readonly dataAlarm: Alarm;
  private heardOnMhz: number | null = null;
  private rxBitRateMbps: number | null = null;

  constructor({ card, clock, random, domain, ciphers }: StackOptions) {
    this.address = card.address;
    this.card = card;
    this.clock = {
      nowMs: () => clock.nowMs(),
      after: (delayMs, action) => clock.after(delayMs, () => this.step(action)),
    };
    this.dataAlarm = new Alarm(this.clock);
    this.data = new DataPath({
      address: card.address,
      ciphers,
      card: {
        abilities: card.abilities,
        transmit: (packets) => card.transmit(this.mlme.machine?.gate?.(packets) ?? packets),
      },
      host: {
        packet: (ethernet) => notify(this.packetListeners, ethernet),
        eapol: (message) => this.mlme.machine?.onEapol?.(message),
        management: (bytes, frame) => this.mlme.onManagement(bytes, frame, this.heardOnMhz),
        control: (frame) => this.mlme.machine?.onControl?.(frame),
        event: (event) => this.mlme.onDataEvent(event),
      },
    });
    const emit = (event: StackEvent): void => void this.outbox.push(() => notify(this.eventListeners, event));
    this.mlme = new Mlme({ card, data: this.data, clock: this.clock, random, domain, emit });
    const { links } = this.mlme.context;
    card.open({
      data: this.data,
      receive: (frames, frequencyMhz, hardware) =>
        this.step(() => this.receive(frames, frequencyMhz, hardware)),
      planFor: (packet) => links.planFor(packet),
      transmitted: (packet, acknowledged, retries) => links.onTransmitted(packet, acknowledged, retries),
    });
  }

  /** Null while the stack is stopped. */
  get role(): Role | null {
    return this.mlme.role;
  }

  get connection(): Connection | null {
    return this.mlme.machine?.connection ?? null;
  }

  /** Where the radio is when it does not scan. */
  get frequencyMhz(): number | null {
    return this.mlme.context.radio.home.frequencyMhz;
  }

  get txPowerDbm(): number {
    return this.mlme.context.radio.homePowerDbm;
  }

  get settings(): RadioSettings {
    return this.mlme.context.radio.settings;
  }

  get domain(): RegulatoryDomain {
    return this.mlme.context.radio.domain;
  }

  /** Ends the present role for this one. If it throws, nothing has changed. */
  start(role: Role): void {
    this.step(() => this.mlme.start(role));
  }

  /** Says goodbye, and turns the radio off. No timer is left running. */
  stop(): void {
    this.step(() => {
      for (const fail of this.scans) fail(radioOff());
      this.mlme.stop();
    });
  }

  configure(changes: Partial<RadioSettings>): void {
    const { radio, links } = this.mlme.context;
    radio.configure({ ...radio.settings, ...changes });
    const { rtsThreshold, fragmentThreshold, hostEncrypt, hostDecrypt } = radio.settings;
    Object.assign(this.data.settings, { rtsThreshold, fragmentThreshold, hostEncrypt, hostDecrypt });
    for (const link of links.all()) link.onSettingsChanged();
  }

  /** If the role cannot go on under the new rules, the stack stops and this throws `channel-forbidden`. */
  setDomain(domain: RegulatoryDomain): void {
    this.step(() => this.mlme.setDomain(domain));
  }

  /** Scans all allowed channels, after any scan that is under way. `cells` then has the result. */
  scan(ssid: Buffer | null, done: (error?: IwkitError) => void): void {
    if (ssid?.length) checkSsid(ssid);
    if (!this.role) return done(radioOff());
    if (this.role.mode === 'monitor')
      return done(new IwkitError('not-supported', 'A monitor stays on its channel, and cannot scan.'));
    const finish = (error?: IwkitError): void => {
      if (error) request.cancel();
      this.scans.delete(finish);
      this.outbox.push(() => done(error));
    };
    const request = this.mlme.context.scanner.request({ ssid, done: () => finish() });
    this.scans.add(finish);
  }

  cells(): Bss[] {
    return this.mlme.context.scanner.list.list(this.clock.nowMs(), this.connection?.bssid);
  }

  /** Renews the keys that this end hands out: as an access point, or in an ad-hoc cell. */
  rekey(kind: RekeyKind): void {
    this.step(() => {
      if (this.mlme.machine?.rekey?.(kind)) return;
      throw new IwkitError(
        'not-supported',
        'Only an access point or an ad-hoc member with WPA can renew keys.',
      );
    });
  }

  /** An access point announces the move, and takes its stations along. */
  switchChannel(frequencyMhz: number): void {
    const { machine } = this.mlme;
    if (!machine?.switchChannel)
      throw new IwkitError('not-supported', 'Only an access point can announce a channel switch.');
    machine.switchChannel(frequencyMhz);
  }

  /** Sends Ethernet frames. What cannot go is counted in `statistics().txDrops`. */
  send(packets: readonly Buffer[]): void {
    this.data.send(packets, this.clock.nowMs());
  }

  /** Each Ethernet frame that arrives. Its bytes are lent for the call. */
  onPacket(listener: (ethernet: Buffer) => void): Unsubscribe {
    return listen(this.packetListeners, listener);
  }

  subscribe(listener: (event: StackEvent) => void): Unsubscribe {
    return listen(this.eventListeners, listener);
  }

  /** Each frame that the card hands up, which in monitor mode is all of them. Its bytes are lent for the call. */
  monitor(listener: (frame: Omit<MonitorFrame, 'serial'>) => void): Unsubscribe {
    return listen(this.frameListeners, listener);
  }

  capabilities(): Capabilities {
    return CAPABILITIES;
  }

  channels(): RegulatedChannel[] {
    return [...this.mlme.context.radio.channels];
  }

  survey(): ChannelSurvey[] {
    return this.card.survey();
  }

  statistics(): LinkStatistics {
    return linkStatistics(this.mlme, this.rxBitRateMbps);
  }

  work(): WorkSplit {
    const { mlme, ...rest } = this.data.work();
    return { mlme, handshake: this.connection?.security.startsWith('WPA') ? 'software' : null, ...rest };
  }

  private receive(frames: readonly HeardFrame[], frequencyMhz: number, hardware?: CardHardware): void {
    const nowMs = this.clock.nowMs();
    if (this.frameListeners.size > 0)
      for (const frame of frames)
        notify(this.frameListeners, { ...frame, frequencyMhz, timeUs: Math.round(nowMs * 1000) });
    const delivered = this.data.counters.rxPackets;
    this.heardOnMhz = frequencyMhz;
    (hardware ?? this.data).receive(frames, nowMs);
    if (this.data.counters.rxPackets > delivered)
      this.rxBitRateMbps = frames.findLast(isUnicastData)?.rateMbps ?? this.rxBitRateMbps;
    this.mlme.machine?.onHeard?.(frames);
  }

  private step(action: () => void): void {
    try {
      action();
    } finally {
      this.watchDataDeadline();
      while (this.outbox.length > 0) this.outbox.shift()?.();
    }
  }

  /** The deadline only ever moves later, so an alarm that is set is never too late. */
  private watchDataDeadline(): void {
    const { deadlineMs } = this.data;
    if (deadlineMs === null) this.dataAlarm.clear();
    else if (!this.dataAlarm.isSet)
      this.dataAlarm.set(deadlineMs - this.clock.nowMs(), () =>
        this.data.tick(Math.max(this.clock.nowMs(), deadlineMs)),
      );
  }
}

function listen<Item>(listeners: Listeners<Item>, listener: (item: Item) => void): Unsubscribe {
  listeners.add(listener);
  return () => void listeners.delete(listener);
}

function notify<Item>(listeners: Listeners<Item>, item: Item): void {
  for (const listener of listeners) listener(item);
}

function isUnicastData({ bytes }: HeardFrame): boolean {
  const frameControl = readFrameControl(bytes);
  return (
    isData(frameControl) &&
    !(frameControl & DataSubtypeBit.noPayload) &&
    !isGroupAt(bytes, HeaderOffset.receiver)
  );
}

function radioOff(): IwkitError {
  return new IwkitError('interface-down', 'The radio is off.');
}
