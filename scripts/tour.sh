#!/bin/sh
# What `npm start` shows: the main job, on simulated radios. It needs no root and leaves nothing behind.
set -eu

PATH="$(cd "$(dirname "$0")/../bin" && pwd):$PATH"
# A folder of its own keeps the tour apart from a simulation that is running already.
IWKIT_RUNTIME_DIR=$(mktemp -d)
export PATH IWKIT_RUNTIME_DIR

trap 'iwkit sim stop >/dev/null || true; rm -rf "$IWKIT_RUNTIME_DIR"' EXIT
trap 'exit 130' INT HUP TERM PIPE

if [ -t 1 ] && [ -z "${NO_COLOR:-}" ]; then
  bold=$(printf '\033[1m') dim=$(printf '\033[2m') plain=$(printf '\033[0m')
else
  bold='' dim='' plain=''
fi

# step COMMENT COMMAND: shows the command as you would type it, and runs it.
step() {
  printf '\n%s# %s%s\n%s$ %s%s\n' "$dim" "$1" "$plain" "$bold" "$2" "$plain"
  eval "$2" </dev/null
}

echo "${bold}A tour of iwkit.${plain} The radios and the air are simulated; the 802.11 stack on them is the real one."
echo "None of this machine's interfaces is touched."

step 'Four access points begin to send beacons, and the station sim0 appears.' \
  'iwkit sim start'
step 'The classic scan, in the format of wireless-tools (less its lines of raw hex).' \
  "iwlist sim0 scan | grep -v 'IE: Unknown'"
step 'The same, as a table.' \
  'iwkit scan sim0 --cached'
step 'Join a WPA2 network: authentication, association and the 4-way handshake.' \
  'echo correcthorse | iwkit join sim0 home --passphrase-file -'
step 'The link, as scripts have read it for twenty years.' \
  'iwconfig sim0'
step 'Some traffic: encrypted pings to the access point, over air that loses one frame in ten.' \
  'iwkit sim set sim0 --ping 200 --loss 10 && sleep 1'
step 'Signal, noise, rates, and what the loss has cost.' \
  'iwstats sim0'
step 'The channels that this radio may use in its country.' \
  'iwkit channels sim0'
step 'Done.' \
  'iwkit sim stop'

printf '\nYour turn: %sbin/iwkit sim start%s, or on a machine with Wi-Fi, %sbin/iwconfig%s.\nREADME.md goes on from here.\n' \
  "$bold" "$plain" "$bold" "$plain"
