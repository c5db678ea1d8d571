#!/bin/sh
# SPDX-License-Identifier: MIT
# A pool that fails its check fails every command.
# shellcheck source-path=SCRIPTDIR
. "$(dirname "$0")/common.sh"

need_preloading
[ "$(uname)" = Linux ] || skip "this test preloads libraries as only Linux does"

# The library goes into the program alone, and not into libtool's script around it.
launch() {
    "$built/../libtool" --mode=execute env LD_PRELOAD="$built/tests/.libs/libfailing-check.so" "$@"
}

echo 'a 1 100' >one.trace
for command in 'replay one.trace' 'size one.trace' 'fragmentation --threads 2' \
    'throughput --ops 10 --workloads pair --allocators exact' \
    'throughput --ops 10 --budget 1 --allocators exact' \
    'contention --seconds 1ms --repeat 1 --threads 2 --workloads nowait --allocators exact' \
    'cliffs --seconds 1ms --repeat 1 --workloads many-pools --placement exact'; do
    # shellcheck disable=SC2086 # the command is several words
    exits 1 $command
    has err 'broken invariant: planted'
done
