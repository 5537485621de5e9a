import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { scanCapture } from '../../src/capture/scan-capture.js';
import { channelNumber } from '../../src/ieee80211/channel.js';
import { ElementId, findElement, parseElements } from '../../src/ieee80211/elements.js';
import { needShared } from '../support/needs.js';
import { pcap, pcapng, radiotap } from './containers.js';
import { StagedNetwork, datagram } from './staged-network.js';

const ssidOf = (cell) => findElement(parseElements(cell.elements), ElementId.ssid)?.body ?? Buffer.alloc(0);

test('finds exactly the networks of each reference capture', async (context) => {
  const manifest = JSON.parse(readFileSync(needShared(context, 'captures', 'manifest.json'), 'utf8'));
  for (const { file, networks } of manifest.filter((entry) => entry.networks)) {
    const { cells, warnings } = await scanCapture(needShared(context, 'captures', file));
    const found = cells.map((cell) => ({
      bssid: cell.bssid,
      ssid_hex: ssidOf(cell).toString('hex'),
      channel: channelNumber(cell.frequencyMhz),
    }));
    expect.soft({ file, found, warnings }).toEqual({ file, found: networks, warnings: [] });
  }
});

const home = new StagedNetwork();

test('gives the signal, and ages that count back from the last frame of any kind', async () => {
  const ng = pcapng();
  const frames = [home.beacon(), new StagedNetwork({ number: 2 }).beacon(), home.group.send(datagram(1))];
  const blocks = frames.map((frame, n) => ng.packet(radiotap(frame), { ticks: BigInt(n) * 60_000_000n }));
  const { cells } = await scanCapture(Buffer.concat([ng.section(), ng.interface(127), ...blocks]));
  expect(cells).toMatchObject([
    { ageMs: 60_000 },
    { bssid: home.bssid, ageMs: 120_000, frequencyMhz: 2437, signalDbm: -50, noiseDbm: -92 },
  ]);
});

test('a probe response names a hidden network', async () => {
  const hidden = home.beacon({ ssid: Buffer.alloc(0) });
  const { cells } = await scanCapture(pcap([hidden, home.beacon({ type: 'probe-response' }), hidden]));
  expect(cells.map(ssidOf).map(String)).toEqual(['home']);
});

test('a beacon that the snap length cut is listed, with a warning', async () => {
  const { cells, warnings } = await scanCapture(pcap([home.beacon()], { snapLength: 50 }));
  expect([cells.length, warnings]).toEqual([1, [expect.stringMatching(/snap length cut 1 beacon/)]]);
});
