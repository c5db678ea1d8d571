#!/bin/sh
# SPDX-License-Identifier: MIT
# Replays on a budget.
# shellcheck source-path=SCRIPTDIR
. "$(dirname "$0")/common.sh"

# blocks COUNT SIZE
blocks() {
    awk -v count="$1" -v size="$2" 'BEGIN { for (i = 0; i < count; i++) print "a", i, size }'
}

# With no rounding, these run at 1.5. Blocks of 17 bytes take 32, so tight.trace does not.
blocks 1024 1024 >easy.trace
blocks 512 4096 >other.trace
blocks 20000 17 >tight.trace
pool=exact+no-cache

# The budget that size reports gives back the same pool, and a byte less does not run the trace.
bench size --format csv --allocators $pool easy.trace
query size '{ total = n("capacity_bytes") + n("bookkeeping_bytes")
    printf "%.9f %.9f\n", (total + 0.5) / 1048576, (total - 0.5) / 1048576 }' >found
read -r enough too_little <found
bench replay --format csv --allocators $pool --budget "$enough" easy.trace
rows 1 replay 'n("capacity_bytes") == 1048576 && v("status") == ""'
exits 1 replay --format csv --allocators $pool --budget "$enough,$too_little" --map map.svg easy.trace
rows 1 replay 'n("capacity_bytes") == 1048560 && v("status") == "refused"'
equal "$(head -n 1 out)" \
    table,trace,allocator,operations,peak_live_bytes,capacity_bytes,peak_used_bytes,high_water_bytes,refusals,status,budget
has err 'at a budget of'
equal "$(grep -c reaches map.svg)" 2

# The peaks of two threads need not coincide, so only one thread is sure to be refused.
bench throughput --format csv --budget 4,1.5,1,4 --threads 1,2 --seconds 1ms --repeat 2 \
    --allocators $pool,system easy.trace other.trace tight.trace
well_formed csv out
has out 'table,workload,threads,allocator,ops_per_s,ns_per_op,spread_percent,vs_system,capacity_bytes,refusals,status,measure,value,target,met,over,'
rows 24 throughput 1
rows 6 throughput 'v("allocator") == "system" && v("budget") == "" && n("ops_per_s") > 0'
rows 4 throughput 'n("threads") == 1 && v("status") == "refused" && v("ops_per_s") == ""'
rows 6 throughput 'n("budget") == 4 && n("ops_per_s") > 0'
rows 2 throughput 'v("workload") ~ /easy/ && n("budget") == 4 &&
    (share = n("capacity_bytes") / n("threads") / 1048576) > 3 && share < 4'
rows 0 summary 1
rows 6 budgets 'n("measured") + n("refused") == 3'
equal "$(query budgets 'n("threads") == 1 { printf "%g:%d ", n("budget"), n("refused") }')" '1:3 1.5:1 4:0 '
rows 1 budgets 'n("threads") == 1 && v("over_peer") v("ns_per_op") v("worst_trace") == ""'

# The plot has a chart for each count of threads.
bench throughput --budget 4 --threads 1,2 --seconds 1ms --repeat 1 --allocators $pool --plot budget.svg easy.trace
has budget.svg '2 threads, geometric mean of 1 trace<'
! grep refused budget.svg || die "a refusal was drawn"

# Two points on a line, a hollow one off it, the counts of refused traces, and the peer right across.
bench throughput --budget 1,1.5,3,4 --ops 100 --allocators $pool,system --plot budget.svg \
    easy.trace other.trace tight.trace
well_formed svg budget.svg
equal "$(grep -c "<circle.*r='3'" budget.svg)" 2
equal "$(grep -c "<circle.*fill='white'" budget.svg)" 1
equal "$(grep -Ec "points='([0-9.,]+ ){2}'" budget.svg)" 1
equal "$(sed -n '/^<g /,/^<.g>/s/.*>\(.*\)<.text>/\1/p' budget.svg | xargs)" 'refused 3 1'
equal "$(grep -c "dasharray.*points='72.0,\([0-9.]*\) 530.0,\1'" budget.svg)" 1

# The means, worked out again from the rows, with each peer that this machine has.
bench throughput --format csv --budget 1.5 --ops 5000 \
    --allocators system,tcmalloc,jemalloc,$pool easy.trace tight.trace other.trace
query throughput 'v("status") != "" { next }
    { trace = substr(v("workload"), 8); ns = n("ns_per_op") }
    v("budget") == "" { if (!best[trace] || ns < best[trace]) best[trace] = ns; next }
    { ratio = ns / best[trace]; ratios += log(ratio); times += log(ns) }
    ratio > worst { worst = ratio; name = trace }
    END { print exp(ratios / 2), exp(times / 2), worst, name }' >expected
read -r ratio ns worst name <expected
near() {
    rows 1 budgets "(n(\"$1\") - $2) ^ 2 < (0.0001 + $2 / 1000) ^ 2"
}
near over_peer "$ratio"
near ns_per_op "$ns"
near worst_over_peer "$worst"
rows 1 budgets "v(\"worst_trace\") == \"$name\""

# A block whose resize is refused stays live, and is freed like any other.
printf 'a 1 500000\na 2 100000\nr 2 500000\nr 2 10\n' >resize.trace
bench throughput --format csv --budget 1,3 --ops 100 --allocators $pool resize.trace
rows 1 throughput 'v("status") == "refused"'
rows 1 budgets 'v("worst_trace") == "resize.trace" && v("over_peer") == ""'

# A request for more than the whole pool is a refusal too.
echo 'a 1 1000000' >large.trace
bench throughput --format csv --budget 1 --ops 10 --allocators exact large.trace
rows 1 throughput 'v("status") == "refused" && n("capacity_bytes") > 0'

# No pool fits in so few bytes.
echo 'a 1 8' >tiny.trace
bench throughput --format csv --budget 2 --ops 10 --placement buddy --workloads pair,replay tiny.trace
rows 1 throughput 'v("status") == "refused" && v("capacity_bytes") == ""'
rows 1 throughput 'v("workload") == "pair" && v("allocator") == "buddy" && v("budget") == ""'
exits 1 replay --budget 2 tiny.trace
has err 'no room for the smallest pool'

# People see the column only when it is in use.
has out budget
bench replay tiny.trace
! grep budget out || die "an empty column was shown"
