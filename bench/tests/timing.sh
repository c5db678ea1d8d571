#!/bin/sh
# SPDX-License-Identifier: MIT
# The commands that start threads. Nothing here depends on how fast they run.
# shellcheck source-path=SCRIPTDIR
. "$(dirname "$0")/common.sh"

quick() {
    bench "$@" --format csv --seconds 2ms --repeat 1
}

bench throughput --format csv --ops 2000 --live 200 --repeat 2 --allocators exact,buddy,system
rows 18 throughput 'n("ops_per_s") > 0 && v("spread_percent") != "" && v("status") == ""'
rows 6 throughput 'v("allocator") == "system" && n("vs_system") == 1'

# The summary, worked out again from the rows.
query throughput 'v("workload") !~ /pair|churn|producer/ { next }
    v("allocator") == "exact" { rate = n("ops_per_s") }
    v("allocator") == "system" {
        speed = rate / n("ops_per_s")
        sum += log(speed)
        if (!worst || speed < worst) worst = speed
    }
    END { print exp(sum / 4), worst, 1 / worst }' >expected
read -r mean worst_speed worst_time <expected
summary_is() {
    rows 1 summary "v(\"allocator\") == \"exact\" && v(\"measure\") == \"$1\" &&
        (n(\"value\") - $2) ^ 2 < (0.0001 + $2 / 200) ^ 2"
}
summary_is 'mean speed over system' "$mean"
summary_is 'worst speed over system' "$worst_speed"
summary_is 'worst time over best peer' "$worst_time"
well_formed csv out

# Programs keep the keys target and met, which people are not shown.
rows 2 summary 'v("measure") == "worst speed over system" && v("target") == "> 1" && v("met") ~ /yes|no/'
for command in 'throughput --workloads pair --allocators exact,system' \
    'contention --workloads forever' 'cliffs --workloads many-pools --placement exact'; do
    # shellcheck disable=SC2086 # the command is several words
    bench $command --threads 2 --seconds 1ms --repeat 1
    ! grep -Ew 'target|met|yes' out || die "people were shown a target"
done

quick throughput --threads 3,2 --live 100 --allocators exact,paper --plot speed.svg
rows 24 throughput 'n("ops_per_s") > 0'
well_formed svg speed.svg
has speed.svg producer-consumer

quick throughput --threads 2 --workloads producer-consumer --allocators exact+owned
rows 1 throughput 'n("ops_per_s") > 0'

quick throughput --threads 130 --workloads pair --allocators buddy
rows 1 throughput 'n("threads") == 130 && n("ops_per_s") > 0'

# A peer is measured or absent, and neither fails the run.
bench throughput --format csv --ops 1000 --workloads pair
rows 7 throughput '(n("ops_per_s") > 0) != (v("status") == "absent")'

exits 1 throughput --ops 1000 --workloads small-churn --allocators exact --capacity 64k
has err 'was refused'

bench throughput --ops 1 --workloads large-churn --large-sizes 1G --live 1M --allocators exact,system
has out 'This machine cannot hold exact'
has out 'This machine cannot hold system'

quick contention --threads 6 --plot waits.svg
rows 11 contention 'v("status") == "" && n("p50_ns") <= n("p99_ns") && n("p99_ns") <= n("worst_ns") &&
    n("fairness") <= 1'
rows 0 contention 'v("workload") != "nowait" && n("refusals_percent") > 0'
rows 0 contention 'v("workload") != "timeout" && n("timeouts_percent") > 0'
rows 0 contention 'v("workload") == "nowait" && n("waits_percent") > 0'
well_formed svg waits.svg

# Blocks of one size fill a pool to the brim, and waste just what rounding adds.
bench fragmentation --format csv --threads 1 --sizes 96 --capacity 96k --flags no-cache
rows 1 fragmentation 'v("allocator") ~ /exact/ && n("full_percent") == 100 && n("internal_percent") == 0'
rows 1 fragmentation 'n("used_percent") == 100 && n("internal_percent") == 62.5'

quick tenants --threads 2 --live 100
rows 14 tenants 'n("ns_per_op") > 0 && v("status") == ""'
rows 6 tenants 'v("baseline") == "small-churn" && n("ratio") > 0'
rows 2 tenants 'v("workload") == "crowded-query" && v("baseline") == "subpool-query" && n("ratio") > 0'
quick tenants --workloads subpool-query --threads 1 --allocators paper
rows 1 tenants 'v("baseline") == "root-query" && v("ratio") == ""'

quick cliffs --threads 2 --live 10k --sizes 1k-2k --large-sizes 4k --placement exact
rows 5 cliffs 'n("ns_per_op") > 0 && n("no_cache_ns") > 0 && v("met") ~ /yes|no/'
rows 2 live_blocks 'n("live_blocks") == 10000 && v("status") == ""'
rows 4 no_membarrier 'v("status") == "" || v("status") == "absent"'
well_formed csv out
