import { guest } from './vm/guest.js';

const psk = 'wpa_passphrase=correcthorse';
const wpa2 = ['wpa=2', 'rsn_pairwise=CCMP', psk];
const wpa3 = ['wpa=2', 'rsn_pairwise=CCMP', 'wpa_key_mgmt=SAE', 'ieee80211w=2', psk];

/** hostapd's lines for each network, by its SSID. */
const NETWORKS = {
  open: [],
  wep: ['wep_default_key=0', 'wep_key0=0102030405', 'auth_algs=2'],
  wpa: ['wpa=1', 'wpa_pairwise=TKIP', psk],
  wpa2,
  mixed: ['wpa=3', 'wpa_pairwise=TKIP', 'rsn_pairwise=CCMP', psk],
  gcmp: [
    'wpa=2',
    'rsn_pairwise=GCMP-256',
    'wpa_key_mgmt=WPA-PSK-SHA256',
    'ieee80211w=2',
    'ignore_broadcast_ssid=1',
    psk,
  ],
  hashing: [...wpa3, 'sae_pwe=1', 'sae_anti_clogging_threshold=0'],
  hunting: [...wpa3, 'sae_pwe=0', 'sae_anti_clogging_threshold=0'],
  transition: [...wpa2, 'wpa_key_mgmt=WPA-PSK SAE', 'ieee80211w=1', 'sae_pwe=2'],
  enterprise: ['wpa=2', 'rsn_pairwise=CCMP', 'wpa_key_mgmt=WPA-EAP', 'ieee8021x=1', 'eap_server=1'],
  full: [...wpa2, 'max_num_sta=0'],
};

const subnet = (ssid) => `10.0.${Object.keys(NETWORKS).indexOf(ssid)}`;

/** wlan0 is the card under test. The networks share wlan1, in the namespace `peer`, each on an interface of its name. */
export async function setUpLab(ssids, { mlo = false } = {}) {
  await guest.reset({ radios: 2, mlo });
  await guest.must(`
    country BD # few channels and none passive, so that scans are short
    isolate phy1 peer
    ip -n peer link set wlan1 name ${ssids[0]}
    echo correcthorse >/run/right
    echo wronghorse >/run/wrong
    printf 'address add %s.2/24 dev wlan0\\n' ${ssids.map(subnet).join(' ')} | ip -batch -
    ${startNetworks(ssids)}`);
}

export function startNetworks(ssids) {
  const lines = ssids.flatMap((ssid, index) => [
    ...(index > 0
      ? [`bss=${ssid}`, `bssid=02:00:00:00:01:0${index.toString(16)}`, 'ctrl_interface=/run/hostapd']
      : []),
    `ssid=${ssid}`,
    ...NETWORKS[ssid],
  ]);
  return `
    ip netns exec peer bash -c 'ap "$@"' ap ${ssids[0]} hw_mode=g channel=6 '${lines.join("' '")}'
    printf 'address replace %s.1/24 dev %s\\n' ${ssids.map((ssid) => `${subnet(ssid)} ${ssid}`).join(' ')} | ip -n peer -batch -`;
}

/** Full-size pings both ways. The peer's ARP request shows that the group key works. */
export const pings = (ssid) => `
  ip -n peer neighbour flush all
  ip netns exec peer ping -q -c 1 -W 3 -s 1472 -M do ${subnet(ssid)}.2 >/dev/null
  ping -q -c 2 -i 0.05 -W 3 -s 1472 -M do ${subnet(ssid)}.1 | grep -q ' 2 received'`;

export const hostapd = (ssid, command) =>
  `ip netns exec peer hostapd_cli -p /run/hostapd -s /run -i ${ssid} ${command}`;

export const CARD = '02:00:00:00:00:00';

/** A scan of all channels takes seconds. After this one of channel 6, a join knows where to look. */
export const PEEK = 'ip link set wlan0 up; iw wlan0 scan freq 2437 ssid gcmp "" >/dev/null';

/** Runs `iwkit join --json` after `before`, and gives its report with the exit status. */
export async function join(args, before = `${PEEK};`) {
  const { stdout, stderr, status } = await guest.run(`${before} iwkit join --json wlan0 ${args}`);
  if (stderr) throw new Error(stderr);
  return { ...JSON.parse(stdout), status };
}

/** Succeeds once hostapd has the card, with no handshake under way. */
export const settled = (ssid) => `
  is_settled() { [[ $(${hostapd(ssid, `sta ${CARD}`)}) == *AUTHORIZED*hostapdWPAPTKState=11*hostapdWPAPTKGroupState=0* ]]; }
  within 30 is_settled`;

/** Renews the pairwise key and then the group key, and fails if the link has dropped over it. */
export const rekeys = (ssid) => `
  losses=$(cat /sys/class/net/wlan0/carrier_down_count)
  [ "$(${hostapd(ssid, `raw REKEY_PTK ${CARD}`)})" = OK ]
  ${settled(ssid)}
  [ "$(${hostapd(ssid, 'raw REKEY_GTK')})" = OK ]
  ${settled(ssid)}
  ${pings(ssid)}
  [ "$(cat /sys/class/net/wlan0/carrier_down_count)" = "$losses" ]`;

export const SERVICE = '$(basename /run/iwkit/service-*/*.sock | grep -oE "^[0-9]+")';
