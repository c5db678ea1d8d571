#!/bin/sh
# SPDX-License-Identifier: MIT
# The run command: each kind of call and of pool, refusals, and every way to end.
# shellcheck source-path=SCRIPTDIR
. "$(dirname "$0")/common.sh"

need_preloading
export TMPDIR="$scratch"

for pool in '' '--placement buddy' '--flags stepwise' '--flags no-cache,scrub' '--min-block 4' \
    '--allocators exact+owned+abort-on-misuse' '--max-block 256k --caches 1'; do
    for mode in calls threads children; do
        # shellcheck disable=SC2086 # the options are several words
        on_pool --capacity 16M $pool -- "$subject" $mode
    done
done

# The peak is of what was live at once, in one process, as the pool rounds it.
on_pool --capacity 8M -- "$subject" hold
between 1000000 1300000 "$(peak)"
on_pool --capacity 8M -- "$subject" hold together
between 4000000 5100000 "$(peak)"
on_pool --capacity 8M -- "$subject" calls
between 200002 300000 "$(peak)"
on_pool --capacity 16M --placement buddy -- "$subject" calls
between 262144 300000 "$(peak)"
on_pool --capacity 20M -- "$subject" idle-parent
between 15000000 15100000 "$(peak)"

# The advice for threads that took turns holds when they do not.
bench record -o hold.trace -- "$subject" hold
# shellcheck disable=SC2046 # the options are several words
on_pool $(advised hold.trace) -- "$subject" hold together

# The program checks that it gets NULL, and goes on.
bench run --capacity 1M -- "$subject" refused 1048577
has err '; 4 refusals'
has err 'the first refusal was of 1048577 bytes, in subject'
bench run --capacity 1M --max-block 64k -- "$subject" refused 65537
has err '; 4 refusals'
bench run --capacity 3500k -- "$subject" hold together
has err '; 1 refusal'

# The dump is from that moment, and not from the end, when the three blocks are free again.
grep -Eq '^ .*1000000[^0-9]+3[^0-9]' err || die "the dump lacks the live blocks"

bench run --capacity 1M -- "$subject" free-twice
has err 'named no live block'

exits 7 run --capacity 1M "$subject" _exit --help
between 2002 100000 "$(peak)"
exits 137 run --capacity 1M -- "$subject" killed
between 2002 100000 "$(peak)"
on_pool --capacity 1M -- "$subject" nothing
exits 127 run --capacity 1M -- ./missing
has err 'cannot run ./missing'
touch plain
exits 126 run --capacity 1M -- ./plain
equal "$(echo quadpool-bench.*)" 'quadpool-bench.*'
