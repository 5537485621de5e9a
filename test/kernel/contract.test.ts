import path from 'node:path';
import { build } from 'esbuild';
import { beforeAll, describe, expect, test } from 'vitest';
import { PACKAGE_ROOT } from '../../src/common/package-root.js';
import { CONTRACT } from '../contract/wireless-device.js';
import { guest } from './vm/guest.js';

beforeAll(() =>
  build({
    entryPoints: [path.join(PACKAGE_ROOT, 'test/contract/run-in-guest.ts')],
    outfile: path.join(guest.outFolder, 'contract.mjs'),
    bundle: true,
    platform: 'node',
    format: 'esm',
    define: { 'import.meta.dirname': JSON.stringify(path.join(PACKAGE_ROOT, 'dist', 'bin')) },
  }),
);

describe.each(['nl80211', 'wext'])('the WirelessDevice contract on %s', (backend) => {
  let outcomes;

  beforeAll(async () => {
    await guest.reset();
    const lines = await guest.must(`
      country DM # few channels, so that scans are short
      ap wlan1 ssid=cafe hw_mode=g channel=6
      ap wlan2 ssid=legacy hw_mode=g channel=11 wep_default_key=0 wep_key0=0102030405
      ip link set wlan0 up
      IWKIT_BACKEND=${backend} node $OUT/contract.mjs wlan0`);
    outcomes = lines
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
  });

  test.each(Object.keys(CONTRACT))('%s', (name) => {
    expect(outcomes.find((outcome) => outcome.name === name)).toEqual({ backend, name, outcome: 'holds' });
  });
});
