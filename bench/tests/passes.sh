#!/bin/sh
# SPDX-License-Identifier: MIT
# size, with repeated passes in one pool.
# shellcheck source-path=SCRIPTDIR
. "$(dirname "$0")/common.sh"

# needs PASSES CAPACITY
needs() {
    bench size --format csv --allocators exact+no-cache --passes "$1" one.trace
    rows 1 size "n(\"capacity_bytes\") == $2"
}

# The block that a pass leaves live takes no room in the next.
echo 'a 1 1024' >one.trace
needs 5 1024
has err '5 times over'

need_preloading
[ "$(uname)" = Linux ] || skip "this test preloads libraries as only Linux does"
launch() {
    "$built/../libtool" --mode=execute env LD_PRELOAD="$built/tests/.libs/liblate-refusal.so" "$@"
}
needs 2 1024
needs 3 4096
