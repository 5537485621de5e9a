#!/bin/bash
# Records the captures of this folder into $OUT, in the guest of the kernel tests, with three radios.
# In each, a station and a host behind the access points exchange pings that carry a marker byte.
set -e
. test/kernel/vm/helpers.sh

isolate phy2 station
station() { ip netns exec station "$@"; }
control() { station wpa_cli -s /run -p /run/supplicant -i wlan2 "$@"; }
joined() { control status | grep -q wpa_state=COMPLETED && control status | grep -q "bssid=$1"; }
station sysctl -qw net.ipv6.conf.all.disable_ipv6=1
sysctl -qw net.ipv6.conf.all.disable_ipv6=1 net.ipv6.conf.default.disable_ipv6=1
station ip address add 192.0.2.2/24 dev wlan2
ip link set hwsim0 up

begin() {
  tcpdump -Z root -U --immediate-mode -i hwsim0 -w "$OUT/$1.pcap" 'not type ctl and not subtype beacon' 2>/dev/null &
  recorder=$!
  sleep 2
}

join() {
  printf '%s\n' ctrl_interface=/run/supplicant 'network={' scan_freq=2412 "$@" '}' >/run/supplicant.conf
  station wpa_supplicant -B -P /run/supplicant.pid -dd -K -f /run/supplicant.log -i wlan2 -c /run/supplicant.conf
  within 30 joined 02:00:00:00:00:00
}

# pings IFACE MARKER: two requests with their replies, and one broadcast.
pings() {
  ip address replace 192.0.2.1/24 dev "$1"
  station ip neighbour flush all
  station ping -q -c 2 -i 0.2 -p "$2" 192.0.2.1
  ping -q -b -c 1 -W 0.3 -p "$2" 192.0.2.255 || true
  ip address flush dev "$1"
}

finish() {
  sleep 1
  kill $recorder $(cat /run/*.pid)
  rm -f /run/*.pid /run/supplicant.log
  sleep 2
}

common=(hw_mode=g channel=1 wpa=2 rsn_pairwise=CCMP)

begin ft-roam
ft=("${common[@]}" ssid=roam 'wpa_passphrase=lab passphrase' wpa_key_mgmt=FT-PSK mobility_domain=a1b2 ft_psk_generate_local=1)
ap wlan0 "${ft[@]}" nas_identifier=first
join 'ssid="roam"' 'psk="lab passphrase"' key_mgmt=FT-PSK
pings wlan0 a1
ap wlan1 "${ft[@]}" nas_identifier=second
control scan freq=2412 && sleep 2
control roam 02:00:00:00:01:00
within 30 joined 02:00:00:00:01:00
pings wlan1 b2
finish

for group in 20 21; do
  begin "owe-$group"
  ap wlan0 "${common[@]}" ssid=owe wpa_key_mgmt=OWE ieee80211w=2
  join 'ssid="owe"' key_mgmt=OWE ieee80211w=2 "owe_group=$group"
  pings wlan0 a1
  sed -n 's/^OWE: PMK - hexdump(.*): //p' /run/supplicant.log | tr -d ' ' >"$OUT/owe-$group.pmk"
  finish
done
