/**
 * What the header in front of a captured frame says about it; null is what it does not say.
 * Readers fill one such object again and again, so that a frame costs no allocation.
 */
export class RadioHeader {
  /** Where the 802.11 frame begins, in the buffer that was read. */
  frameStart = 0;
  /** Whether the frame ends in its check sequence. Only radiotap and PPI tell. */
  hasFcs: boolean | null = null;
  /** The card itself found the frame damaged. */
  failedFcs = false;
  /** The driver has padded the 802.11 header to a multiple of four bytes. */
  padded = false;
  frequencyMhz: number | null = null;
  signalDbm: number | null = null;
  noiseDbm: number | null = null;
  /** The rate of an 802.11a, b or g frame. */
  rateKbps: number | null = null;
  /** The modulation and coding scheme of an 802.11n frame. */
  mcs: number | null = null;
  /** `RadiotapTxFlag` bits, on a frame that the capturing card sent itself. */
  txFlags: number | null = null;
  retries: number | null = null;

  reset(frameStart: number): void {
    this.frameStart = frameStart;
    this.failedFcs = this.padded = false;
    this.hasFcs = this.frequencyMhz = this.signalDbm = this.noiseDbm = null;
    this.rateKbps = this.mcs = this.txFlags = this.retries = null;
  }
}

/** Reads the header of the packet between `start` and `end` into `header`; false if it is malformed. */
export type RadioHeaderReader = (bytes: Buffer, start: number, end: number, header: RadioHeader) => boolean;

/** Radiotap, Prism and PPI all count rates in this unit. */
export const RATE_UNIT_KBPS = 500;
