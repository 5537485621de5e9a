import { expect, test } from 'vitest';
import { ScanList } from '../../../src/stack/mlme/scan-list.js';
import { hex } from '../../support/bytes.js';

const LAB = '0003 6c6162';
const address = (number) => `02:00:00:00:00:${number.toString(16).padStart(2, '0')}`;

function hear(list, number, elements, { nowMs = 0, frequencyMhz = 2412, signalDbm = -50 } = {}) {
  const frame = {
    type: 'beacon',
    bssid: address(number),
    timestampUs: 1n,
    beaconIntervalTu: 100,
    capability: 1,
    elements: hex(elements),
  };
  list.update(frame, { nowMs, frequencyMhz, signalDbm, noiseDbm: null });
  frame.elements.fill(0);
}

test('a network is a BSSID, a channel and a name', () => {
  const list = new ScanList();
  hear(list, 1, LAB);
  hear(list, 1, LAB, { signalDbm: -60 });
  expect(list.list(0)).toMatchObject([{ signalDbm: -60, elements: hex(LAB) }]);
  hear(list, 1, LAB, { frequencyMhz: 2437 });
  hear(list, 1, '0001 78');
  hear(list, 2, LAB);
  expect(list.list(0)).toHaveLength(4);
});

test.each(['0000', '0003 000000', ''])(
  'the nameless beacon "%s" and its probe response are one network',
  (hidden) => {
    const list = new ScanList();
    hear(list, 1, hidden);
    expect(list.list(0)).toMatchObject([{ elements: hex(hidden) }]);
    hear(list, 1, LAB);
    hear(list, 1, hidden, { nowMs: 60_000, signalDbm: -70 });
    expect(list.list(60_000)).toMatchObject([{ elements: hex(LAB), signalDbm: -70, ageMs: 0 }]);
  },
);

test.each([
  [2417, '0301 01', 2412],
  [null, '0301 06', 2437],
  [null, '3d01 24', 5180],
  [5955, '3d01 01', 5955],
  [null, '', null],
])('heard at %s MHz with "%s", it is at %s', (frequencyMhz, element, expected) => {
  const list = new ScanList();
  hear(list, 1, LAB + element, { frequencyMhz });
  expect(list.list(0)[0].frequencyMhz).toBe(expected);
});

test('after 15 s of silence only the joined network is listed', () => {
  const list = new ScanList();
  for (const number of [1, 2]) hear(list, number, LAB);
  expect(list.list(15_000)).toHaveLength(2);
  expect(list.list(15_001, address(1))).toMatchObject([{ bssid: address(1), joined: true, ageMs: 15_001 }]);
});

test('a full list loses the network that has been silent longest', () => {
  const list = new ScanList({ maxNetworks: 3 });
  for (const number of [1, 2, 3, 1, 4, 3, 5, 6, 3, 7]) hear(list, number, LAB);
  expect(list.list(0).map(({ bssid }) => bssid)).toEqual([7, 3, 6].map(address));
  for (let name = 16; name < 99; name++) hear(list, 7, `0001 ${name}`);
  expect(list.list(0)).toHaveLength(2 + 8);
});
