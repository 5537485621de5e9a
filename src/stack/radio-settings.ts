/** How a stack drives its radio, whatever its role. */
export interface RadioSettings {
  /** Null is the most that the card, the country and the access point allow. More than that is never used. */
  readonly txPowerDbm: number | null;
  /** Null leaves it to rate control. */
  readonly bitRateMbps: number | null;
  /** False makes `bitRateMbps` an upper limit. */
  readonly bitRateFixed: boolean;
  /** How often a frame is sent before it is given up: up to the RTS threshold, and above it. */
  readonly shortRetryLimit: number;
  readonly longRetryLimit: number;
  /** In bytes; null is off. */
  readonly rtsThreshold: number | null;
  readonly fragmentThreshold: number | null;
  /** Use the stack's ciphers even if the card has its own. */
  readonly hostEncrypt: boolean;
  readonly hostDecrypt: boolean;
}

export const DEFAULT_RADIO_SETTINGS: RadioSettings = {
  txPowerDbm: null,
  bitRateMbps: null,
  bitRateFixed: false,
  shortRetryLimit: 7,
  longRetryLimit: 4,
  rtsThreshold: null,
  fragmentThreshold: null,
  hostEncrypt: false,
  hostDecrypt: false,
};
