#!/bin/sh
# SPDX-License-Identifier: MIT
# The run with no command.
# shellcheck source-path=SCRIPTDIR
. "$(dirname "$0")/common.sh"

bench --format json --seconds 1ms --repeat 1
well_formed json out
for table in throughput contention fragmentation replay; do
    has out "\"$table\": ["
done
has out '"workload": "pair", "threads": 1, "allocator": "paper"'
has out '"trace": "sqlite.trace"'
[ ! -s err ] || die "progress was shown, though not on a terminal"
has out '"Beside malloc, the default is '

# Conclusions add no column, so those that were released keep their places.
bench --format csv --seconds 1ms --repeat 1
has out "table,workload,threads,allocator,ops_per_s,ns_per_op,spread_percent,vs_system,capacity_bytes,\
refusals,status,contended_percent,waits_percent,timeouts_percent,refusals_percent,p50_ns,p99_ns,\
p99.9_ns,worst_ns,fairness,full_percent,used_percent,internal_percent,external_percent,\
largest_free_bytes,trace,operations,peak_live_bytes,peak_used_bytes,high_water_bytes,budget,\
tickets"
for allocator in exact exact+no-cache exact+fair buddy paper; do
    rows 4 contention "v(\"allocator\") == \"$allocator\""
done

bench --seconds 1ms --repeat 1
equal "$(awk 'length > 100' out)" ''
[ "$(wc -l <out)" -le 45 ] || die "it takes more than a screen"
grep -q 'malloc  *default  *no cache  *fair  *buddy  *paper$' out || die "a choice is missing"
# One run says nothing of noise, so every timed figure is marked, and every conclusion from them.
for row in 'pair, 1 thread' 'pair, 16 threads' 'forever: grants a second' 'wait, worst'; do
    grep -Eq "^ *$row( +(~[0-9.]+k?( [a-z]+)?|-)){6}\$" out || die "unmarked figures in: $row"
done
grep -Eq '^  full at the first refusal +-( +[0-9.]+%){5}$' out || die "no figures of memory"
has out '(noisy) on 1 thread'
tail -n 1 out | grep -q 'full when it first refuses' || die "it does not end in its conclusions"
