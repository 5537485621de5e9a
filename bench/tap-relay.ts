/** The peer of tap-throughput.ts: copies packets between two TAP devices, and does nothing else. */
import { PacketBatch } from '../src/native/packet-batch.js';
import { Tap } from '../src/native/tap.js';

const [one, other] = process.argv.slice(2).map((name) => Tap.create(name));
const batch = new PacketBatch(2048);

function relay(from: Tap, to: Tap): void {
  from.listen({ onPackets: () => to.write(batch.all()), onError: console.error }, batch);
}

relay(one, other);
relay(other, one);
console.log('ready');
