import { beforeAll, expect, test } from 'vitest';
import { PEEK, SERVICE, join, pings, setUpLab, settled, startNetworks } from './join-lab.js';
import { guest } from './vm/guest.js';

const SSIDS = ['wpa2', 'hunting', 'open', 'enterprise', 'full', 'wpa'];
const failure = (code, words) => ({ status: 1, error: { code, message: expect.stringContaining(words) } });

/** A join that takes four seconds to fail, and `fault` in the middle of it. */
const duringJoin = (fault) =>
  join('wpa --passphrase-file /run/wrong', `${PEEK}; (within 30 linked wlan0 $'wpa\\n' && ${fault}) &`);

beforeAll(() => setUpLab(SSIDS));

test('a network out of reach leaves an interface down that was down', async () => {
  expect(await join('nowhere --passphrase-file /run/right --timeout 60', '')).toMatchObject(
    failure('network-not-found', 'not found'),
  );
  expect(await guest.must('cat /sys/class/net/wlan0/operstate; ip -br link show wlan0')).not.toMatch(
    /[<,]UP/,
  );
});

test('what a scan can show is refused without touching the link', async () => {
  expect(await join('wpa2 --passphrase-file /run/right')).toMatchObject({ status: 0 });
  const losses = await guest.must('cat /sys/class/net/wlan0/carrier_down_count');
  expect(await join('wpa --passphrase-file -', `${PEEK}; echo short |`)).toMatchObject(
    failure('invalid-passphrase', '8 to 63'),
  );
  expect(await join('open --passphrase-file /run/right')).toMatchObject(
    failure('unsupported-security', 'is an open network'),
  );
  const enterprise = await join('enterprise --passphrase-file /run/right');
  expect(enterprise).toMatchObject(failure('unsupported-security', '802.1X'));
  expect(enterprise.error.hint).toContain('wpa_supplicant or iwd');
  expect(await guest.must('cat /sys/class/net/wlan0/carrier_down_count')).toBe(losses);
});

test.each([
  ['wpa --passphrase-file /run/wrong', 'wrong-passphrase', 'Wrong passphrase'],
  ['hunting --passphrase-file /run/wrong', 'wrong-passphrase', 'Wrong passphrase'],
  ['full --passphrase-file /run/right', 'join-refused', 'no room'],
])('after join %s the card is back on its network', async (args, code, words) => {
  expect(await join(args)).toMatchObject(failure(code, words));
  await guest.must(`linked wlan0 wpa2; ${pings('wpa2')}`);
});

test('the card joins again when the access point has come back', async () => {
  await guest.must(`
    kill $(cat /run/wpa2.pid)
    within 10 test ! -e /run/wpa2.pid
    within 10 unlinked wlan0
    ${startNetworks(SSIDS)}
    ${settled('wpa2')}
    ${pings('wpa2')}`);
});

test('a killed service ends the join with an error, and leaves the card free', async () => {
  expect(await duringJoin(`kill -KILL ${SERVICE}`)).toMatchObject(
    failure('service-failed', 'service has stopped'),
  );
  await guest.must('within 3 unlinked wlan0');
});

test('a radio that is blocked in mid-join, or before, says so', async () => {
  const block = (value) => `echo ${value} >/sys/class/ieee80211/phy0/rfkill*/soft`;
  expect(await duringJoin(block(1))).toMatchObject(failure('radio-blocked', 'blocked'));
  expect(await join('wpa2 --passphrase-file /run/right', '')).toMatchObject(
    failure('radio-blocked', 'blocked'),
  );
  await guest.must(block(0));
});

test('a card that wpa_supplicant holds is left alone, even if it is on no network', async () => {
  await guest.must(`${PEEK}; wpa_supplicant -B -i wlan0 -C /run/wpa_supplicant -P /run/supplicant.pid`);
  expect(await join('wpa2 --passphrase-file /run/right', '')).toMatchObject(
    failure('device-busy', 'held by wpa_supplicant'),
  );
  await guest.must('kill $(cat /run/supplicant.pid); within 10 test ! -e /run/supplicant.pid');
});

test('the next join works, and a card that is unplugged in mid-join is reported as gone', async () => {
  expect(await join('wpa2 --passphrase-file /run/right')).toMatchObject({ status: 0 });
  expect(await duringJoin('iw wlan0 del')).toMatchObject(failure('device-gone', 'wlan0'));
  await guest.must(`within 15 bash -c '! ls /run/iwkit/service-*/*.sock'`);
  expect(await guest.must('cat /run/iwkit/*.log')).not.toMatch(/horse|TypeError|undefined/);
});
