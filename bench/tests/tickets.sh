#!/bin/sh
# SPDX-License-Identifier: MIT
# The tickets workload of contention.
# shellcheck source-path=SCRIPTDIR
. "$(dirname "$0")/common.sh"

quick() {
    bench contention --format csv --seconds 2ms --repeat 1 "$@"
}

# Every kind of pool serves them, and the run's own checks find no block lost.
quick --workloads tickets --threads 1,3 --tickets 20 --plot tickets.svg \
    --allocators exact,exact+fair,exact+owned,buddy,paper,budget
rows 10 contention 'n("ops_per_s") > 0 && n("tickets") == 20 && v("status") == "" &&
    n("worst_ns") > 0 && n("refusals_percent") + n("timeouts_percent") == 0'
rows 2 contention 'v("allocator") == "budget" && v("status") == "absent" && v("ops_per_s") == ""'
rows 0 summary 1
has err 'budget is absent: only a pool has tickets'
well_formed csv out
well_formed svg tickets.svg
has tickets.svg 'tickets, threads: 3'
! grep -i nan tickets.svg || die "an absent row was drawn"

# One loop alone fills a pool of one block for every four tickets. The run is long enough that
# some ticket is queued in it, however the threads are scheduled.
quick --workloads tickets --threads 1 --tickets 400 --sizes 1k --allocators exact --seconds 200ms
rows 1 contention 'n("capacity_bytes") == 102400 && n("waits_percent") > 0'

# With room for all, none is queued.
quick --workloads tickets --threads 2 --sizes 1k --capacity 128k --allocators exact+no-cache
rows 1 contention 'n("tickets") == 64 && n("ops_per_s") > 0 && n("waits_percent") == 0'

# One ticket for each thread gets the pool of the other workloads. The released columns stay put.
quick --workloads forever,tickets --threads 8 --tickets 1 --sizes 1k --allocators exact
rows 2 contention 'n("capacity_bytes") == 2048'
rows 1 contention 'v("workload") == "forever" && v("tickets") == ""'
has out ',worst_ns,fairness,status,measure,value,target,met,over,tickets'

quick --workloads tickets --threads 1 --allocators exact --format json
well_formed json out
has out '"tickets": 64'

quick --workloads tickets --threads 1024 --tickets 1M --sizes 1M --allocators exact
rows 1 contention 'v("status") == "too large"'
