#!/bin/sh
# Builds and tests on other versions of Node, which npm supplies: test-on-node.sh 22 24
set -eu
cd "$(dirname "$0")/.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
# Other users must be able to run it: some tests drop their privileges.
chmod 755 "$work"
package=node-linux-$(node -p process.arch)
for version in "$@"; do
  npm install --prefix "$work/$version" --ignore-scripts --silent "$package@$version"
  (PATH=$work/$version/node_modules/$package/bin:$PATH && node --version && npm test)
done
