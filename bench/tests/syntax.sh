#!/bin/sh
# SPDX-License-Identifier: MIT
# The forms that a command line may take. Each one accepted here is kept for ever.
# shellcheck source-path=SCRIPTDIR
. "$(dirname "$0")/common.sh"

# same ARGUMENT...: means what the plain form does.
same() {
    bench "$@" <one.trace
    cmp -s out plain || die "another result"
}

# unknown OPTION ARGUMENT...
unknown() {
    exits 2 replay one.trace "$@"
    equal "$(cat err)" "quadpool-bench: unknown option '$1'; try --help"
}

check_forms() {
    same --format csv --capacity 64k replay one.trace
    same --format=csv replay --capacity=64k one.trace
    same replay one.trace --format csv --capacity 64k
    same replay --format json --capacity 1M one.trace --format csv --capacity 64k
    same replay --format csv --capacity 64k -- one.trace
    same replay --format csv --capacity 64k one.trace --
    same replay --allocators exact one.trace --allocators ' buddy, exact' --format csv --capacity 64k

    bench replay - --format csv replay <one.trace
    rows 2 replay 'v("trace") == "(stdin)"'
    bench replay --format csv replay -- --help -- -x
    equal "$(query replay 'NR % 2 { printf "%s ", v("trace") }')" "replay '--help '-- '-x "

    # A value may look like a command or an option, and may hold an equals sign.
    for name in size -h a=b; do
        bench --map "$name" replay one.trace
        rm "./$name"
    done
    bench replay --map=--map one.trace
    rm ./--map
}

for name in one.trace replay --help -- -x; do echo 'a 1 100' >"./$name"; done
bench replay --format csv --capacity 64k one.trace
mv out plain
check_forms
export POSIXLY_CORRECT=1
check_forms
unset POSIXLY_CORRECT

for line in -h '--threads 0 --help' 'replay one.trace -h' '--help --bogus' 'record -o x --help'; do
    # shellcheck disable=SC2086 # the line is several words
    bench $line
    has out 'Usage: quadpool-bench'
done

unknown --form csv
unknown --form=csv
unknown --form
unknown --m 64
unknown --hel
unknown --help=1
unknown --=1
unknown -hh
unknown -ofile
unknown -format csv
exits 2 replay one.trace --map --format csv
has err '--map: expected a file name'
exits 2 record -o
has err '-o: expected a file name'
exits 2 replay one.trace -o=x
has err '-o does not apply to replay'
exits 2 -- replay one.trace
has err "unexpected argument 'replay'"
