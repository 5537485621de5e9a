import { readFileSync } from 'node:fs';
import path from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { parseReport } from '../support/schemas.js';
import { guest } from './vm/guest.js';

const HELPERS = 'source test/kernel/attach-helpers.sh\n';
const sh = (script) => guest.must(HELPERS + script);
const OURS = '020000000000';
const THEIRS = '020000000100';

/** The data frames of a recording, by their transmitter. */
function recordedData(name) {
  const file = readFileSync(path.join(guest.outFolder, `${name}.pcap`));
  const frames = { [OURS]: [], [THEIRS]: [] };
  for (let offset = 24; offset + 16 < file.length; offset += 16 + file.readUInt32LE(offset + 8)) {
    const frame = file.subarray(
      offset + 16 + file.readUInt16LE(offset + 18),
      offset + 16 + file.readUInt32LE(offset + 8),
    );
    if ((frame[0] & 0x4c) === 0x08) frames[frame.toString('hex', 10, 16)]?.push(frame);
  }
  return frames;
}

const wpa = (version, ...lines) => [`wpa=${version}`, 'wpa_passphrase=correcthorse', ...lines];
const ccmp = wpa(2, 'rsn_pairwise=CCMP');
const sae = (method) => [...ccmp, 'wpa_key_mgmt=SAE', 'ieee80211w=2', `sae_pwe=${method}`];
const wep = (algorithms) => ['wep_default_key=0', 'wep_key0=0102030405', `auth_algs=${algorithms}`];

