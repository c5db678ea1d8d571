#!/bin/sh
# SPDX-License-Identifier: MIT
# Traces that name threads: each has its own cache, and the order is that of the file.
# shellcheck source-path=SCRIPTDIR
. "$(dirname "$0")/common.sh"

# peak_used ARGUMENT...
peak_used() {
    bench replay --format csv --capacity 1M "$@" >/dev/null
    query replay '{ print v("peak_used_bytes") }'
}

# in_turn THREADS: each thread takes a small block, and keeps it.
in_turn() {
    awk -v threads="$1" 'BEGIN { for (i = 0; i < threads; i++) print "t", i "\na", i, 16 }'
}

# A cache takes more than is asked of it, so the peak counts the caches. A pool this small would
# have only two by default.
in_turn 8 >eight.trace
grep -v '^t' eight.trace >one.trace
alone=$(peak_used --allocators exact one.trace)
two=$(peak_used --allocators exact --caches 2 eight.trace)
seven=$(peak_used --allocators exact --caches 7 eight.trace)
eight=$(peak_used --allocators exact eight.trace)
[ "$alone" -lt "$two" ] || die "two caches took $two bytes, and one $alone"
[ "$seven" -lt "$eight" ] || die "eight caches took $eight bytes, and seven $seven"
equal "$(peak_used --allocators exact+no-cache eight.trace)" 128

# Threads that follow one another need not all exist at once.
in_turn 5000 >many.trace
bench replay --format csv many.trace
rows 2 replay 'n("operations") == 5000 && n("refusals") == 0'

# Blocks pass between threads, even in an owned pool, and every replay is the same.
head -n 1500 "$sample" | awk '!/^#/ { if (NR % 3 == 0) print "t", NR * NR % 7; print }' >mixed.trace
bench replay --format csv --allocators exact,buddy,exact+owned --map map.svg mixed.trace
rows 3 replay 'n("refusals") == 0'
mv out first
bench replay --format csv --allocators exact,buddy,exact+owned mixed.trace
cmp -s out first || die "two replays differ"
bench throughput --format csv --ops 2000 --workloads replay --allocators exact mixed.trace
rows 1 throughput 'n("ops_per_s") > 0'
