# For the tests of the attached stack: soft0 (10.0.0.2) runs on wlan0, and wlan1 (10.0.0.1) is the other
# end, in a namespace of its own so that packets must cross the air.

there() { ip netns exec peer "$@"; }

attach_beside_peer() {
  country US
  isolate phy1 peer
  there ip addr add 10.0.0.1/24 dev wlan1
  ip link set hwsim0 up
  iwkit attach wlan0 --name soft0
  ip addr add 10.0.0.2/24 dev soft0
}

# background NAME COMMAND...: runs it, in the place of the last one of that name, with its output in /run/NAME.log.
background() {
  finish "$1"
  "${@:2}" >"/run/$1.log" 2>&1 </dev/null &
  echo $! >"/run/$1.job"
  disown
}

ended() { [[ ! -e /proc/$1 || $(<"/proc/$1/stat") == *') Z '* ]]; }

finish() {
  [ -e "/run/$1.job" ] || return 0
  local job
  job=$(<"/run/$1.job")
  rm "/run/$1.job"
  kill "$job" 2>/dev/null || true
  within 20 ended "$job"
}

# logged COUNT TEXT: the other end has written TEXT at least that often.
logged() { [ "$(grep -c "$2" /run/peer.log)" -ge "$1" ]; }

peer_hostapd() {
  printf '%s\n' interface=wlan1 ctrl_interface=/run/hostapd logger_stdout=-1 logger_stdout_level=2 "$@" >/run/peer.conf
  background peer ip netns exec peer hostapd /run/peer.conf
  within 30 logged 1 AP-ENABLED
}

# peer_supplicant GLOBAL_LINE NETWORK_LINE...
peer_supplicant() {
  printf '%s\n' ctrl_interface=/run/wpa_supplicant "$1" 'network={' scan_freq=2437 "${@:2}" '}' >/run/peer.conf
  background peer ip netns exec peer wpa_supplicant -i wlan1 -c /run/peer.conf
}

has_carrier() { [ "$(<"/sys/class/net/$1/carrier")" = 1 ]; }

# Full-size packets from both ends. The other end begins, with a broadcast that asks for our address.
pings() {
  ip neigh flush all
  there ip neigh flush all
  within 20 there ping -c1 -W1 10.0.0.2
  there ping -q -c5 -i0.02 -w10 -s1472 -Mdo 10.0.0.2 >/dev/null
  ping -q -c5 -i0.02 -w10 -s1472 -Mdo 10.0.0.1 >/dev/null
}

# record NAME: writes the headers of all that is on the air to $OUT/NAME.pcap, until `finish recorder`.
# With whole frames, tcpdump's ring has room for so few that it drops some.
record() {
  background recorder tcpdump -Z root -U --immediate-mode -s 128 -i hwsim0 -w "$OUT/$1.pcap"
  within 20 grep -q listening /run/recorder.log
}

service_pid() { pgrep -x iwkit-service; }
