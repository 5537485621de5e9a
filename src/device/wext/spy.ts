import { IwkitError } from '../../common/errors.js';
import type { MacAddress } from '../../ieee80211/address.js';
import type { LegacyQuality } from '../../model/signal.js';
import { MAX_SPY_ADDRESSES, type Spy } from '../../model/spy.js';
import { Request } from './constants.js';
import type { Driver } from './driver.js';
import { QualityFlag, signalOf } from './quality.js';
import { QUALITY_BYTES, SOCKADDR_BYTES } from './struct.js';

/** `struct iw_thrspy`: where the `level` bytes of its two thresholds are. */
const THRESHOLDS = { low: 21, high: 25, bytes: 28 } as const;

interface AddressList {
  readonly entries: { readonly address: MacAddress; readonly quality: LegacyQuality }[];
  readonly flags: number;
}

/** An answer that holds all the addresses first, and then all their qualities. */
export function readAddressList(driver: Driver, request: number, action: string, room: number): AddressList {
  const buffer = Buffer.alloc(room * (SOCKADDR_BYTES + QUALITY_BYTES));
  const { data, length, flags } = driver.point(request, action, buffer, { length: room });
  const count = Math.min(length, room);
  const entries = data.array(SOCKADDR_BYTES, count).map((item, index) => ({
    address: item.address(),
    quality: data.quality(count * SOCKADDR_BYTES + index * QUALITY_BYTES),
  }));
  return { entries, flags };
}

/** `maxQuality` gives the top of the driver's scale, if it has told. */
export function wextSpy(driver: Driver, maxQuality: () => LegacyQuality | null): Spy {
  return {
    async list() {
      const { entries } = readAddressList(
        driver,
        Request.getSpy,
        'read the watched addresses',
        MAX_SPY_ADDRESSES,
      );
      const max = maxQuality();
      return entries.map(({ address, quality }) => ({
        address,
        updated: (quality.flags & QualityFlag.levelUpdated) !== 0,
        ...signalOf(quality, max),
      }));
    },

    async watch(addresses) {
      if (addresses.length > MAX_SPY_ADDRESSES)
        throw new IwkitError('limit-exceeded', `At most ${MAX_SPY_ADDRESSES} addresses can be watched.`);
      const list = driver.struct(MAX_SPY_ADDRESSES * SOCKADDR_BYTES);
      addresses.forEach((address, index) => list.writeAddress(address, index * SOCKADDR_BYTES));
      driver.point(Request.setSpy, 'watch addresses', list.bytes, { length: addresses.length });
    },

    async thresholds() {
      const buffer = Buffer.alloc(THRESHOLDS.bytes);
      const { data } = driver.point(Request.getSpyThresholds, 'read the thresholds', buffer, { length: 1 });
      const [low, high] = [data.unsigned(THRESHOLDS.low, 1), data.unsigned(THRESHOLDS.high, 1)];
      if (low === 0 && high === 0) return null;
      const offset = low > (maxQuality()?.level ?? Infinity) ? 256 : 0;
      return { lowDbm: low - offset, highDbm: high - offset };
    },

    async setThresholds(thresholds) {
      const buffer = Buffer.alloc(THRESHOLDS.bytes);
      buffer[THRESHOLDS.low] = thresholds?.lowDbm ?? 0;
      buffer[THRESHOLDS.high] = thresholds?.highDbm ?? 0;
      driver.point(Request.setSpyThresholds, 'set the thresholds', buffer, { length: 1 });
    },
  };
}
