import fc from 'fast-check';
import { expect, test } from 'vitest';
import { buildAction, findChannelSwitch, parseAction } from '../../../src/ieee80211/action-frame.js';
import { findCountry } from '../../../src/ieee80211/country-element.js';
import { parseElements } from '../../../src/ieee80211/elements.js';
import { findHtCapabilities } from '../../../src/ieee80211/ht-elements.js';
import { buildManagementFrame, parseManagementFrame } from '../../../src/ieee80211/management-frame.js';
import { findRateSet } from '../../../src/ieee80211/rates.js';
import { findComebackMs } from '../../../src/ieee80211/timeout-element.js';
import { findWmm } from '../../../src/ieee80211/wmm-element.js';
import { mutationsOf } from '../../support/mutations.js';
import { SECURITIES, World, credentials, numbered } from '../../support/world.js';

/** As 64 hex digits, so that no run spends its time on deriving it. */
const PSK = Buffer.from('5a'.repeat(32));
const FREQUENCY = { frequencyMhz: 2437 };

function infrastructure(security) {
  return (world) => {
    const [ap, sta] = [world.accessPoint({ security, powerConstraintDb: 3 }), world.node()];
    sta.stack.start({ mode: 'managed', network: { ssid: ap.role.ssid, ...credentials(security) } });
    return [ap, sta];
  };
}

function adHoc(security) {
  return (world) => {
    const nodes = [world.node(), world.node()];
    for (const { stack } of nodes)
      stack.start({ mode: 'ad-hoc', ssid: Buffer.from('cell'), security, ...FREQUENCY });
    return nodes;
  };
}

const SETTINGS = {
  open: infrastructure(SECURITIES.open),
  'shared-key': infrastructure({ ...SECURITIES.WEP, authentication: 'shared-key' }),
  WPA2: infrastructure({ kind: 'wpa2', passphrase: PSK, protection: 'optional' }),
  'ad-hoc': adHoc(SECURITIES.open),
  'ad-hoc WPA2': adHoc({ kind: 'wpa2', passphrase: PSK }),
};

/** One of each kind of frame that the setting puts on the air in its whole life. */
function samplesOf(start) {
  const world = new World();
  const frames = world.record();
  const [one, other] = start(world);
  while (!world.talk(one, other));
  other.stack.send(numbered(other, one, 40, { length: 2000 }));
  if (one.role) one.stack.switchChannel(2412);
  world.clock.advance(300);
  other.stack.stop();
  world.clock.advance(10);
  const kindOf = ({ bytes }) => `${bytes[0]} ${bytes.length} ${bytes[15]}`;
  const short = frames.filter(({ bytes }) => bytes.length < 400);
  return [...new Map(short.map((frame) => [kindOf(frame), frame.bytes])).values()];
}

test.each(Object.keys(SETTINGS))('no frame makes the machines of %s throw, or keeps them apart', (name) => {
  const samples = samplesOf(SETTINGS[name]);
  const frame = fc.oneof({ weight: 4, arbitrary: mutationsOf(...samples) }, fc.constantFrom(...samples));
  const pauseMs = fc.constantFrom(0, 0, 1, 30, 300);
  // The join falls between the first and the last of these.
  const startMs = fc.constantFrom(0, 160, 2400, 2500);
  fc.assert(
    fc.property(startMs, fc.array(fc.tuple(frame, pauseMs), { maxLength: 12 }), (firstMs, steps) => {
      const world = new World();
      const nodes = SETTINGS[name](world);
      world.clock.advance(firstMs);
      for (const [bytes, waitMs] of steps) {
        for (const node of nodes) node.hear(bytes);
        world.clock.advance(waitMs);
      }
      while (!world.talk(...nodes)) expect(world.clock.nowMs()).toBeLessThan(120_000);
    }),
  );
});

test('no SAE frame makes an access point throw, or ends a protected link', () => {
  const world = new World();
  const frames = world.record();
  const { ap, sta } = world.pair({ security: SECURITIES.WPA3 });
  const samples = frames.filter(({ type }) => /^(auth|assoc)/.test(type)).map(({ bytes }) => bytes);
  fc.assert(
    fc.property(mutationsOf(...samples), (bytes) => {
      for (const node of [ap, sta]) node.hear(bytes);
      world.clock.advance(20);
    }),
  );
  expect([...sta.eventsOf('disconnected'), ...ap.eventsOf('station-left')]).toEqual([]);
  expect(world.talk(ap, sta)).toBe(true);
});

test('whatever is read as a management frame or an action is written back as the same', () => {
  const samples = samplesOf(SETTINGS.open).filter((bytes) => (bytes[0] & 0x0c) === 0);
  fc.assert(
    fc.property(mutationsOf(...samples), (bytes) => {
      const frame = parseManagementFrame(bytes);
      if (typeof frame === 'string') return;
      expect(parseManagementFrame(buildManagementFrame(frame))).toEqual(frame);
      const action = frame.type === 'action' && parseAction(frame.body);
      if (action) expect(parseAction(buildAction(action))).toEqual(action);
      const elements = parseElements(frame.elements ?? bytes);
      for (const find of [
        findCountry,
        findWmm,
        findHtCapabilities,
        findRateSet,
        findChannelSwitch,
        findComebackMs,
      ])
        find(elements);
    }),
  );
});
