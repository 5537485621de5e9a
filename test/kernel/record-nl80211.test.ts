// Makes the recording that the unit tests of the nl80211 backend replay:
//   RECORD=1 npm run test:kernel -- record-nl80211
import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { PACKAGE_ROOT } from '../../src/common/package-root.js';
import { guest } from './vm/guest.js';

test.runIf(process.env.RECORD)('records what a kernel answers for a card in each mode', async () => {
  await build({
    entryPoints: [path.join(PACKAGE_ROOT, 'test/nl80211/recorder.ts')],
    outfile: path.join(guest.outFolder, 'recorder.cjs'),
    bundle: true,
    platform: 'node',
    define: { 'import.meta.dirname': JSON.stringify(path.join(PACKAGE_ROOT, 'dist/bin')) },
  });
  await guest.reset({ radios: 5, parameters: 'support_p2p_device=1' });
  await guest.must(`
    country US
    iw phy phy0 interface add p2p type __p2pdev
    ap wlan1 ssid=cafe hw_mode=g channel=6
    iw wlan3 set type monitor && ip link set wlan3 up && iw wlan3 set channel 36
    iw wlan4 set type ibss && ip link set wlan4 up
    iw wlan4 ibss join field 2422 fixed-freq 02:11:22:33:44:55 && within 20 linked wlan4 field
    ip link set wlan0 up
    node $OUT/recorder.cjs $OUT/recording.json '
      iw wlan0 scan freq 2422 2437 >/dev/null
      iw wlan0 connect -w absent 2437 >/dev/null
      iw wlan0 connect -w cafe 2437 >/dev/null && iw wlan0 disconnect
      iw wlan0 connect -w cafe 2437 >/dev/null'`);

  const recording = readFileSync(path.join(guest.outFolder, 'recording.json'));
  expect(JSON.parse(recording.toString()).events).not.toEqual([]);
  writeFileSync(path.join(PACKAGE_ROOT, 'test/nl80211/recording.json.gz'), gzipSync(recording, { level: 9 }));
});
