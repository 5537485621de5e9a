/** The peer of tap-throughput.ts: copies packets between two TAP devices, and does nothing else. */
import { PacketBatch } from '../src/native/packet-batch.js';
import { Tap } from '../src/native/tap.js';

const [one, other] = process.argv.slice(2).map((name) => Tap.create(name));
const batch = new PacketBatch(2048);

function relay(from: Tap, to: Tap): void {
  const onPackets = (): number =>
    to.write(Array.from({ length: batch.count }, (_, index) => batch.packet(index)));
  from.listen({ onPackets, onError: console.error }, batch);
}

relay(one, other);
relay(other, one);
console.log('ready');