describe('the attached stack', () => {
  beforeAll(async () => {
    await guest.reset({ radios: 2 });
    await sh('attach_beside_peer; there iw phy phy1 set frag 600');
  });

  test.each([
    ['open', 'off', []],
    ['WEP', '0102030405', wep(1)],
    ['WEP-shared-key', '0102030405', wep(2)],
    ['WPA-TKIP', 'p:correcthorse', wpa(1, 'wpa_pairwise=TKIP')],
    ['WPA2-CCMP', 'p:correcthorse', ccmp],
    ['WPA2-CCMP-TKIP', 'p:correcthorse', [...ccmp, 'group_cipher=TKIP']],
    ['WPA2-GCMP-256', 'p:correcthorse', wpa(2, 'rsn_pairwise=GCMP-256', 'group_cipher=GCMP-256')],
    ['WPA3-hunting', 'p:correcthorse', sae(0)],
    ['WPA3-hash', 'p:correcthorse', sae(1)],
  ])('joins hostapd under %s, with fragments both ways', async (ssid, key, lines) => {
    const rekeys = ssid.startsWith('WPA');
    await sh(`
      peer_hostapd ssid=${ssid} hw_mode=g channel=6 ${lines.join(' ')} ${rekeys ? 'wpa_group_rekey=2 wpa_ptk_rekey=2' : ''}
      record ${ssid}
      iwconfig soft0 essid off frag 500 channel 6 key ${key} essid ${ssid}
      within 40 logged 1 AP-STA-CONNECTED
      pings`);
    // WPA runs a group handshake after each pairwise one, which is no rekey.
    if (rekeys)
      await sh(`
        within 20 logged 2 'pairwise key handshake completed'
        within 20 logged ${ssid === 'WPA-TKIP' ? 3 : 1} 'group key handshake completed'
        pings`);
    expect(await sh('finish recorder; grep -o "AP-STA-[A-Z]*CONNECTED" /run/peer.log')).toBe(
      'AP-STA-CONNECTED\n',
    );
    for (const frames of Object.values(recordedData(ssid))) {
      const fragments = frames.filter((frame) => frame[1] & 0x04);
      expect(fragments.length).toBeGreaterThanOrEqual(12);
      expect(fragments.every((frame) => Boolean(frame[1] & 0x40) === (ssid !== 'open'))).toBe(true);
    }
  });

  test('joins a hidden 802.11n network at 5 GHz, sends A-MSDUs, and follows a channel switch', async () => {
    const joined = await sh(`
      there iw phy phy1 set frag off
      peer_hostapd ssid=hidden ignore_broadcast_ssid=1 hw_mode=a channel=36 ieee80211n=1 wmm_enabled=1 require_ht=1 \\
        country_code=US ieee80211d=1 ieee80211h=1 local_pwr_constraint=3 spectrum_mgmt_required=1 ${ccmp.join(' ')} ieee80211w=1
      iwconfig soft0 essid off frag off
      echo correcthorse | iwkit join soft0 hidden --passphrase-file - --json`);
    expect(parseReport('join', joined)).toMatchObject({ security: 'WPA2', frequencyMhz: 5180 });
    // Each of these is several IP fragments at once, which share an aggregate.
    await sh('pings; record amsdu; ping -q -c10 -i0.02 -w20 -s9000 10.0.0.1; finish recorder');
    expect(recordedData('amsdu')[OURS].some((frame) => frame[24] & 0x80)).toBe(true);

    const status = await sh(`
      there hostapd_cli -s /run -i wlan1 chan_switch 5 5220 ht >/dev/null
      within 20 logged 1 AP-CSA-FINISHED
      pings
      iwkit status soft0 --json`);
    expect(parseReport('status', status).interfaces).toMatchObject([
      {
        backend: 'soft',
        connected: true,
        frequencyMhz: 5220,
        txPowerDbm: 20,
        work: { mlme: 'software', handshake: 'software', encryption: 'software', reassembly: 'software' },
      },
    ]);
    expect(await sh('grep -c AP-STA-CONNECTED /run/peer.log')).toBe('1\n');
  });

  test.each([
    ['WPA2', 'sae_pwe=0', 'key_mgmt=WPA-PSK', 'WPA2-PSK'],
    ['WPA3 by hunting and pecking', 'sae_pwe=0', 'key_mgmt=SAE ieee80211w=2', 'SAE'],
    ['WPA3 by hash-to-element', 'sae_pwe=1', 'key_mgmt=SAE ieee80211w=2', 'SAE'],
  ])('is an access point that wpa_supplicant joins under %s', async (_, global, lines, keyManagement) => {
    const status = await sh(`
      finish peer
      iwconfig soft0 essid off mode master channel 6 key p:correcthorse essid ours
      peer_supplicant ${global} 'ssid="ours"' 'psk="correcthorse"' ${lines}
      within 40 logged 1 CTRL-EVENT-CONNECTED
      pings
      ping -q -c100 -i0.005 -w30 10.0.0.1 >/dev/null
      there wpa_cli -s /run -i wlan1 status`);
    expect(status).toContain(`key_mgmt=${keyManagement}\n`);
  });

  test("exchanges pings with the kernel's ad-hoc mode, whichever starts the cell", async () => {
    const cell = `there iw wlan1 link | grep -o '..:..:..:..:..:..'`;
    const [theirs, ours, ...second] = (
      await sh(`
      finish peer
      there ip link set wlan1 down; there iw wlan1 set type ibss; there ip link set wlan1 up
      there iw wlan1 ibss join theirs 2412 fixed-freq 02:11:22:33:44:55
      iwconfig soft0 essid off key off mode ad-hoc channel 1 essid theirs
      pings; ${cell}; iwgetid soft0 -ra
      there iw wlan1 ibss leave
      iwconfig soft0 essid off channel 11 key 0102030405 essid ours
      within 20 has_carrier soft0
      there iw wlan1 ibss join ours 2462 fixed-freq key d:0:0102030405
      pings; ${cell}; iwgetid soft0 -ra`)
    )
      .toLowerCase()
      .split('\n');
    expect([theirs, ours]).toEqual(['02:11:22:33:44:55', '02:11:22:33:44:55']);
    expect(second[0]).toBe(second[1]);
  });

  test("is governed by the card's country, also when that changes", async () => {
    const { stdout, stderr } = await guest.run(`${HELPERS}
      there iw wlan1 ibss leave
      iwconfig soft0 essid off key off mode monitor channel 13
      country DE
      within 10 iwconfig soft0 channel 13
      iw dev iwk0mon info`);
    expect(stderr).toMatch(/Set Frequency/);
    expect(stdout).toContain('channel 13 (2472 MHz)');
  });
});

