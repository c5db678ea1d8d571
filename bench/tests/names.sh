#!/bin/sh
# SPDX-License-Identifier: MIT
# A name stays text in every format, whatever it holds.
# shellcheck source-path=SCRIPTDIR
. "$(dirname "$0")/common.sh"

# cell NAME CELL: how CSV shows a trace of that name.
cell() {
    echo 'a 1 100' >"./$1"
    bench replay --allocators exact --format csv "./$1"
    equal "$(query replay '{ print v("trace") }')" "$2"
}

cell '=1+1' "'=1+1"
cell '@x' "'@x"
cell '+1' "'+1"
cell '-1+1' "'-1+1"
cell ' =1' "' =1"
cell 'a;=1' '"a;=1"'
cell 'a=1' 'a=1'
cell 'größe' 'größe'

# ESC, a line break, a one-byte CSI, U+FFFE, a right-to-left override, and no UTF-8 at all.
name=$(printf 'a\033[2J\n\302\233\357\277\276\342\200\256\377z')
shown='a\x1b[2J\x0a\xc2\x9b\xef\xbf\xbe\xe2\x80\xae\xffz'
cell "$name" "$shown"

only_ascii() {
    equal "$(cat "$@" | LC_ALL=C tr -d '\n -~' | wc -c | tr -d ' ')" 0
}

for format in table csv json; do
    exits 1 replay --format $format --allocators exact --capacity 16 --map map.svg "$name"
    only_ascii out err map.svg
    has err "$shown"
    bench throughput --format $format --ops 10 --workloads replay \
        --allocators "exact,peer=./$name.so" "$name"
    only_ascii out err
done
well_formed json out
well_formed svg map.svg
has map.svg "$shown"

exits 1 size "$name.missing"
has err "$shown.missing: No such file"
exits 2 "$name"
has err "unknown command '$shown'"
