/** Reads regulatory.db, the file from which Linux takes every country's rules. All of it is big-endian. */
import { IwkitError } from '../common/errors.js';
import type { RegulatoryDomain, RegulatoryRule } from './domain.js';

/** A pointer is 16 bits and counts words, so nothing can lie much further in. */
export const MAX_DATABASE_BYTES = 1 << 20;

const MAGIC = 'RGDB';
const VERSION = 20;
const HEADER_LENGTH = 8;
const COUNTRY_ENTRY_LENGTH = 4;
const POINTER_LENGTH = 2;
const POINTER_UNIT = 4;
const MIN_COLLECTION_HEADER_LENGTH = 3;
const MIN_RULE_LENGTH = 16;
const RuleOffset = { flags: 1, power: 2, start: 4, end: 8, bandwidth: 12 } as const;
const DFS_REGIONS = [null, 'FCC', 'ETSI', 'JP'] as const;

export const RULE_FLAGS = {
  noOfdm: 0x01,
  noOutdoor: 0x02,
  radar: 0x04,
  noIr: 0x08,
  autoBandwidth: 0x10,
} as const;

/** A rule in few bytes, as the built-in table has it. */
export type PackedRule = readonly [
  startMhz: number,
  endMhz: number,
  maxBandwidthMhz: number,
  maxPowerDbm: number,
  flags: number,
];

export function unpackRule([
  startMhz,
  endMhz,
  maxBandwidthMhz,
  maxPowerDbm,
  flags,
]: PackedRule): RegulatoryRule {
  const has = (name: keyof typeof RULE_FLAGS): boolean => (flags & RULE_FLAGS[name]) !== 0;
  return {
    startMhz,
    endMhz,
    maxBandwidthMhz,
    maxPowerDbm,
    radar: has('radar'),
    noIr: has('noIr'),
    noOutdoor: has('noOutdoor'),
    noOfdm: has('noOfdm'),
    autoBandwidth: has('autoBandwidth'),
  };
}

/** Every domain of the file. A damaged one gives `bad-regulatory-db`, with `name` in the message. */
export function parseRegulatoryDatabase(bytes: Buffer, name = 'regulatory.db'): RegulatoryDomain[] {
  return new DatabaseReader(bytes, name).domains();
}

class DatabaseReader {
  constructor(
    private readonly bytes: Buffer,
    private readonly name: string,
  ) {}

  domains(): RegulatoryDomain[] {
    if (this.bytes.length === 0) this.refuse('it is empty');
    if (this.bytes.toString('latin1', 0, MAGIC.length) !== MAGIC)
      this.refuse(`it does not begin with ${MAGIC}`);
    const version = this.take(0, HEADER_LENGTH, 'the header').readUInt32BE(MAGIC.length);
    if (version !== VERSION) this.refuse(`its format has version ${version}, and only ${VERSION} is known`);

    const domains = new Map<string, RegulatoryDomain>();
    for (let offset = HEADER_LENGTH; ; offset += COUNTRY_ENTRY_LENGTH) {
      const entry = this.take(offset, COUNTRY_ENTRY_LENGTH, 'the list of countries');
      const [country, pointer] = [entry.toString('latin1', 0, 2), entry.readUInt16BE(2)];
      if (pointer === 0) break;
      if (!/^[A-Z0-9]{2}$/.test(country)) this.refuse(`byte ${offset} holds no country code`);
      if (domains.has(country)) this.refuse(`it lists ${country} twice`);
      domains.set(country, this.domain(country, pointer * POINTER_UNIT));
    }
    if (domains.size === 0) this.refuse('it lists no country');
    return [...domains.values()];
  }

  private domain(country: string, offset: number): RegulatoryDomain {
    const what = `the rules of ${country}`;
    const [headerLength = 0, ruleCount = 0, region = 0] = this.take(
      offset,
      MIN_COLLECTION_HEADER_LENGTH,
      what,
    );
    if (headerLength < MIN_COLLECTION_HEADER_LENGTH) this.refuse(`the header of ${what} is too short`);
    const pointers = this.take(offset + headerLength + (headerLength % 2), ruleCount * POINTER_LENGTH, what);
    const rules = Array.from({ length: ruleCount }, (_, index) =>
      this.rule(
        pointers.readUInt16BE(index * POINTER_LENGTH) * POINTER_UNIT,
        `rule ${index + 1} of ${country}`,
      ),
    );
    return { country, dfsRegion: DFS_REGIONS[region] ?? null, rules };
  }

  private rule(offset: number, what: string): RegulatoryRule {
    const length = this.take(offset, 1, what).readUInt8();
    if (length < MIN_RULE_LENGTH) this.refuse(`${what} is too short`);
    const fields = this.take(offset, length, what);
    const megahertz = (at: number): number => fields.readUInt32BE(at) / 1000;
    const [startMhz, endMhz] = [megahertz(RuleOffset.start), megahertz(RuleOffset.end)];
    if (startMhz >= endMhz) this.refuse(`${what} ends before it starts`);
    const powerDbm = fields.readUInt16BE(RuleOffset.power) / 100;
    return unpackRule([
      startMhz,
      endMhz,
      megahertz(RuleOffset.bandwidth),
      powerDbm,
      fields.readUInt8(RuleOffset.flags),
    ]);
  }

  private take(offset: number, length: number, what: string): Buffer {
    if (offset + length > this.bytes.length)
      this.refuse(`it ends at byte ${this.bytes.length}, before the end of ${what}`);
    return this.bytes.subarray(offset, offset + length);
  }

  private refuse(cause: string): never {
    throw new IwkitError(
      'bad-regulatory-db',
      `${this.name} is damaged or no regulatory database: ${cause}.`,
      {
        hint: 'Reinstall the package wireless-regdb. Until then, IWKIT_REGDB=built-in uses the table in iwkit.',
      },
    );
  }
}
