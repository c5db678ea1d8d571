# SPDX-License-Identifier: MIT
# shellcheck shell=sh
# What the bench's tests share. Each runs in an empty directory of its own.
set -eu

built=$PWD
sources=$(cd "$(dirname "$0")" && pwd)
sample=$built/sqlite.trace
subject=$built/tests/subject
scratch=$(mktemp -d "${TMPDIR:-/tmp}/quadpool-test.XXXXXX")
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
export sample sources subject

die() {
    echo "FAIL: $*"
    head -n 60 out err
    exit 1
}

# A test may define this again.
launch() {
    "$@"
}

# exits STATUS ARGUMENT...: runs the tool, into the files out and err.
exits() {
    wanted=$1
    shift
    echo "quadpool-bench $*"
    status=0
    launch "$built/quadpool-bench" "$@" >out 2>err || status=$?
    [ "$status" -eq "$wanted" ] || die "exit status $status, not $wanted"
}

bench() {
    exits 0 "$@"
}

skip() {
    echo "SKIP: $*"
    exit 77
}

# has FILE TEXT
has() {
    grep -qF -e "$2" "$1" || die "$1 lacks: $2"
}

# equal ACTUAL WANTED
equal() {
    [ "$1" = "$2" ] || die "got '$1', not '$2'"
}

# query TABLE PROGRAM: runs awk on that table's rows in the CSV file out. There, v("name") is a
# cell as text and n("name") as a number. In quotes, commas and line breaks read as spaces.
query() {
    awk -F, -v table="$1" '
        function v(name) { if (!(name in column)) exit 9; return $column[name] "" }
        function n(name) { return v(name) + 0 }
        /"/ {
            while (gsub(/"/, "&") % 2 && (getline more) > 0) $0 = $0 " " more
            pieces = split($0, piece, "\"")
            for (i = 2; i <= pieces; i++) {
                if (i % 2 == 0) gsub(/,/, " ", piece[i])
                piece[1] = piece[1] "\"" piece[i]
            }
            $0 = piece[1]
        }
        NR == 1 { for (i = 1; i <= NF; i++) column[$i] = i }
        $1 != table { next }
        '"$2" out
}

# rows COUNT TABLE CONDITION: so many rows meet the condition.
rows() {
    found=$(query "$2" "$3 { count++ } END { print count + 0 }") || die "no such column in: $3"
    [ "$found" -eq "$1" ] || die "$found rows of $2, not $1, have: $3"
}

# lacks FILE TEXT
lacks() {
    ! grep -qF -e "$2" "$1" || die "$1 has: $2"
}

# between LEAST MOST ACTUAL
between() {
    [ "$3" -ge "$1" ] || die "got $3, not at least $1"
    [ "$3" -le "$2" ] || die "got $3, not at most $2"
}

# well_formed json|csv|svg FILE: judged by Python's parsers, where there is a Python.
well_formed() {
    command -v python3 >/dev/null || return 0
    case $1 in
    json) check='import json; json.load(f, parse_constant=sys.exit)' ;;
    csv) check='import csv; sys.exit(len({len(row) for row in csv.reader(f, strict=True)}) != 1)' ;;
    svg) check='import xml.dom.minidom; xml.dom.minidom.parse(f)' ;;
    esac
    python3 -c "import sys; f = open(sys.argv[1], encoding='utf-8', newline=''); $check" "$2" ||
        die "$2 is not well-formed $1"
}

# Nothing can be preloaded into a static program, or ahead of a sanitizer's runtime.
need_preloading() {
    case ${BUILD_FLAGS:-} in *-fsanitize=* | *-static*) skip 'a sanitized or static build' ;; esac
    [ -f "$built/.libs/libquadpool-recorder.so" ] || skip 'no shared libraries'
}

# need_program NAME: one of the system's, which can load this build's libraries.
need_program() {
    need_preloading
    [ "$(uname)" = Linux ] || skip 'the system protects its own programs'
    command -v "$1" >/dev/null || skip "$1 is not installed"
    [ "$(libc_of /bin/sh)" = "$(libc_of "$subject")" ] || skip 'this build is for another C library'
}

# The loader that a program names.
libc_of() {
    LC_ALL=C tr -c '!-~' '\n' <"$1" | grep '^/.*/ld-' | head -n 1
}

# The peak that run has reported.
peak() {
    sed -n 's/^quadpool-bench: peak \([0-9]*\) bytes.*/\1/p' err
}

# on_pool ARGUMENT...: all processes of a run were on the pool, and were refused nothing.
on_pool() {
    bench run "$@"
    has err '; 0 refusals'
    lacks err warning
}

# advised TRACE: the options of run that size ends with.
advised() {
    bench size "$1" >/dev/null
    sed -n '$s/^quadpool-bench run \(.*\) --$/\1/p' out
}
