# SPDX-License-Identifier: MIT
# shellcheck shell=sh
# What the bench's tests share. Each runs in an empty directory of its own.
set -eu

built=$PWD
sources=$(cd "$(dirname "$0")" && pwd)
sample=$built/sqlite.trace
scratch=$(mktemp -d "${TMPDIR:-/tmp}/quadpool-test.XXXXXX")
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
export sample sources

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
# cell as text and n("name") as a number. No cell that the program uses may follow a quoted comma.
query() {
    awk -F, -v table="$1" '
        function v(name) { if (!(name in column)) exit 9; return $column[name] "" }
        function n(name) { return v(name) + 0 }
        NR == 1 { for (i = 1; i <= NF; i++) column[$i] = i }
        $1 != table { next }
        '"$2" out
}

# rows COUNT TABLE CONDITION: so many rows meet the condition.
rows() {
    found=$(query "$2" "$3 { count++ } END { print count + 0 }") || die "no such column in: $3"
    [ "$found" -eq "$1" ] || die "$found rows of $2, not $1, have: $3"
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
