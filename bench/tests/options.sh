#!/bin/sh
# SPDX-License-Identifier: MIT
# The command line: what it takes, and how it refuses.
# shellcheck source-path=SCRIPTDIR
. "$(dirname "$0")/common.sh"

# refused CULPRIT ARGUMENT...
refused() {
    culprit=$1
    shift
    exits 2 "$@"
    has err "$culprit"
    equal "$(grep -c '' err)" 1
    [ ! -s out ] || die "a mistake printed results"
}

bench --version
grep -Eq '^quadpool-bench [0-9]+\.[0-9]+\.[0-9]+$' out || die "no version"

# The help of a command lists just the options that it takes.
bench --help
commands=$(sed -n 's/^  \([a-z][a-z]*\)  .*/\1/p' out)
options=$(sed -n 's/^  \(-o, \)*\(--[a-z-]*\) .*/\2/p' out)
equal "$(echo "$options" | sort)" \
    "$(sed -n 's/.*\] = {"\([a-z-]*\)", [A-Z].*/--\1/p' "$sources/../cli/values.c" | sort)"
for command in size record run; do
    echo "$commands" | grep -qx $command || die "the help lacks $command"
done
for command in $commands; do
    bench "$command" --help
    has out "Usage: quadpool-bench $command "
    sed '/^Defaults/,$d' out >help
    for option in $options; do
        case $option in
        --format) value=csv ;;
        --allocators | --placement) value=exact ;;
        --flags) value=fair ;;
        --workloads) continue ;;
        *) value=1 ;;
        esac
        if grep -q -e "^  \(-o, \)*$option " help; then
            bench "$command" "$option" "$value" --version
        else
            refused 'does not apply' "$command" "$option" "$value"
        fi
    done
done

echo 'a 1 100' >one.trace
refused frobnicate frobnicate
refused --bogus --bogus
refused --bogus throughput --bogus 1
refused --format --format xml
refused --threads throughput --threads
refused --threads throughput --threads 0
refused --threads throughput --threads 1,1025
refused --threads throughput --threads 1,,2
refused --seconds throughput --seconds -1
refused --seconds throughput --seconds nan
refused --repeat throughput --repeat 1.5
refused --seed throughput --seed 18446744073709551616
refused --sizes throughput --sizes 1k-16
refused --workloads throughput --workloads forever
refused --allocators throughput --allocators system+fair
refused --allocators size --allocators system one.trace
refused 'a name is' throughput --allocators =lib.so
refused 'a name is' throughput --allocators exact+fair=lib.so
refused 'a name is' throughput --allocators "$(printf %065d 0)=lib.so"
refused 'has no library' throughput --allocators exact=lib.so
refused 'has no library' throughput --allocators glibc=lib.so
refused 'path is empty' throughput --allocators mine=
refused 'path is too long' throughput --allocators "mine=$(printf %04096d 0)"
refused 'space or colon' throughput --allocators 'mine=my lib.so'
refused 'two libraries' throughput --allocators mimalloc,mimalloc=lib.so
refused "cannot run 'mine'" contention --allocators mine=lib.so
refused --ops throughput --ops 10 --threads 2
refused --capacity replay --capacity 12q one.trace
refused --capacity replay --capacity 1T one.trace
refused --capacity contention --capacity 1k
refused --tickets contention --tickets 0
refused --tickets contention --tickets 2M
refused 'does not apply' throughput --tickets 8
refused --workloads throughput --workloads tickets
refused --budget throughput --budget 0.9
refused --budget throughput --budget 1.5,,2
refused --budget throughput --budget 2k
refused --budget replay --budget 1001 one.trace
refused 'more than 32' throughput --budget "$(awk 'BEGIN { for (i = 1; i < 33; i++) printf "%d,", i }')33"
refused 'leave out --capacity' replay --budget 2 --capacity 1M one.trace
refused 'lacks replay' throughput --budget 2 --workloads pair
refused 'does not apply' size --budget 2 one.trace
refused --min-block replay --min-block 6 one.trace
refused --max-block replay --placement buddy --max-block 100 one.trace
refused --max-block size --max-block 64 one.trace
refused --flags replay --placement exact --flags stepwise one.trace
refused --flags size --flags no-membarrier one.trace
refused 'standard input' replay - - <one.trace
refused --passes size --passes 0 one.trace
refused --margin replay --margin 5 one.trace
refused --map replay --map out.svg one.trace one.trace
refused 'trace file' size
refused one.trace contention one.trace
refused '-o FILE' record -- true
refused '--capacity SIZE' run -- true
refused COMMAND run --capacity 1M
refused --capacity run --capacity 8 -- true
refused 'one pool' run --capacity 1M --allocators exact,buddy -- true
refused 'one pool' run --capacity 1M --placement exact,buddy -- true
refused "cannot run 'system'" run --capacity 1M --allocators system -- true

for typed in 1572864 1536k 1536KB 1.5M 1.5MiB '1.5 mib'; do
    bench --format=csv replay one.trace --capacity "$typed"
    rows 2 replay 'n("capacity_bytes") == 1572864'
done

bench replay one.trace --format csv --allocators buddy+stepwise,paper,exact --flags no-cache
equal "$(query replay '{ printf "%s ", v("allocator") }')" 'paper exact+no-cache '
bench replay one.trace --format csv --flags stepwise
equal "$(query replay '{ print v("allocator") }')" buddy+stepwise
