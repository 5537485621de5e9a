/** The numbers of linux/wireless.h, and the few that wireless-tools added to them. They are frozen. */

/** The ioctls. A set is even, and its get follows it. Some serve as the codes of events too. */
export const Request = {
  commit: 0x8b00,
  getProtocol: 0x8b01,
  setNetworkId: 0x8b02,
  getNetworkId: 0x8b03,
  setFrequency: 0x8b04,
  getFrequency: 0x8b05,
  setMode: 0x8b06,
  getMode: 0x8b07,
  setSensitivity: 0x8b08,
  getRange: 0x8b0b,
  getPrivateCommands: 0x8b0d,
  getStatistics: 0x8b0f,
  setSpy: 0x8b10,
  getSpy: 0x8b11,
  setSpyThresholds: 0x8b12,
  getSpyThresholds: 0x8b13,
  setAccessPoint: 0x8b14,
  getAccessPoint: 0x8b15,
  getPeers: 0x8b17,
  startScan: 0x8b18,
  getScan: 0x8b19,
  setEssid: 0x8b1a,
  getEssid: 0x8b1b,
  setNickname: 0x8b1c,
  setBitRate: 0x8b20,
  getBitRate: 0x8b21,
  setRts: 0x8b22,
  setFragment: 0x8b24,
  setTxPower: 0x8b26,
  setRetry: 0x8b28,
  setKey: 0x8b2a,
  getKey: 0x8b2b,
  setPowerSave: 0x8b2c,
  getPowerSave: 0x8b2d,
  setModulation: 0x8b2e,
  getModulation: 0x8b2f,
  getGenericElements: 0x8b31,
  getAuthParameter: 0x8b33,
  getExtendedKey: 0x8b35,
} as const;

export const EventCode = {
  txDropped: 0x8c00,
  quality: 0x8c01,
  text: 0x8c02,
  registered: 0x8c03,
  expired: 0x8c04,
  elements: 0x8c05,
  michaelFailure: 0x8c06,
  requestElements: 0x8c07,
  responseElements: 0x8c08,
  pmkidCandidate: 0x8c09,
} as const;

export const isGet = (code: number): boolean => (code & 1) === 1;

export const MAX_KEY_LENGTH = 64;
export const MAX_ELEMENTS_LENGTH = 1024;
/** The low byte of the flags of a key or an ESSID. */
export const INDEX_MASK = 0xff;

export const KeyState = { disabled: 0x8000, withheld: 0x0800 } as const;
export const KeyFlag = { restricted: 0x4000, open: 0x2000, temporary: 0x0400 } as const;
export const BitRateFlag = { unicast: 1, broadcast: 2 } as const;
export const TxPowerUnit = { dBm: 0, mW: 1, relative: 2 } as const;

export const RetryFlag = {
  limit: 0x1000,
  lifetime: 0x2000,
  min: 0x01,
  max: 0x02,
  relative: 0x04,
  short: 0x10,
  long: 0x20,
} as const;

export const PowerFlag = {
  period: 0x1000,
  timeout: 0x2000,
  saving: 0x4000,
  min: 0x01,
  max: 0x02,
  relative: 0x04,
} as const;

export const PowerMode = {
  unicast: 0x100,
  multicast: 0x200,
  all: 0x300,
  force: 0x400,
  repeat: 0x800,
} as const;
export const POWER_MODE_MASK = 0xf00;

/** These two are keyed by the names that `iwlist` prints. */
export const SecurityCapability = { WPA: 1, WPA2: 2, 'CIPHER-TKIP': 4, 'CIPHER-CCMP': 8 } as const;
export const ScanCapability = {
  ESSID: 0x01,
  BSSID: 0x02,
  Channel: 0x04,
  Mode: 0x08,
  Rate: 0x10,
  Type: 0x20,
  Time: 0x40,
} as const;
