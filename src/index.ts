/** The library. Every name here is a promise to its users: docs/library.md describes them, and a snapshot guards them. */

// Errors
export { IwkitError, isIwkitError, type ErrorCode } from './common/errors.js';

// Interfaces
export { openDevice, openDevices } from './device/discovery.js';
export type { Capabilities } from './model/capabilities.js';
export type { DeviceEvent } from './model/events.js';
export type { ChannelSurvey, JoinOptions, JoinResult, LinkStatistics, LinkStatus } from './model/link.js';
export type { Bss, ScanOptions, ScanResult } from './model/scan.js';
export type { Mode, Settings } from './model/settings.js';
export { isSoftInterface, type MonitorFrame, type SoftInterface } from './model/soft-interface.js';
export type { WirelessDevice } from './model/wireless-device.js';

// Networks, channels and country rules
export type { MacAddress } from './ieee80211/address.js';
export { channelFrequencyMhz, channelNumber, type Band } from './ieee80211/channel.js';
export { describeNetwork, type NetworkDescription } from './ieee80211/describe-network.js';
export { ssidText } from './ieee80211/ssid.js';
export { loadCountries } from './kernel/regulatory-file.js';
export { regulatedChannels } from './regulatory/channels.js';
export { findDomain, type CountryTable } from './regulatory/countries.js';
export type { RegulatedChannel, RegulatoryDomain } from './regulatory/domain.js';

// Frames
export { buildControlFrame, parseControlFrame, type ControlFrame } from './ieee80211/control-frame.js';
export { buildDataFrame, parseDataFrame, type DataFrame } from './ieee80211/data-frame.js';
export { parseElements, type Element } from './ieee80211/elements.js';
export {
  buildManagementFrame,
  parseManagementFrame,
  type ManagementFrame,
} from './ieee80211/management-frame.js';

// Captures
export { decodeCapture, type DecodeOptions } from './capture/decode-capture.js';
export type { DecodedPacket } from './capture/decode/decoder.js';
export type { DecodeKeys } from './capture/decode/keyring.js';
export { NotDecryptedError, type DecodeSummary } from './capture/decode/summary.js';
export type { CaptureSource } from './capture/file/input.js';
export { recordCapture, type RecordOptions, type Recording } from './capture/record-capture.js';
export { scanCapture, type CaptureScan } from './capture/scan-capture.js';

// The simulator
export type { Scenario } from './sim/scenario/scenario.js';
export { startSimulator, type Simulator, type SimulatorOptions } from './sim/simulator.js';

// The stack
export { CardHardware } from './stack/card-hardware.js';
export { NOT_THIS_CIPHER, type Cipher, type CipherJob } from './stack/crypto/cipher.js';
export { CipherRegistry } from './stack/crypto/registry.js';
export {
  FULL_MAC,
  HALF_MAC,
  SOFT_MAC,
  type CardAbilities,
  type DataCard,
  type ReceivedFrame,
} from './stack/data-card.js';
export { DataPath, type DataPathOptions } from './stack/data-path.js';
export type { RxDropReason, TxDropReason } from './stack/drops.js';
export type { DataPathHost } from './stack/link/host.js';
export { Work } from './stack/offload.js';
export type { TxPacket } from './stack/tx/tx-packet.js';
