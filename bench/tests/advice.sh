#!/bin/sh
# SPDX-License-Identifier: MIT
# What size recommends, and why.
# shellcheck source-path=SCRIPTDIR
. "$(dirname "$0")/common.sh"

# blocks COUNT SIZE
blocks() {
    awk -v count="$1" -v size="$2" 'BEGIN { for (i = 0; i < count; i++) print "a", i, size }'
}

# A buddy with a min_block of 16 or 64 wastes half of each of these blocks.
blocks 1000 512 >even.trace
bench size --format csv --placement buddy --margin 0 even.trace
rows 2 size 'n("capacity_bytes") >= 1024000'
rows 1 advice 'n("min_block_bytes") == 512 && n("capacity_bytes") < 600000'
equal "$(head -n 1 out | cut -d , -f 1-10)" \
    table,trace,peak_live_bytes,allocator,capacity_bytes,bookkeeping_bytes,max_block_bytes,ratio,margin_percent,source
well_formed csv out
bench size --format json even.trace
well_formed json out
has out '"command": "quadpool-bench run --capacity '

# Any larger min_block wastes these.
blocks 5000 16 >small.trace
bench size --format csv small.trace
rows 1 advice 'n("min_block_bytes") == 16'
bench size --format csv --min-block 32 even.trace
rows 0 min_block 1
rows 1 advice 'n("min_block_bytes") == 32'

# People get one config, between the reason and the command. replay takes the same options.
head -n 3000 "$sample" >real.trace
for trace in real.trace even.trace; do
    bench size --passes 2 --allocators buddy+fair,paper $trace
    equal "$(awk '/^(Use|struct|quadpool-bench) / { print $1 }' out | xargs)" 'Use struct quadpool-bench'
    options=$(sed -n '$s/^quadpool-bench run \(.*\) --$/\1/p' out)
    capacity=$(sed -n 's/.*capacity = \(.*\),/\1/p' out)
    # shellcheck disable=SC2086 # the options are several words
    bench replay --format csv $options $trace
    rows 1 replay "n(\"capacity_bytes\") == $capacity && v(\"allocator\") ~ /fair|paper/"
done

# Caches are worth some memory, but not any amount.
bench size --format csv --allocators exact,exact+no-cache even.trace
rows 1 advice 'v("allocator") == "exact"'
blocks 1000 300 >odd.trace
bench size --format csv --min-block 16 --allocators buddy,exact+no-cache odd.trace
rows 1 advice 'v("allocator") == "exact+no-cache"'
has out 'the speed of caches would cost'

{ blocks 3000 1000 && printf 'a 5000 2000000\na 5001 2000000\n'; } >few.trace
bench size --allocators exact+no-cache few.trace
has out '57% of the peak of few.trace'
{ blocks 3000 1000 && printf 'a 5000 2000000\n'; } >minor.trace
blocks 20 2000000 >many.trace
{ printf 'a 0 2000000\nf 0\n' && blocks 3000 1000; } >past.trace
bench size --allocators exact+no-cache minor.trace many.trace past.trace
lacks out Warning

# Threads that took turns in the recording may not in the next run.
printf 't 1\na 1 1024\nf 1\nt 2\na 1 2048\nf 1\n' >turns.trace
bench size --format csv --allocators exact+no-cache --margin 0 turns.trace
rows 1 size 'n("capacity_bytes") == 2048'
rows 1 advice 'n("capacity_bytes") == 3072'
has out 'all 2 threads to peak at once'

# But a thread for each of many requests is not taken to mean that all come at once.
awk 'BEGIN { for (i = 0; i < 1000; i++) print "t", i "\na 1 1024\nf 1" }' >server.trace
bench size --format csv --allocators exact+no-cache --margin 0 server.trace
rows 1 advice 'n("capacity_bytes") == 32 * 1024'
