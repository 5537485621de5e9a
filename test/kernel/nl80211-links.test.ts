import { beforeAll, describe, expect, test } from 'vitest';
import { guest } from './vm/guest.js';

const WEP = 'hw_mode=g channel=11 wep_default_key=0 wep_key0=0102030405';

describe('on Wi-Fi 7 cards, which have no Wireless Extensions', () => {
  beforeAll(async () => {
    await guest.reset({ radios: 4, mlo: true });
    await guest.must('country CN && isolate phy1 far && isolate phy3 field');
  });

  test("ifupdown's hook joins a shared-key WEP network at link-up, and the service then leaves", async () => {
    const shown = await guest.must(`
      ip netns exec far bash -c 'ap wlan1 ssid=legacy ${WEP} auth_algs=2 && ip address add 10.0.0.1/24 dev wlan1'
      printf '%s\\n' 'iface wlan0 inet static' 'address 10.0.0.2/24' \\
        'wireless-key 0102-0304-05' 'wireless-channel 11' 'wireless-essid legacy' >/run/interfaces
      # The hook calls it by this path.
      printf '#!/bin/sh\\nexec %s "$@"\\n' "$(command -v iwconfig)" >/run/iwconfig && chmod +x /run/iwconfig
      unshare --mount sh -c 'mount --bind /run/iwconfig /sbin/iwconfig && ifup -i /run/interfaces wlan0'
      # A link-up makes one attempt, and a busy guest's hostapd can miss the kernel's 300 ms for answering it.
      within 8 linked wlan0 legacy || { ip link set wlan0 down && ip link set wlan0 up; }
      within 20 linked wlan0 legacy
      within 10 ping -c1 -W1 -s1472 10.0.0.1
      within 10 bash -c '! ls /run/iwkit/service-*'
      iwconfig wlan0`);
    expect(shown).toMatch(/ESSID:"legacy".*Access Point: 02:00:00:00:01:00.*Encryption key:0102-0304-05/s);
  });

  test('a link that ends takes the ESSID along, and leaves the channel and the key', async () => {
    const shown = await guest.must('ip link set wlan0 down && iwconfig wlan0');
    expect(shown).toMatch(/ESSID:off\/any.*Frequency:2.462 GHz.*Encryption key:0102-0304-05/s);
  });

  test('an ad-hoc cell carries WEP traffic, and is joined again at each link-up', async () => {
    await guest.must(`
      cell='mode ad-hoc key s:hello channel 3 ap 02:11:22:33:44:55 essid field'
      ip netns exec field bash -c "iwconfig wlan3 $cell && ip address add 10.1.0.1/24 dev wlan3 && ip link set wlan3 up" &
      iwconfig wlan2 $cell && ip address add 10.1.0.2/24 dev wlan2
      wait $!
      for round in 1 2; do
        ip link set wlan2 up
        within 20 linked wlan2 field
        within 20 ping -c1 -W1 -s1472 10.1.0.1
        ip link set wlan2 down
      done`);
  });

  test('the settings die with the interface, and the service with the last of them', async () => {
    const { stdout } = await guest.run(`
      iw wlan2 del && iw phy2 interface add wlan2 type ibss
      ip netns exec field iw wlan3 del
      within 10 bash -c '! ls /run/iwkit/service-*' && iwconfig wlan2`);
    expect(stdout).toMatch(/ESSID:off\/any.*Cell: Not-Associated.*Encryption key:off/s);
  });
});

describe('on ordinary cards', () => {
  beforeAll(async () => {
    await guest.reset({ radios: 4 });
    await guest.must(`
      country CN
      ap wlan1 ssid=cafe hw_mode=g channel=6
      ip link set wlan0 up
      iwconfig wlan0 key [2] 0102030405 key [2] off channel 6 essid cafe
      within 20 linked wlan0 cafe`);
  });

  test.each([
    ['3', 'Link Quality=63/70  Signal level=-47 dBm'],
    ['100mW', 'Link Quality=70/70  Signal level=-30 dBm'],
  ])(
    'with the access point at txpower %s, signal and power are those of the original',
    async (power, quality) => {
      const shown = await guest.must(`
      iwconfig wlan1 txpower ${power}
      within 10 bash -c 'iw wlan0 link | grep "signal: ${/-\d+/.exec(quality)} dBm"'
      real iwconfig 2>/dev/null && iwconfig 2>/dev/null`);
      const values = shown.match(/Tx-Power=\S+ dBm|Link Quality.*dBm/g);
      expect(values.slice(values.length / 2)).toEqual(values.slice(0, values.length / 2));
      expect(values).toContain(quality);
    },
  );

  test('none of this uses an ioctl of Wireless Extensions', async () => {
    const calls = await guest.must('strace -e trace=ioctl,sendto iwconfig wlan0 2>&1');
    expect(calls).toContain('sendto');
    expect(calls).not.toMatch(/SIOC[GS]IW/);
  });

  test('another user sees status and statistics, but no key, and changes nothing', async () => {
    const { stdout, stderr } = await guest.run(`
      iwconfig wlan3 key s:hello channel 3
      as_nobody iwconfig
      as_nobody iwconfig wlan3 mode master
      as_nobody cat /run/iwkit/remembered/*.keys.json`);
    expect(stdout).toMatch(/ESSID:"cafe".*Signal level=-30 dBm.*wlan3.*Frequency:2.422 GHz/s);
    expect(stdout).not.toMatch(/Encryption|68656c/);
    expect(stderr).toContain('SET failed on device wlan3 ; Operation not permitted.');
    expect(stderr).toContain('Permission denied');
  });

  test("a supplicant's link is refused as by the original, and stays up", async () => {
    const { stdout, stderr } = await guest.run(`
      printf 'network={\\nssid="cafe"\\nkey_mgmt=NONE\\nscan_freq=2437\\n}\\n' >/run/supplicant.conf
      wpa_supplicant -B -i wlan2 -c /run/supplicant.conf >/dev/null
      within 20 linked wlan2 cafe
      real iwconfig wlan2 essid other
      iwconfig wlan2 essid off essid other
      iw wlan2 link`);
    expect(stderr.match(/SET failed on device wlan2 ; Operation already in progress/g)).toHaveLength(2);
    expect(stdout).toMatch(/^Connected to 02:00:00:00:01:00/);
  });

  test('commands at once lose no setting, and one killed as it writes leaves them whole', async () => {
    const keys = await guest.must(`
      for slot in 2 3 4; do iwconfig wlan3 key [$slot] s:key-$slot & done; wait
      strace -o /dev/null -e inject=rename,renameat,renameat2:signal=KILL iwconfig wlan3 key [1] s:never || true
      ls /run/iwkit/remembered/*.new >/dev/null
      iwconfig wlan3 key [4]
      ls /run/iwkit/remembered
      iwlist wlan3 keys`);
    expect(keys).not.toContain('.new');
    expect(keys.match(/(?<=\[\d\]: )\S+/g)).toEqual([
      '6865-6C6C-6F',
      '6B65-792D-32',
      '6B65-792D-33',
      '6B65-792D-34',
    ]);
    expect(keys).toContain('Current Transmit Key: [4]');
  });
});
