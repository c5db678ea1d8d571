#!/bin/sh
# SPDX-License-Identifier: MIT
# Peers: naming a library, and timing only one that serves malloc.
# shellcheck source-path=SCRIPTDIR
. "$(dirname "$0")/common.sh"

need_preloading
[ "$(uname)" = Linux ] || skip "this test preloads libraries as only Linux does"
cp "$built"/tests/.libs/lib*-malloc.so .

try() {
    bench throughput --format csv --ops 100 --workloads pair --allocators "$1"
}

# timed NAME
timed() {
    rows 1 throughput "v(\"allocator\") == \"$1\" && n(\"ops_per_s\") > 0"
}

# absent NAME=PATH CAUSE
absent() {
    try "$1"
    rows 1 throughput 'v("status") == "absent" && v("ops_per_s") == ""'
    equal "$(cat err)" "quadpool-bench: ${1%%=*} is absent: ${1#*=} $2."
}

try exact,mine=./libown-malloc.so,mine=./libown-malloc.so
timed mine
rows 1 summary 'v("measure") == "mean speed over mine" && n("value") > 0'

# A known name, and a long path that ends in a link.
long=$scratch/$(printf '%0200d/%0200d/%0200d' 1 2 3)
mkdir -p "$long"
ln -s "$scratch/libown-malloc.so" "$long/a=b+c.so"
try "TCMalloc=$long/a=b+c.so"
timed tcmalloc

cp libno-malloc.so "$long"
absent "mimalloc=$long/libno-malloc.so" 'loads, but does not replace malloc'
absent mine=./missing.so 'does not exist'
absent mine=libquadpool-missing.so 'is not installed'
absent memkind=./libno-malloc.so 'has no memkind_create_fixed'
echo text >text.so
absent mine=./text.so 'cannot be loaded'
if "$built/../libtool" --mode=execute ldd "$built/quadpool-bench" 2>&1 | grep -q 'libc\.so\.6'; then
    absent mine=./libpassed-malloc.so 'loads, but passes malloc on to the C library'
fi

cp libown-malloc.so librpmallocwrap.so
cp libown-malloc.so libsnmallocshim.so
export LD_LIBRARY_PATH="$scratch${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}"
try rpmalloc,snmalloc
timed rpmalloc
timed snmalloc
