#!/bin/sh
# SPDX-License-Identifier: MIT
# Recording: each kind of call, threads, children, and every way to end.
# shellcheck source-path=SCRIPTDIR
. "$(dirname "$0")/common.sh"

need_preloading
export TMPDIR="$scratch"

# history SIZE: the life of each block that was born with that size, a line for each.
history() {
    awk -v size="$1" '$1 == "a" && $3 == size { life[$2] = "a"; next }
        $1 ~ /^[rf]$/ && $2 in life { life[$2] = life[$2] " " $1 $3 }
        END { for (id in life) print life[id] }' out.trace
}

# recorded STATUS MODE
recorded() {
    rm -f out.trace
    exits "$1" record -o out.trace -- "$subject" "$2"
    equal "$(head -n 1 out.trace)" '# quadpool-trace 2'
    bench replay --allocators exact out.trace
}

recorded 0 calls
equal "$(history 1001)" 'a r200002 r13 f'
for size in 3003 4004 5056 6006 6007 6008 6009 131072; do
    equal "$(history $size)" 'a f'
done

recorded 0 refused
equal "$(history 1002)" 'a f'

recorded 0 threads
equal "$(history 7007 | grep -c '^a r70007 f$')" 8000
equal "$(awk '$1 == "t" { t = $2 } $3 == 7007 { calls[t]++ } END { for (t in calls) print calls[t] }' \
    out.trace | xargs)" '2000 2000 2000 2000'

# Threads that follow one another are told apart, though the system reuses their IDs.
recorded 0 hold
equal "$(awk '$1 == "t" { t = $2 } $3 == 1000000 && !seen[t]++ { n++ } END { print n }' out.trace)" 4

# The child frees a block that it inherited, and that is not the end of its parent's.
recorded 0 children
equal "$(history 8008)" 'a r8009 f'
equal "$(history 9009)" 'a f'
equal "$(history 1001)" 'a r200002 r13 f'

recorded 7 _exit
equal "$(history 2002)" a
recorded 137 killed
equal "$(history 2002)" a

# Each way to name the trace. What follows the program's name is its own.
for line in 'record -o=new.trace' '-o new.trace record' 'record --output=new.trace --' \
    '--output new.trace record'; do
    # shellcheck disable=SC2086 # the line is several words
    bench $line "$subject" calls -o x --help -- -
    rm new.trace
done
bench record -o =new.trace "$subject" calls
rm ./=new.trace

# An old trace outlives a recording that fails.
cp out.trace old.trace
exits 127 record -o out.trace -- ./missing
has err 'cannot run ./missing'
if [ "$(uname)" = Linux ]; then
    exits 1 record -o out.trace -- "$subject" nothing
    has err 'recorded nothing'
fi

# limited BLOCKS ARGUMENT...: a file that may not grow so far gives its cause.
limited() (
    ulimit -f "$1"
    shift
    exits 1 "$@"
    has err 'ulimit -f'
)
limited 16 record -o out.trace -- "$subject" calls
limited 256 record -o out.trace -- "$subject" threads
limited 300 record -o out.trace -- "$subject" threads
limited 16 replay --map out.trace "$sample"
cmp -s out.trace old.trace || die "the old trace was lost"

exits 1 record -o missing/out.trace -- touch ran
[ ! -e ran ] || die "the program ran, though its trace could not be written"
equal "$(echo quadpool-bench.* out.trace.*)" 'quadpool-bench.* out.trace.*'
