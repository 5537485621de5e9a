import { checkMacAddresses } from '../addresses.js';
import { failure } from '../host.js';
import type { Target } from '../target.js';
import { legacyQualityText } from '../text/quality.js';
import { addressText, indent } from '../text/values.js';
import { lines } from './listing.js';

export async function listPeers(target: Target): Promise<number> {
  const peers = await target.ask(() => target.legacy.peers());
  if (peers === null) {
    target.complain("Interface doesn't have a list of Peers/Access-Points");
    return failure();
  }
  if (!checkMacAddresses(target, '\n\n')) return failure(2);

  const range = await target.legacyRange();
  const rows = peers.map(
    ({ address, quality }) =>
      addressText(address) + (quality ? ` : ${legacyQualityText(quality, range)}` : ''),
  );
  const title = peers.length > 0 ? 'Peers/Access-Points in range:' : 'No Peers/Access-Point in range';
  target.host.out(`${target.heading}${title}\n${lines(rows, indent(4))}\n`);
  return 0;
}
