#!/bin/sh
# Installs the build tools if they are missing or older than the lock file. The flags keep the
# install local when npm runs this as part of `npm install --global git+…`.
set -eu
cd "$(dirname "$0")/.."
if [ ! -x node_modules/.bin/tsx ] || [ package-lock.json -nt node_modules/.package-lock.json ]; then
  npm ci --global=false --prefix . --ignore-scripts --include=dev --dry-run=false >&2
fi
