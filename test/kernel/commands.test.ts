import { beforeAll, expect, test } from 'vitest';
import { parseReport } from '../support/schemas.js';
import { guest } from './vm/guest.js';

const report = async (schema, command) => parseReport(schema, await guest.must(`${command} --json`));

beforeAll(async () => {
  await guest.reset({ radios: 4 });
  await guest.must(`
    country US
    ap wlan1 ssid2=fffe411b hw_mode=g channel=6
    ap wlan2 ssid=wide hw_mode=a channel=36 country_code=US ieee80211d=1 wmm_enabled=1 \\
      ieee80211n=1 'ht_capab=[HT40+]' ieee80211ac=1 vht_oper_chwidth=1 vht_oper_centr_freq_seg0_idx=42 \\
      wpa=2 'wpa_key_mgmt=WPA-PSK SAE' rsn_pairwise=CCMP ieee80211w=1 wpa_passphrase=correcthorse
    ap wlan3 ssid=secret hw_mode=g channel=1 ignore_broadcast_ssid=2 wep_key0=0102030405 wep_default_key=0
    ip link set wlan0 up
    within 10 sh -c 'iw wlan2 info | grep -q 5180'`);
});

test('scan decodes what hostapd was told, and gives a user the remembered networks', async () => {
  const { cached, networks } = await report('scan', 'iwkit scan wlan0');
  expect(cached).toBe(false);
  const byAddress = networks.toSorted((a, b) => a.bssid.localeCompare(b.bssid));
  expect(byAddress).toMatchObject([
    {
      ssid: '\\xFF\\xFEA\\x1B',
      ssidHex: 'fffe411b',
      channel: 6,
      widthMhz: 20,
      security: ['open'],
      wmm: false,
    },
    {
      ...{
        ssid: 'wide',
        channel: 36,
        widthMhz: 80,
        centerMhz: 5210,
        standard: 'ac',
        country: 'US',
        wmm: true,
      },
      ...{ security: ['WPA2', 'WPA3'], managementProtection: 'optional' },
    },
    { ssid: '', hidden: true, channel: 1, security: ['WEP'] },
  ]);

  const dump = await guest.must('iw wlan0 scan dump');
  const seen = [...dump.matchAll(/^BSS ([\w:]{17})[^]*?freq: (\d+)[^]*?signal: (-\d+)/gm)].map((match) =>
    match.slice(1).join(),
  );
  expect(byAddress.map((cell) => [cell.bssid, cell.frequencyMhz, cell.signalDbm].join())).toEqual(
    seen.sort(),
  );

  const remembered = await report('scan', 'as_nobody iwkit scan wlan0 --chart');
  expect(remembered).toMatchObject({ cached: true, networks: { length: 3 } });
  expect(remembered.crowding).toContainEqual(
    expect.objectContaining({ channel: 48, networks: 0, overlapping: 1 }),
  );
});

test('status and stats tell a user what iw tells of a link', async () => {
  await guest.must(String.raw`iw wlan0 connect $'\xff\xfeA\x1b' 2437; within 10 linked wlan0 ''`);
  const [, bssid, signalDbm] = (await guest.must('iw wlan0 link')).match(
    /Connected to (\S+)[^]*signal: (-\d+)/,
  );
  const link = {
    connected: true,
    ssidHex: 'fffe411b',
    bssid,
    frequencyMhz: 2437,
    signalDbm: Number(signalDbm),
  };

  const { interfaces } = await report('status', 'as_nobody iwkit status');
  expect(interfaces.find(({ name }) => name === 'wlan0')).toMatchObject({
    ...link,
    backend: 'nl80211',
    mode: 'managed',
  });
  expect(interfaces.find(({ name }) => name === 'wlan2')).toMatchObject({
    mode: 'master',
    ssid: 'wide',
    widthMhz: 80,
  });
  expect(await report('stats', 'as_nobody iwstats wlan0')).toMatchObject({
    ...link,
    noiseDbm: -92,
    snrDb: link.signalDbm + 92,
  });
});

test('after reg set, the radio, the database and iw agree on the channels', async () => {
  await guest.reset({ radios: 1 });
  const rules = await report('reg-set', 'iwkit reg set de');
  expect(rules).toMatchObject({
    global: { country: 'DE', dfsRegion: 'ETSI' },
    radios: [{ scope: 'global' }],
  });
  expect(await report('reg-get', 'as_nobody iwkit reg get')).toEqual(rules);

  const listing = await guest.must('iw phy0 info');
  const byIw = [...listing.matchAll(/\* (\d{4})(?:\.0)? MHz \[(\d+)\] \((\d+)\.\d dBm\)(.*)/g)].map(
    ([, mhz, channel, dbm, notes]) =>
      [mhz, channel, dbm, notes.includes('radar'), notes.includes('no IR')].join(),
  );
  const allowed = ({ channels }) =>
    channels
      .filter((row) => row.allowed && row.band !== '0.9' && listing.includes(`* ${row.frequencyMhz}`))
      .map((row) => [row.frequencyMhz, row.channel, row.maxPowerDbm, row.radar, row.noIr].join());
  expect(byIw.length).toBeGreaterThan(50);
  expect(allowed(await report('channels', 'iwkit channels'))).toEqual(byIw.sort());
  // The simulated radio also has the half-width channels of 802.11p, for vehicles.
  const ordinary = byIw.filter((row) => !/^(5855|5860),/.test(row));
  expect(allowed(await report('channels', 'iwkit channels --country DE'))).toEqual(ordinary);
});

test('a refusal names its cause', async () => {
  const refusal = async (command) => {
    const { status, stdout, stderr } = await guest.run(command);
    return `${status} ${stdout}${stderr}`;
  };
  expect(await refusal('as_nobody iwkit reg set US')).toMatch(/^1 error: .*\nhint: .*root/);
  expect(await refusal('iwkit scan')).toMatch(/^1 error: .*down.*\nhint: .*ip link set/);
  expect(await refusal('echo 1 | tee /sys/class/rfkill/*/soft >/dev/null; iwkit scan')).toMatch(
    /^1 error: .*blocked/,
  );
  expect(await guest.must('iwkit status')).toMatch(/^wlan0 +blocked/);
});
