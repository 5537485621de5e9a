import { expect, test } from 'vitest';
import { World, numbered } from '../support/world.js';

test.each(['softmac', 'halfmac', 'fullmac'])(
  'what a full %s queue drops leaves no gap to wait for',
  (kind) => {
    const world = new World();
    const { ap, sta } = world.pair({}, { station: { kind } });
    world.talk(ap, sta);
    world.clock.advance(500);
    const before = ap.packets.length;

    for (const packet of numbered(sta, ap, 520)) sta.stack.send([packet]);
    expect(sta.stack.statistics().txDrops).toEqual({ 'queue-full': 8 });
    world.clock.advance(500);
    expect(ap.packets.length - before).toBe(512);

    sta.stack.send(numbered(sta, ap, 1));
    world.clock.advance(5);
    expect(ap.packets.length - before).toBe(513);
  },
);
