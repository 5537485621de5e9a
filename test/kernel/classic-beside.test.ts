/** Our commands beside the originals on one kernel. Signal and power are compared too. */
import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { build } from 'esbuild';
import { beforeAll, expect, test } from 'vitest';
import { programPath } from '../../src/common/package-root.js';
import { steadyNow } from './classic/steady.js';
import { guest } from './vm/guest.js';

const ACCESS_POINT = '02:00:00:00:02:00';

beforeAll(async () => {
  await build({
    entryPoints: [path.join(import.meta.dirname, 'classic', 'side-by-side.ts')],
    outfile: path.join(guest.outFolder, 'side-by-side.cjs'),
    bundle: true,
    platform: 'node',
    define: { 'import.meta.dirname': JSON.stringify(path.dirname(programPath('iwconfig'))) },
  });
  await guest.reset({ radios: 4 });
  await guest.must(`country CN
    ap wlan2 ssid=cafe hw_mode=g channel=6 ieee80211n=1 wmm_enabled=1
    ap wlan3 ssid2=436166c3a9ff22 hw_mode=a channel=36 wpa=3 wpa_passphrase=correcthorse wpa_pairwise='TKIP CCMP' rsn_preauth=1`);
});

/** `calls` is a call to a line, or several between bars; side-by-side.ts says what `@` is. */
async function expectAlike(calls, prefix = '') {
  writeFileSync(path.join(guest.outFolder, 'calls.json'), JSON.stringify(calls.trim().split(/\s*[\n|]\s*/)));
  const output = await guest.must(
    `install -m 644 $OUT/{side-by-side.cjs,calls.json} /run; ${prefix} node /run/side-by-side.cjs /run/calls.json`,
  );
  for (const { ours, original } of JSON.parse(output)) expect.soft(steadyNow(ours)).toBe(steadyNow(original));
}

/** `iwlist txpower` is missing: the original sends flags that it never set, and loses a line at random. */
const readings = (name) => `
  iwconfig ${name} | iwspy ${name} | iwpriv ${name} | iwpriv ${name} -a
  ${'freq rate keys power retry peers event auth wpakeys genie modulation'.replace(/\w+/g, `iwlist ${name} $& |`)} iwlist ${name} scan last
  ${'-r -s -a -f -fr -c -cs -m -mr -p -ps'.replace(/\S+/g, `iwgetid ${name} $& |`)} iwgetid ${name}`;

/** Makes each change, and then shows the card. */
const changes = (text) =>
  text
    .trim()
    .split(/\s*[\n|]\s*/)
    .map((change) => `iwconfig @ ${change}\niwconfig @`)
    .join('\n');

const withoutSpy = (calls) => calls.replace(/iwspy \S+ \|/g, '');

test('cards that are down, access points, and what is no card', async () => {
  await expectAlike(`
    ${withoutSpy(readings('wlan0') + readings('wlan2'))} ${readings('lo')} ${readings('nope')}
    iwconfig | iwconfig --version | iwlist retry | iwgetid | iwpriv | iwlist wlan0 scan
    iwconfig lo essid x | iwconfig nope essid x | iwconfig nope essid on | iwconfig nope ap ${ACCESS_POINT} | iwconfig lo ap ${ACCESS_POINT}
    iwconfig wlan0 ap localhost | iwconfig wlan2 essid x | iwconfig wlan2 channel 1 | iwconfig wlan2 power on | iwconfig wlan2 key off`);
});

test('settings on a link that is down', async () => {
  await expectAlike(`
    ${changes(`
      essid caf\\xC3\\xA9 | essid on | essid -- off | essid any | channel 11 | freq 2.412G | freq fixed | channel 14 | channel 2412
      channel auto | channel 0 | freq 5.18G | freq 5G | ap ${ACCESS_POINT} | ap off | ap any
      rts 0 | rts 2347 | rts fixed | rts auto | rts -5 | frag 255 | frag 257 | frag fixed | frag off
      retry 0 | retry 255 | retry 256 | retry short 3 | retry long 3 | retry min 9 | retry lifetime 5
      power on | power off | power all | power 2 | power period 2 | power unicast | power saving 1 | power off
      nwid 1 | nwid on | sens 1 | nick me | commit | modu 11g | modu fixed | mode repeater | mode auto | mode secondary`)}
    ${changes(`key s:hello | key s:thirteen_byte [3] | key [3] | key [2] | key [5] 0102030405 | key 010203 | key on | key off [1] | key off [3] | key off`).replaceAll('\niwconfig @\n', '\niwconfig @\niwlist @ keys\n')}
    ${changes('mode monitor | essid x | key off | channel 3 | power on | mode ad-hoc | channel 1 | essid cell | ap 02:01:02:03:04:05 | ap ff:00:00:00:00:01 | essid off | mode managed')}`);
});

test('settings on a link that is up', async () => {
  await guest.must('ip link set wlan0 up; ip link set wlan1 up');
  await expectAlike(
    changes(`
      txpower 10 | txpower 30mW | txpower 5 auto | txpower -1 | txpower fixed | txpower on | txpower auto
      rate 11M | rate 54M auto | rate 7M | rate fixed | rate auto | power on | power off | mode monitor | mode managed`),
  );
});

test('a link that has joined, for root and for another user', async () => {
  await guest.must(`iw wlan0 scan >/dev/null; iw wlan0 connect cafe; within 30 linked wlan0 cafe
    ip address add 192.0.2.2/24 dev wlan0; ip neighbour add 192.0.2.1 lladdr ${ACCESS_POINT} dev wlan0`);
  const calls = `${withoutSpy(readings('wlan0'))} | iwgetid | iwgetid -r | iwconfig wlan0 ap 192.0.2.9`;
  await expectAlike(calls);
  await expectAlike(calls, 'IWKIT_BACKEND=wext');
  await expectAlike(
    `${calls} | iwlist wlan0 scan | iwlist wlan0 scan essid cafe
    ${'essid x,mode ad-hoc,channel 1,key off,key on,rts 5,txpower 5,txpower off,power on,rate auto,retry 3,sens 1,commit'.replace(/([^,]+),?/g, 'iwconfig wlan0 $1 |')} iwconfig wlan0`,
    'as_nobody',
  );
});

test('iwevent reports the same scans, joins and leaves', async () => {
  const heard = await guest.must(`cd $TMPDIR
    iw wlan0 disconnect; within 10 unlinked wlan0
    /sbin/iwevent >original 2>original.err & original=$!
    iwevent >ours 2>ours.err & ours=$!
    within 30 grep Waiting ours.err
    iw wlan0 scan freq 2437 >/dev/null
    real iwconfig wlan0 channel 6 key s:hello key off essid cafe; within 30 linked wlan0 cafe
    real iwconfig wlan0 essid off; within 10 unlinked wlan0
    iw phy phy1 interface add late0 type managed addr 02:00:00:00:09:00; sleep 2
    ip link set late0 up; iw late0 scan freq 2437 >/dev/null
    within 10 grep late0 ours; kill $original $ours
    cat original.err original; echo ==; cat ours.err ours`);
  // A change and its effect reach us by two sockets, so their order is not compared.
  // The original cuts elements at 127 digits.
  const [original, ours] = heard.split('==\n').map((text) =>
    text
      .replace(/^[\d:.]{15}|(?<=IEs:.{127}).+/gm, '')
      .split('\n')
      .sort(),
  );
  expect(original).toContain(`   wlan0    New Access Point/Cell address:${ACCESS_POINT}`);
  expect(ours).toEqual(original);
});
