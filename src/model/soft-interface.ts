import type { WirelessDevice } from './wireless-device.js';

/** A frame as an interface in monitor mode heard it. */
export interface MonitorFrame {
  /** Counts the frames of this stream from 0. A gap means that the reader was too slow for some. */
  readonly serial: number;
  /** Since the Unix epoch, or on a virtual clock since that began. */
  readonly timeUs: number;
  readonly frequencyMhz: number;
  readonly signalDbm: number | null;
  readonly noiseDbm: number | null;
  readonly rateMbps: number | null;
  /** The 802.11 frame, with no radio header and no FCS. */
  readonly bytes: Buffer;
}

/** An interface that iwkit's own stack drives: on simulated air, or attached to a real card. */
export interface SoftInterface extends WirelessDevice {
  readonly backend: 'soft';
  /** Whether a network interface of the same name carries its traffic. */
  readonly hasTap: boolean;
  /** What the interface hears, until `signal` aborts or the loop is left. It must be in monitor mode. */
  frames(options?: { readonly signal?: AbortSignal }): Promise<AsyncIterableIterator<MonitorFrame>>;
}

export function isSoftInterface(device: WirelessDevice): device is SoftInterface {
  return device.backend === 'soft';
}
