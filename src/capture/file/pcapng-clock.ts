import type { CaptureRecord } from './record.js';

const NANOSECONDS_PER_SECOND = 1e9;
const MICROSECONDS = 6;
const POWER_OF_TWO = 0x80;

/** Turns the 64-bit timestamps of one pcapng interface into seconds and nanoseconds. */
export class PcapngClock {
  private readonly exactTicksPerSecond: bigint;
  private readonly ticksPerSecond: number;

  /** `resolution` is the byte of the if_tsresol option: a negative power of ten, or of two. */
  constructor(
    resolution = MICROSECONDS,
    private readonly offsetSeconds = 0,
  ) {
    this.exactTicksPerSecond = (resolution & POWER_OF_TWO ? 2n : 10n) ** BigInt(resolution & ~POWER_OF_TWO);
    this.ticksPerSecond = Number(this.exactTicksPerSecond);
  }

  stamp(record: CaptureRecord, high: number, low: number): void {
    if (this.ticksPerSecond > NANOSECONDS_PER_SECOND) this.stampFinely(record, high, low);
    else this.stampQuickly(record, high, low);
  }

  private stampQuickly(record: CaptureRecord, high: number, low: number): void {
    const { ticksPerSecond } = this;
    // Nanoseconds since 1970 do not fit a double. It still gives the seconds to within one, and the
    // ticks that remain are few enough to be found exactly from the low words alone.
    const estimate = Math.floor((high * 2 ** 32 + low) / ticksPerSecond);
    const remainder = (low - Math.imul(estimate, ticksPerSecond)) | 0;
    const carry = Math.floor(remainder / ticksPerSecond);
    const ticks = remainder - carry * ticksPerSecond;
    record.seconds = estimate + carry + this.offsetSeconds;
    record.nanoseconds = Math.floor(ticks * (NANOSECONDS_PER_SECOND / ticksPerSecond));
  }

  private stampFinely(record: CaptureRecord, high: number, low: number): void {
    const ticks = (BigInt(high) << 32n) | BigInt(low);
    const perSecond = this.exactTicksPerSecond;
    record.seconds = Number(ticks / perSecond) + this.offsetSeconds;
    record.nanoseconds = Number(((ticks % perSecond) * BigInt(NANOSECONDS_PER_SECOND)) / perSecond);
  }
}
