import type { RegulatedChannel, RegulatoryDomain } from '../regulatory/domain.js';
import type { Capabilities } from './capabilities.js';
import type { DeviceEvent } from './events.js';
import type { LegacyDriver } from './legacy.js';
import type { ChannelSurvey, JoinOptions, JoinResult, LinkStatistics, LinkStatus } from './link.js';
import type { PrivateCommands } from './private-commands.js';
import type { ScanOptions, ScanResult } from './scan.js';
import type { SettingName, SettingSelector, Settings } from './settings.js';
import type { Spy } from './spy.js';

export type BackendName = 'nl80211' | 'wext' | 'soft';

export interface GoverningDomain extends RegulatoryDomain {
  /** `radio`: the driver or the firmware brings its own rules, and the machine's do not apply. */
  readonly scope: 'global' | 'radio';
}

/**
 * One wireless interface, whatever drives it. Every method rejects with an IwkitError; a card that
 * lacks a feature gives `not-supported`. An idle device never keeps the process alive.
 */
export interface WirelessDevice {
  readonly name: string;
  readonly backend: BackendName;

  status(): Promise<LinkStatus>;
  statistics(): Promise<LinkStatistics>;
  capabilities(): Promise<Capabilities>;
  /** Every channel that the radio has, forbidden ones too. */
  channels(): Promise<RegulatedChannel[]>;
  survey(): Promise<ChannelSurvey[]>;
  regulatoryDomain(): Promise<GoverningDomain>;

  get<Name extends SettingName>(name: Name, selector?: SettingSelector): Promise<Settings[Name]>;
  set<Name extends SettingName>(name: Name, value: Settings[Name]): Promise<void>;
  /** Keeps a WPA passphrase for the network that `set('essid', …)` names. Turning the key off forgets it. */
  setPassphrase(passphrase: Buffer): Promise<void>;

  /** Waits for a scan that is already running, and then returns its results. */
  scan(options?: ScanOptions): Promise<ScanResult>;
  /** Brings the link up if need be, and resolves when it carries traffic. */
  join(options: JoinOptions): Promise<JoinResult>;
  leave(): Promise<void>;
  /** Listens from the moment that the promise resolves until `signal` aborts or the loop is left. */
  events(options?: { readonly signal?: AbortSignal }): Promise<AsyncIterableIterator<DeviceEvent>>;

  readonly spy: Spy;
  readonly privateCommands: PrivateCommands;
  /** Only on the `wext` backend. */
  readonly legacy?: LegacyDriver;

  close(): void;
}
