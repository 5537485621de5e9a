import type { Clock } from '../../common/clock.js';
import type { Random } from '../../common/random.js';
import type { MacAddress } from '../../ieee80211/address.js';
import type { ControlFrame } from '../../ieee80211/control-frame.js';
import type { ManagementFrame } from '../../ieee80211/management-frame.js';
import type { TxPacket } from '../tx/tx-packet.js';
import type { DataPath } from '../data-path.js';
import type { DataPathEvent, ReceivedEapol } from '../link/host.js';
import type { HeardFrame } from '../radio-card.js';
import type { Links } from './links.js';
import type { Radio } from './radio.js';
import type { Connection, StackEvent } from './roles.js';
import type { Scanner } from './scanner.js';

/** All that a machine can touch. */
export interface MlmeContext {
  readonly address: MacAddress;
  readonly clock: Clock;
  readonly random: Random;
  readonly radio: Radio;
  readonly scanner: Scanner;
  readonly links: Links;
  readonly data: DataPath;
  /** Listeners hear of it once the machine has finished its step. */
  readonly emit: (event: StackEvent) => void;
}

export interface Reception {
  readonly signalDbm: number | null;
  readonly wasEncrypted: boolean;
}

export type RekeyKind = 'group' | 'pairwise';

/** The behaviour of one role. Its constructor refuses a role that cannot be, and changes nothing. */
export interface Machine {
  readonly connection: Connection | null;

  start(): void;
  /** Says goodbye and cancels its timers. The stack then clears peers, keys and the radio. */
  stop(): void;

  onManagement?(frame: ManagementFrame, reception: Reception): void;
  onControl?(frame: ControlFrame): void;
  onEapol?(frame: ReceivedEapol): void;
  onDataEvent?(event: DataPathEvent): void;
  /** Sees frames as they were on the air, after the data path has had them. */
  onHeard?(frames: readonly HeardFrame[]): void;
  onScanDone?(): void;
  /** The radio is about to leave its channel for a scan, or has come back. */
  onAbsence?(away: boolean): void;
  /** The country has changed, and still allows the channel. */
  onRulesChanged?(): void;
  /** Returns the packets that may go to the card now. */
  gate?(packets: readonly TxPacket[]): readonly TxPacket[];

  /** Returns false if this end has no such keys to renew. */
  rekey?(kind: RekeyKind): boolean;
  switchChannel?(frequencyMhz: number): void;
}
