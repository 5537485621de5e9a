/** The event stream, in which drivers report both scan results and events. */
import { MAX_SSID_LENGTH } from '../../ieee80211/ssid.js';
import type { LegacyContent, LegacyRecord } from '../../model/legacy.js';
import { MODES } from '../../model/settings.js';
import { EventCode, MAX_KEY_LENGTH, Request } from './constants.js';
import { UNION_BYTES } from './driver.js';
import { FLOAT_BYTES, PARAMETER_BYTES, QUALITY_BYTES, SOCKADDR_BYTES, type Struct } from './struct.js';
import { bitsPerSecondOf, essidOf, keyOf, networkIdOf, readFrequency } from './values.js';

/** The length and the code. Padding to the size of a pointer follows them, and also a variable record's own header. */
const HEADER_BYTES = 4;
const MICHAEL_FAILURE_BYTES = 28;
const PMKID_CANDIDATE_BYTES = 24;
const SPY_THRESHOLD_BYTES = 28;

/** Null if the payload is too short for what it should hold. */
type Reader = (payload: Struct) => LegacyContent | null;

function fixed(length: number, read: Reader): Reader {
  return (payload) => (payload.bytes.length >= length ? read(payload) : null);
}

/** A record with a length and flags of its own. What the length claims beyond the record is not there. */
function variable(read: (data: Struct, flags: number, length: number) => LegacyContent | null): Reader {
  return fixed(HEADER_BYTES, (payload) => {
    const length = payload.unsigned(0, 2);
    return read(payload.slice(payload.abi.pointerBytes, length), payload.unsigned(2, 2), length);
  });
}

const address = (kind: 'access-point' | 'tx-dropped' | 'registered' | 'expired'): Reader =>
  fixed(SOCKADDR_BYTES, (payload) => ({ kind, address: payload.address() }));

const bytes = (kind: 'text' | 'elements' | 'request-elements' | 'response-elements'): Reader =>
  variable((data) => ({ kind, bytes: data.bytes }));

const networkId = fixed(PARAMETER_BYTES, (payload) => ({
  kind: 'network-id',
  networkId: networkIdOf(payload.parameter()),
}));

const frequency = fixed(FLOAT_BYTES, (payload) => ({ kind: 'frequency', frequency: readFrequency(payload) }));

const mode = fixed(4, (payload) => ({ kind: 'mode', mode: MODES[payload.unsigned(0, 4)] ?? null }));

const essid = variable((data, flags) => ({
  kind: 'essid',
  essid: essidOf(data.bytes.subarray(0, MAX_SSID_LENGTH), flags),
}));

/** The kernel announces the length of a new key, and keeps its bytes back. */
const key = variable((data, flags, length) => {
  const told = keyOf(data.bytes.subarray(0, MAX_KEY_LENGTH), flags);
  if (data.bytes.length === length) return { kind: 'key', key: told };
  return {
    kind: 'key',
    key: { ...told, bytes: Buffer.alloc(Math.min(length, MAX_KEY_LENGTH)), withheld: true },
  };
});

/** Its length counts structures, and not bytes. */
const spyThreshold: Reader = (payload) => {
  const data = payload.slice(payload.abi.pointerBytes);
  if (data.bytes.length < SPY_THRESHOLD_BYTES) return null;
  return { kind: 'spy-threshold', address: data.address(), quality: data.quality(SOCKADDR_BYTES) };
};

const michaelFailure = fixed(MICHAEL_FAILURE_BYTES, (data) => ({
  kind: 'michael-failure',
  flags: data.unsigned(0, 4),
  address: data.address(4),
  sequence: data.bytes.subarray(4 + SOCKADDR_BYTES, MICHAEL_FAILURE_BYTES),
}));

const pmkidCandidate = fixed(PMKID_CANDIDATE_BYTES, (data) => ({
  kind: 'pmkid-candidate',
  flags: data.unsigned(0, 4),
  index: data.signed(4, 4),
  address: data.address(8),
}));

const READERS: Readonly<Partial<Record<number, Reader>>> = {
  [Request.getProtocol]: fixed(UNION_BYTES, (payload) => ({
    kind: 'protocol',
    bytes: payload.bytes.subarray(0, UNION_BYTES),
  })),
  [Request.setNetworkId]: networkId,
  [Request.getNetworkId]: networkId,
  [Request.setFrequency]: frequency,
  [Request.getFrequency]: frequency,
  [Request.setMode]: mode,
  [Request.getMode]: mode,
  [Request.getSpyThresholds]: spyThreshold,
  [Request.getAccessPoint]: address('access-point'),
  [Request.getScan]: () => ({ kind: 'scan-done' }),
  [Request.setEssid]: essid,
  [Request.getEssid]: essid,
  [Request.getBitRate]: fixed(PARAMETER_BYTES, (payload) => ({
    kind: 'bit-rates',
    bitsPerSecond: payload.array(PARAMETER_BYTES).map((rate) => bitsPerSecondOf(rate.parameter()) ?? 0),
  })),
  [Request.setKey]: key,
  [Request.getKey]: key,
  [Request.getModulation]: fixed(PARAMETER_BYTES, (payload) => ({
    kind: 'modulations',
    mask: payload.parameter().value,
  })),
  [EventCode.txDropped]: address('tx-dropped'),
  [EventCode.quality]: fixed(QUALITY_BYTES, (payload) => ({ kind: 'quality', quality: payload.quality() })),
  [EventCode.text]: bytes('text'),
  [EventCode.registered]: address('registered'),
  [EventCode.expired]: address('expired'),
  [EventCode.elements]: bytes('elements'),
  [EventCode.michaelFailure]: variable(michaelFailure),
  [EventCode.requestElements]: bytes('request-elements'),
  [EventCode.responseElements]: bytes('response-elements'),
  [EventCode.pmkidCandidate]: variable(pmkidCandidate),
};

/** Records are not aligned to each other. One whose length is impossible ends the stream, as `malformed`. */
export function parseRecords(stream: Struct): LegacyRecord[] {
  const records: LegacyRecord[] = [];
  for (let rest = stream; rest.bytes.length >= HEADER_BYTES;) {
    const length = rest.unsigned(0, 2);
    const code = rest.unsigned(2, 2);
    if (length <= HEADER_BYTES || length > rest.bytes.length)
      return [...records, { code, kind: 'malformed' }];
    const read = READERS[code];
    const payload = rest.slice(0, length).slice(stream.abi.pointerBytes);
    records.push({ code, ...(read ? (read(payload) ?? { kind: 'malformed' }) : { kind: 'unknown' }) });
    rest = rest.slice(length);
  }
  return records;
}
