import type { MacAddress } from '../ieee80211/address.js';
import type { LegacyRecord } from './legacy.js';
import type { SettingName, Settings } from './settings.js';
import type { Signal } from './signal.js';

export type SettingChange = {
  [Name in SettingName]: { readonly type: 'setting'; readonly name: Name; readonly value: Settings[Name] };
}[SettingName];

export type WirelessEvent =
  | { readonly type: 'scan-done' }
  | {
      readonly type: 'connected';
      readonly bssid: MacAddress;
      readonly requestElements?: Buffer;
      readonly responseElements?: Buffer;
    }
  /** The link ended, or a join failed. `reasonCode` is that of IEEE 802.11-2020, table 9-49. */
  | { readonly type: 'disconnected'; readonly reasonCode: number | null }
  | { readonly type: 'station-joined' | 'station-left'; readonly address: MacAddress }
  | {
      readonly type: 'michael-failure';
      readonly address: MacAddress;
      readonly keyId: number;
      readonly group: boolean;
    }
  | { readonly type: 'spy-threshold'; readonly address: MacAddress; readonly signal: Signal }
  /** Somebody changed a setting. The bytes of a key are withheld. */
  | SettingChange
  /** Something that only a legacy driver reports; `record` has it. */
  | { readonly type: 'driver' }
  /** Events came faster than they were read, and some are lost. */
  | { readonly type: 'overrun' };

/** An event, and the interface on which it happened. */
export type DeviceEvent = WirelessEvent & {
  readonly interface: string;
  /** The event as a legacy driver sent it. `continues`: in one message with the event before. */
  readonly record?: LegacyRecord & { readonly continues: boolean };
};
