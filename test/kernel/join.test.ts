// Each test joins its network while the card is still on that of the test before.
import { beforeAll, describe, expect, test } from 'vitest';
import { CARD, PEEK, hostapd, join, pings, rekeys, setUpLab, settled } from './join-lab.js';
import { guest } from './vm/guest.js';

async function expectJoin(ssid, security, before) {
  expect(await join(`${ssid} --passphrase-file /run/right`, before)).toMatchObject({
    status: 0,
    ssid,
    security,
    channel: 6,
  });
  await guest.must(`${pings(ssid)}; ${rekeys(ssid)}`);
}

describe('an ordinary card and hostapd', () => {
  beforeAll(() =>
    setUpLab(['wpa2', 'wpa', 'mixed', 'gcmp', 'hashing', 'hunting', 'transition', 'open', 'wep']),
  );

  test('WPA2, from an interface that is down and has seen nothing', () => expectJoin('wpa2', 'WPA2', ''));

  test.each([
    ['WPA with TKIP', 'wpa', 'WPA'],
    ['CCMP with a TKIP group key', 'mixed', 'WPA2'],
    ['GCMP-256 and PSK-SHA256 on a hidden network', 'gcmp', 'WPA2'],
    ['WPA3 by hash-to-element, with a token', 'hashing', 'WPA3'],
    ['WPA3 by hunting-and-pecking, with a token', 'hunting', 'WPA3'],
    ['WPA3 in transition mode', 'transition', 'WPA3'],
  ])('%s', (_, ssid, security) => expectJoin(ssid, security));

  test('a protected link outlasts a deauthentication in the clear, and ends once the access point has forgotten it', async () => {
    const losses = 'cat /sys/class/net/wlan0/carrier_down_count';
    const before = Number(await guest.must(losses));
    // With test=0 hostapd sends the frame unprotected, and keeps the station.
    const deauthenticate = hostapd('transition', `raw DEAUTHENTICATE ${CARD} test=0 reason=7`);
    expect(
      Number(await guest.must(`${deauthenticate} >/dev/null; sleep 1.5; ${pings('transition')}; ${losses}`)),
    ).toBe(before);

    const rejoin = `
      ${hostapd('transition', `raw DEAUTHENTICATE ${CARD} tx=0`)} >/dev/null
      ${deauthenticate} >/dev/null
      ${settled('transition')}
      ${pings('transition')}`;
    expect(Number(await guest.must(`${rejoin}; ${losses}`))).toBe(before + 1);
  });

  test('the way of FullMAC cards: connect, and EAPOL on a packet socket', () =>
    expectJoin('wpa2', 'WPA2', `${PEEK}; IWKIT_JOIN_WITHOUT=authenticate,control-port`));

  test('status names our supplicant, and no other user can read the passphrase', async () => {
    const [{ work }] = JSON.parse(await guest.must('iwkit status wlan0 --json')).interfaces;
    expect(work).toMatchObject({ mlme: 'kernel', handshake: 'software' });
    const traces = await guest.run(`grep -rlas 'correct[h]orse' /run/iwkit /proc/[0-9]*/cmdline`);
    expect(traces.stdout).toBe('');
  });

  test('WEP with shared-key authentication, and open', async () => {
    expect(await join('wep --passphrase-file -', `${PEEK}; echo 01:02:03:04:05 |`)).toMatchObject({
      status: 0,
      security: 'WEP',
    });
    await guest.must(pings('wep'));
    expect(await join('open')).toMatchObject({ status: 0, security: 'open' });
    await guest.must(pings('open'));
  });

  test('iwconfig key p: joins at link-up; leave forgets the passphrase, and the service ends', async () => {
    await guest.must(`
      ip link set wlan0 down
      iwconfig wlan0 key p:correcthorse essid hashing channel 6
      ip link set wlan0 up
      ${settled('hashing')}
      ${pings('hashing')}`);
    expect(await guest.must('iwkit leave wlan0; unlinked wlan0')).toBe('wlan0 left "hashing"\n');
    await guest.must(`
      ${PEEK}
      iwconfig wlan0 essid open
      within 10 linked wlan0 open
      within 15 bash -c '! ls /run/iwkit/service-*/*.sock'`);
  });
});

describe('a Wi-Fi 7 card', () => {
  beforeAll(() => setUpLab(['wpa', 'wpa2', 'hashing'], { mlo: true }));

  test.each([
    ['wpa', 'WPA'],
    ['wpa2', 'WPA2'],
    ['hashing', 'WPA3'],
  ])('joins %s', (ssid, security) => expectJoin(ssid, security));
});
