import fc from 'fast-check';
import { expect, test } from 'vitest';
import { VirtualClock } from '../../src/common/virtual-clock.js';

test('timers fire at their time, those of one time in the order of setting, and cancelled ones never', () => {
  fc.assert(
    fc.property(
      fc.array(fc.record({ delayMs: fc.nat(20), cancelled: fc.boolean() }), { size: 'medium' }),
      (timers) => {
        const clock = new VirtualClock();
        const fired = [];
        timers.forEach(({ delayMs, cancelled }, index) => {
          const timer = clock.after(delayMs, () => fired.push([clock.nowMs(), index]));
          if (cancelled) timer.cancel();
        });
        clock.advance(15);
        const due = timers.flatMap(({ delayMs, cancelled }, index) =>
          cancelled || delayMs > 15 ? [] : [[delayMs, index]],
        );
        expect(fired).toEqual(due.sort(([one], [other]) => one - other));
        expect(clock.nowMs()).toBe(15);
      },
    ),
  );
});
