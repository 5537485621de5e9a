import type { LegacyDriver, LegacyRange } from '../../model/legacy.js';
import { MAX_ELEMENTS_LENGTH, MAX_KEY_LENGTH, Request } from './constants.js';
import type { Driver } from './driver.js';
import { readAddressList } from './spy.js';
import { keyOf } from './values.js';

const MAX_PEERS = 64;

/** `struct iw_encode_ext`. */
const EXTENDED_KEY = { flags: 0, address: 20, algorithm: 36, length: 38, key: 40 } as const;

export function legacyDriver(driver: Driver, range: () => LegacyRange): LegacyDriver {
  return {
    range: async () => range(),

    async peers() {
      // The flags say whether the qualities mean anything.
      const { entries, flags } = readAddressList(driver, Request.getPeers, 'list the peers', MAX_PEERS);
      return entries.map(({ address, quality }) => ({ address, quality: flags ? quality : null }));
    },

    async authParameter(index) {
      const reply = driver.inline(Request.getAuthParameter, 'read a WPA parameter', (union) =>
        union.writeParameter({ flags: index }),
      );
      return reply.parameter().value;
    },

    async extendedKey(index) {
      const buffer = Buffer.alloc(EXTENDED_KEY.key + MAX_KEY_LENGTH);
      const { data, flags } = driver.point(Request.getExtendedKey, 'read a WPA key', buffer, {
        flags: index,
      });
      return {
        key: keyOf(data.slice(EXTENDED_KEY.key, data.unsigned(EXTENDED_KEY.length, 2)).bytes, flags),
        address: data.address(EXTENDED_KEY.address),
        algorithm: data.unsigned(EXTENDED_KEY.algorithm, 2),
        flags: data.unsigned(EXTENDED_KEY.flags, 4),
      };
    },

    genericElements: async () =>
      driver.bytes(Request.getGenericElements, 'read the generic element', MAX_ELEMENTS_LENGTH).bytes,

    commit: async () => void driver.inline(Request.commit, 'commit the settings'),
  };
}
