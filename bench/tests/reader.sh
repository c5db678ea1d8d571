#!/bin/sh
# SPDX-License-Identifier: MIT
# The trace format: what is tolerated, and what each error says.
# shellcheck source-path=SCRIPTDIR
. "$(dirname "$0")/common.sh"

same_result() {
    # shellcheck disable=SC2059 # the argument holds escapes
    printf "$1" >saved.trace
    bench replay --format csv - <saved.trace
    cmp -s out clean || die "another result for: $1"
}

# rejected LINE CAUSE CONTENTS
rejected() {
    # shellcheck disable=SC2059 # the argument holds escapes
    printf "$3" >bad.trace
    exits 1 replay bad.trace
    has err "bad.trace:$1: "
    has err "$2"
}

printf 'a 1 100\na 2 50\nr 1 300\nf 2\na 2 0\nf 1\n' >clean.trace
bench replay --format csv - <clean.trace
rows 2 replay 'n("operations") == 6 && n("peak_live_bytes") == 350 && n("refusals") == 0'
mv out clean

same_result 'a 1 100\r\na 2 50\r\nr 1 300\r\nf 2\r\na 2 0\r\nf 1\r\n'
same_result 'a 1 100\ra 2 50\rr 1 300\rf 2\ra 2 0\rf 1'
same_result '\357\273\277A\t1\t100\n\n  A  2 50 \n \t\nR 1 300\nF 2\nA 2 0\nF 1'
same_result '# quadpool-trace 1\n# a 9 9\na 1 100 # first\na 2 50#\nr 1 300\nf 2\na 2 0\nf 1\n'
same_result 'a 18446744073709551615 100\na 4294967295 50\nr 0xFFFFffffFFFFffff 300\nf 4294967295\na 0 0\nf 018446744073709551615\n'
same_result '# quadpool-trace 2\na 1 100\nT 0x7f00\nt 0\na 2 50\nr 1 300\nf 2\na 2 0\nf 1\nt 9\n'
mark='\357\273\277'
same_result "${mark}a 1 100\na 2 50\n$mark$mark# quadpool-trace 1\nr 1 300\n${mark}f 2\na 2 0\nf 1\n$mark"

rejected 2 'unknown ID 2' 'a 1 8\nf 2\n'
rejected 3 'unknown ID 1' 'a 1 8\r\nf 1\r\nr 1 9\r\n'
rejected 4 'ID 1 is already live' '# note\na 1 8\n\na 1 8\n'
rejected 1 "bad number '-8'" 'a 1 -8\n'
rejected 1 "bad number '8k'" 'a 1 8k\n'
rejected 1 "bad number '8?9'" 'a 1 8\0009\n'
rejected 1 "bad number '18446744073709551616'" 'a 18446744073709551616 8\n'
rejected 1 'too few fields' 'a 1\n'
rejected 2 'too many fields' 'a 1 8\nf 1 8\n'
rejected 1 "unknown operation 'm'" 'm 1 8\n'
rejected 2 '2^64 bytes' 'a 1 18446744073709551615\na 2 1\n'
rejected 1 'version 3' '# quadpool-trace 3\na 1 8\n'
rejected 1 'no operations' ''
rejected 1 'gzip -dc' '\037\213\010\000'
rejected 1 'xz -dc' '\3757zXZ\000'
rejected 1 'UTF-16' '\377\376a\000'
rejected 1 'UTF-16' 'a\000 \0001\000 \0008\000\n\000'
rejected 1 'UTF-16' '\000a\000 \0001\000 \0008\000\n'
rejected 2 'UTF-16' '#\000\r\000\n\000a\000 \0001\000 \0008\000'
rejected 1 'UTF-32' 'a\000\000\000 \000\000\0001\000\000\000'
rejected 1 'UTF-32' '\000\000\376\377\000\000\000a'
rejected 2 'UTF-16' 'a 1 8\n\377\376f\000 \0001\000'
rejected 2 'gzip -dc' 'a 1 8\n\037\213\010\000'
rejected 2 'NUL bytes' 'a 1 8\n\000\000\000\000'
rejected 1 'files were joined' "a 1 8${mark}f 1\n"
rejected 1 'too long' "a $(printf %060d 1) 8\n"
rejected 1 "expected 't THREAD'" 't\na 1 8\n'
rejected 1 "bad number 'main'" 't main\na 1 8\n'
rejected 2 'needs format version 2' '# quadpool-trace 1\nt 1\na 1 8\n'
rejected 1 'no operations' 't 1\n'

# Input that never ends.
exits 1 replay /dev/zero
has err '/dev/zero:1: the file holds NUL bytes'
yes x | tr -d '\n' | exits 1 replay -
has err "unknown operation 'xxx"
yes a | tr '\n' ' ' | exits 1 replay -
has err 'too many fields'

# The recorder of release 1.0.0 made this file, and that release gave these figures for it.
bench replay --format csv "$sources/format-1.trace"
rows 2 replay 'n("operations") == 646 && n("peak_live_bytes") == 39130 && n("refusals") == 0'
bench size --format csv --allocators exact+no-cache "$sources/format-1.trace"
rows 1 size 'n("capacity_bytes") == 40368'

exits 1 replay missing.trace
has err 'missing.trace: No such file'
exits 1 replay .
has err 'directory'

# Many IDs that agree in their low bits, freed out of order.
awk 'BEGIN {
    for (i = 0; i < 5000; i++) printf "a 0x%x00000000 3\n", i
    for (i = 0; i < 5000; i++) printf "f 0x%x00000000\n", i * 7 % 5000
    print "a 0 1"
}' >wide.trace
bench replay --format csv wide.trace
rows 2 replay 'n("operations") == 10001 && n("peak_live_bytes") == 15000'
