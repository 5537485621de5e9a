#!/usr/bin/env bash
# Makes the guest's kernel and initial RAM disk from Debian's packages: build-image.sh FOLDER
# Needs busybox-static kmod cpio xz-utils wireless-regdb.
set -euo pipefail
PATH=$PATH:/usr/sbin:/sbin

image=${1:?usage: build-image.sh FOLDER}
here=$(cd "$(dirname "$0")" && pwd)
mkdir -p "$image"
work=$(mktemp -d "$image/work.XXXXXX")
trap 'rm -rf "$work"' EXIT
cd "$work"

# Debian 12 has Linux 6.12 under a name of its own; in Debian 13 it is the default.
package=$({ apt-cache depends linux-image-6.12-amd64 2>/dev/null || apt-cache depends linux-image-amd64; } |
  awk '/Depends: linux-image/ {print $2}')
apt-get -qq -o APT::Sandbox::User=root download "$package"
dpkg -x ./*.deb kernel
[ -e kernel/lib ] || ln -s usr/lib kernel/lib
version=$(ls kernel/lib/modules)
depmod -b kernel "$version"

mkdir -p tree/{bin,modules,lib/firmware,host,proc,sys,dev}
# The ciphers are loaded up front: the guest has no modprobe for the kernel to call.
modprobe -d "$work/kernel" -S "$version" --show-depends -a virtio_pci virtio_console 9pnet_virtio 9p tun \
  ctr ccm gcm cmac aes_generic ghash_generic mac80211_hwsim |
  awk '$1 == "insmod" && !seen[$2]++ {print $2}' |
  while read -r module; do
    name=$(basename "${module%.xz}")
    xz -dcf "$module" >"tree/modules/$name"
    echo "$name" >>tree/modules/order
  done
cp /bin/busybox tree/bin/
cp -L /lib/firmware/regulatory.db{,.p7s} tree/lib/firmware/
install -m 755 "$here/init.sh" tree/init
(cd tree && find . | cpio -o -H newc --quiet) >initrd.cpio

mv "kernel/boot/vmlinuz-$version" "$image/vmlinuz"
mv initrd.cpio "$image/"
