#!/bin/sh
# Runs the property tests of the parsers far longer than CI does, with the addon under ASan and UBSan.
#
#   FUZZ_SECONDS   time for each property (default 30)
#   FUZZ_SEED      repeats an earlier run (default: the time)
#
# Arguments choose among the test files, as they do for vitest.
set -eu
cd "$(dirname "$0")/.."
export FUZZ_SECONDS="${FUZZ_SECONDS:-30}" FUZZ_SEED="${FUZZ_SEED:-$(date +%s)}"
[ $# -gt 0 ] || set -- .fuzz.test test/stack/crypto test/native
echo "Seed $FUZZ_SEED, $FUZZ_SECONDS s for each property."

# The sanitized addon gets a copy of the project, so that it never takes the place of the real one.
copy=$(mktemp -d)
trap 'rm -rf "$copy"' EXIT
tar -c --exclude=./.git --exclude=./node_modules --exclude=./native/build --exclude=./dist/addons . | tar -xC "$copy"
ln -s "$PWD/node_modules" "$copy/"
cd "$copy"
export FUZZ_TALLY="$copy/tally"
: >"$FUZZ_TALLY"
sanitizers='-fsanitize=address,undefined -fno-sanitize-recover=all'
CXXFLAGS="$sanitizers -g -O1" LDFLAGS="$sanitizers" tsx scripts/build.ts addon

# Node is not built with ASan, so that must be loaded first, and the C++ runtime with it for its exceptions.
# Node never frees some of its own memory, which would drown a leak report.
LD_PRELOAD="$(c++ -print-file-name=libasan.so) $(c++ -print-file-name=libstdc++.so)" ASAN_OPTIONS=detect_leaks=0 \
  vitest run --project unit --testTimeout 0 "$@" || status=$?

printf 'Inputs\tProperty\n'
sort -k 2 "$FUZZ_TALLY"
exit "${status:-0}"
