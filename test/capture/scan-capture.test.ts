import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { scanCapture } from '../../src/capture/scan-capture.js';
import { channelNumber } from '../../src/ieee80211/channel.js';
import { ElementId, findElement, parseElements } from '../../src/ieee80211/elements.js';
import { needShared } from '../support/needs.js';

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
