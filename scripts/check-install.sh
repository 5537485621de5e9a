#!/usr/bin/env bash
# Installs iwkit in the two ways that the README gives, outside the checkout, and uses each result.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
export IWKIT_RUNTIME_DIR=$work/run
trap '"$checkout/bin/iwkit" sim stop >/dev/null 2>&1 || true; rm -rf "$work"' EXIT
cd "$work"

fail() { echo "check-install: $1" >&2 && exit 1; }

use() {
  local prefix=$1
  "$prefix/bin/iwkit" sim start >/dev/null
  "$prefix/bin/iwlist" sim0 scan >cells
  grep -q 'ESSID:"cafe"' cells || fail "iwlist finds no network"
  "$prefix/bin/iwkit" join sim0 home --passphrase-file - <<<correcthorse >/dev/null
  [ "$("$prefix/bin/iwgetid" -r sim0)" = home ] || fail "the join did not hold"
  "$prefix/bin/iwkit" sim stop >/dev/null
  for page in "$checkout"/man/*; do
    [ -e "$prefix/share/man/man${page##*.}/${page##*/}" ] || fail "${page##*/} is not installed: list it in package.json"
  done
  (cd "$prefix/lib" && node --input-type=module -e 'import { startSimulator } from "iwkit"; await startSimulator()')
}

tarball=$(cd "$checkout" && npm pack --silent --pack-destination "$work")
tar -tf "$tarball" >contents
for wanted in 'dist/addons/.*/system.node' 'dist/addons/.*/ciphers.node' dist/index.d.ts man/iwconfig.8 schemas/scan.json; do
  grep -qx "package/$wanted" contents || fail "the tarball lacks $wanted"
done
! grep -E '^package/(test|bench)/|\.test\.' contents || fail "the tarball holds tests"
npm install --global --prefix "$work/packed" --ignore-scripts --prefer-offline --silent "./$tarball"
use "$work/packed"
echo "The tarball ($(du -k "$tarball" | cut -f1) KiB) installs and works."

npm install --global --prefix "$work/cloned" --install-links --prefer-offline --silent "git+file://$checkout"
use "$work/cloned"
echo "The git URL installs and works."
