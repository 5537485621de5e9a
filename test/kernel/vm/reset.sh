#!/bin/bash
# Gives the guest a new wireless subsystem: reset.sh HWSIM_PARAMETER...
# Reloading cfg80211 too forgets the country and numbers the radios from phy0 again.
set -eu

ip -all netns delete
find /run -mindepth 1 -maxdepth 1 ! -name out ! -name modules ! -name netns -exec rm -rf {} +
mkdir -m 1777 "$TMPDIR"

[ ! -d /sys/module/cfg80211 ] || within 20 rmmod mac80211_hwsim
[ ! -d /sys/module/cfg80211 ] || rmmod mac80211 cfg80211
insmod /run/modules/cfg80211.ko
insmod /run/modules/mac80211.ko
insmod /run/modules/mac80211_hwsim.ko "$@"