describe('the card', () => {
  const picture = () => sh(`ip -o link | cut -d' ' -f2,3,17; iw dev | grep -E 'Interface|addr|type|txpower'`);
  const refusal = async (script) => {
    const { status, stderr } = await guest.run(HELPERS + script);
    return `${status} ${stderr}`;
  };
  let before;

  beforeAll(async () => {
    await guest.reset({ radios: 2 });
    await sh('ip link set wlan0 up; ap wlan1 ssid=cafe hw_mode=g channel=6');
    before = await picture();
  });

  test('is as it was after detach, which says goodbye', async () => {
    const attached = await sh('iwkit attach wlan0 --name soft0 --json');
    expect(parseReport('attach', attached)).toEqual({
      name: 'soft0',
      card: 'wlan0',
      address: '02:00:00:00:00:00',
      country: '00',
    });
    expect(await refusal('iwkit attach wlan0 --name again')).toMatch(/^1 .*attached already, as soft0/);
    await sh('iwconfig soft0 channel 6 essid cafe; within 30 has_carrier soft0');

    // The card's own interface is kept down, and the radio still scans and hears afterwards.
    const status = await sh(`
      ip link set wlan0 up; within 10 eval '! ip link show wlan0 | grep -qw UP'
      iwconfig soft0 essid off channel 11; iwconfig soft0 channel 6 essid cafe; within 30 has_carrier soft0
      iwkit status soft0`);
    expect(status).toMatch(/cafe[^]*software/);

    // A blocked radio ends the link, and it comes back with the radio.
    await sh(`
      echo 1 | tee /sys/class/ieee80211/phy0/rfkill*/soft; within 10 eval '! has_carrier soft0'
      echo 0 | tee /sys/class/ieee80211/phy0/rfkill*/soft; within 30 has_carrier soft0`);

    expect(parseReport('detach', await sh('iwkit detach soft0 --json'))).toEqual({
      name: 'soft0',
      card: 'wlan0',
    });
    expect(await picture()).toBe(before);
    expect(await sh('iw wlan1 station dump; service_pid || true')).toBe('');
  });

  test('is as it was after SIGTERM to the service', async () => {
    await sh(
      'iwkit attach wlan0 --name soft0; service=$(service_pid); kill $service; within 20 ended $service',
    );
    expect(await picture()).toBe(before);
  });

  test('is as it was after a killed service and detach', async () => {
    await sh(
      'iwkit attach wlan0 --name soft0; kill -KILL $(service_pid); within 20 test ! -e /sys/class/net/iwk0mon',
    );
    expect(await picture()).not.toBe(before);
    await sh('iwkit detach soft0');
    expect(await picture()).toBe(before);
    expect(await refusal('iwkit detach soft0')).toMatch(/^1 .*No interface named soft0 is attached/);
  });

  test('is refused, with the reason, and left alone', async () => {
    expect(await refusal('as_nobody iwkit attach wlan0 --name soft0')).toMatch(/^1 .*not permitted/);
    expect(await refusal('iwkit attach wlan0 --name wlan1')).toMatch(/^1 .*wlan1 exists already/);
    expect(await refusal('iwkit attach wlan1 --name soft0')).toMatch(
      /^1 .*wlan1 is in a network, or runs one/,
    );
    await sh(
      'background peer wpa_supplicant -i wlan0 -C /run/wpa_supplicant; within 20 wpa_cli -s /run -i wlan0 ping',
    );
    expect(await refusal('iwkit attach wlan0 --name soft0')).toMatch(/^1 .*held by wpa_supplicant/);
    await sh('finish peer; ip link set wlan0 up');
    expect(await picture()).toBe(before);
  });

  test('takes the soft interface and the service along when it is unplugged', async () => {
    await sh(
      'iwkit attach wlan0 --name soft0; service=$(service_pid); iw dev wlan0 del; within 30 ended $service',
    );
    expect(await sh('ls /sys/class/net')).not.toMatch(/soft0|iwk0/);
  });
});
