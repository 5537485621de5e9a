#!/bin/busybox sh
# The guest's first process: it mounts the host's files read-only and runs the agent among them.
/bin/busybox --install -s /bin
mount -t proc proc /proc
mount -t sysfs sys /sys
mount -t devtmpfs dev /dev
mkdir /dev/pts && mount -t devpts pts /dev/pts
ln -s /proc/self/fd /dev/fd
ln -s fd/0 /dev/stdin && ln -s fd/1 /dev/stdout && ln -s fd/2 /dev/stderr
# The wireless modules come with each reset.
for module in $(grep -v 80211 /modules/order); do insmod "/modules/$module"; done
ip link set lo up

nine='-t 9p -o trans=virtio,version=9p2000.L,msize=512000'
mount $nine,ro,cache=loose host /host
for folder in proc sys dev dev/pts; do mount --bind /$folder /host/$folder; done
mount -t tmpfs -o mode=755 run /host/run
mkdir /host/run/out /host/run/modules
mount $nine out /host/run/out
mount --bind /modules /host/run/modules

chroot /host /bin/bash /run/out/.start
poweroff -f
