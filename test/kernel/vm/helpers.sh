# Functions that every script in the guest can call.

# real TOOL ARGUMENT...: runs the original wireless-tools command, where ours comes first on PATH.
real() { "/sbin/$1" "${@:2}"; }

# ap IFACE LINE...: starts hostapd on IFACE with those configuration lines.
ap() {
  local interface=$1
  printf '%s\n' "interface=$interface" ctrl_interface=/run/hostapd "${@:2}" >"/run/$interface.conf"
  hostapd -B -P "/run/$interface.pid" "/run/$interface.conf" >"/run/$interface.log" ||
    { echo "hostapd failed on $interface:" && cat "/run/$interface.log" && return 1; } >&2
}

# within SECONDS COMMAND...: repeats COMMAND until it succeeds.
within() {
  local end=$((SECONDS + $1))
  until "${@:2}" >/dev/null 2>&1; do
    [ $SECONDS -lt $end ] || { echo "not within $1 s: ${*:2}" >&2 && return 1; }
    sleep 0.3
  done
}

linked() {
  local link
  link=$(iw "$1" link)
  [[ $link =~ ^(Connected|Joined) && $link == *"SSID: $2"* ]]
}
unlinked() { [[ $(iw "$1" link) == 'Not connected'* ]]; }
in_country() { [[ $(iw reg get) == *"country $1"* ]]; }
country() { iw reg set "$1" && within 10 in_country "$1"; }

# isolate PHY NAME: moves a radio to its own network namespace, so that traffic must cross the air.
isolate() { ip netns add "$2" && iw phy "$1" set netns name "$2"; }

# as_nobody COMMAND...: runs it without privilege.
as_nobody() { setpriv --reuid=65534 --regid=65534 --clear-groups "$@"; }
