#!/bin/sh
# SPDX-License-Identifier: MIT
# size and replay, and the files that they write.
# shellcheck source-path=SCRIPTDIR
. "$(dirname "$0")/common.sh"

# A hundred blocks of 100 bytes: each takes 112 in an exact pool, and 256 in a buddy.
awk 'BEGIN { for (i = 0; i < 100; i++) print "a", i, 100 }' >equal.trace
# The last block fits in no gap, so an exact pool needs 3072 + 2048 bytes.
printf 'a 1 1024\na 2 1024\na 3 1024\nf 2\na 4 2048\n' >gap.trace

bench size --format csv --flags no-cache --margin 50% equal.trace gap.trace
rows 1 size 'v("allocator") ~ /exact/ && n("capacity_bytes") == 11200'
rows 1 size 'n("capacity_bytes") == 25600 && n("max_block_bytes") == 256'
rows 1 size 'v("allocator") ~ /exact/ && n("capacity_bytes") == 5120'
rows 4 size '(n("ratio") - (n("capacity_bytes") + n("bookkeeping_bytes")) / n("peak_live_bytes")) ^ 2 < 1e-8'
product=$(query size 'v("allocator") ~ /exact/ { p = (p ? p : 1) * n("ratio") } END { print p }')
rows 1 mean "v(\"allocator\") ~ /exact/ && (n(\"ratio\") ^ 2 / $product - 1) ^ 2 < 1e-6"
rows 1 config 'n("capacity_bytes") == 16800 && n("margin_percent") == 50'
has out '.capacity = 16800,'
has out '.flags = QUADPOOL_NO_CACHE,'
has out '.max_block = 4096,'
well_formed csv out

exits 1 replay --format csv --allocators exact+no-cache --capacity 5104 gap.trace
rows 1 replay 'n("refusals") == 1'
has err 'operation 5'

# Each pool that size finds for a real trace does run it.
head -n 3000 "$sample" >real.trace
bench size --format csv real.trace
rows 4 size 'n("ratio") > 1'
for table in size config; do query $table '{ print v("allocator"), v("capacity_bytes") }'; done >found
equal "$(grep -c '' found)" 8
while read -r allocator capacity; do
    bench replay --allocators "$allocator" --capacity "$capacity" real.trace
done <found

echo 'a 1 18446744073709551615' >huge.trace
exits 1 size huge.trace
has err 'needs a pool'
exits 1 replay huge.trace
has err 'cannot make a pool'

odd='a "b", <c> & \d.trace'
cp real.trace "$odd"
bench size --format json "$odd" gap.trace
well_formed json out
bench replay --format csv --map map.svg "$odd"
well_formed csv out
well_formed svg map.svg
has map.svg 'buddy: reaches'

# A run that fails leaves an old picture, and its own input, as they were.
cp map.svg old.svg
exits 1 replay --map map.svg huge.trace
cmp -s map.svg old.svg || die "the old picture was lost"
exits 2 replay --map gap.trace gap.trace
has gap.trace 'a 4 2048'
exits 1 replay --map missing/map.svg gap.trace
has err 'cannot write missing/map.svg'
equal "$(echo map.svg*)" map.svg
