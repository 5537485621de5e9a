import type { SoftInterface } from '../../model/soft-interface.js';
import { LinkType } from '../file/link-type.js';
import { buildRadiotap } from '../radio/radiotap.js';
import type { Feed } from './feed.js';

/** A soft interface in monitor mode, simulated or attached. */
export async function openSoftFeed(device: SoftInterface, signal: AbortSignal): Promise<Feed> {
  const frames = await device.frames({ signal });
  let received = 0;
  let dropped = 0;
  return {
    linkType: LinkType.radiotap,
    async *batches() {
      for await (const { serial, timeUs, rateMbps, bytes, ...radio } of frames) {
        dropped = serial - received++;
        const radiotap = buildRadiotap({ ...radio, rateKbps: rateMbps && rateMbps * 1000 });
        yield [{ timeUs, parts: [radiotap, bytes] }];
      }
    },
    dropped: () => dropped,
    close: () => void frames.return?.(),
  };
}
