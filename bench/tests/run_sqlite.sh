#!/bin/sh
# SPDX-License-Identifier: MIT
# sqlite3 runs on a pool, and reports a refusal as its own error.
# shellcheck source-path=SCRIPTDIR
. "$(dirname "$0")/common.sh"

need_program sqlite3

rows='WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 20000)'
work="CREATE TABLE t AS $rows SELECT i, hex(zeroblob(100)) AS s FROM n; SELECT sum(i + length(s)) FROM t;"

on_pool --capacity 32M -- sqlite3 -init /dev/null :memory: "$work"
equal "$(cat out)" 204010000
between 4000000 32000000 "$(peak)"

"$built/quadpool-bench" run --capacity 1M -- sqlite3 -init /dev/null :memory: "$work" >out 2>err &&
    die "4 MB of rows fitted in 1 MiB"
has err 'out of memory'
has err 'the first refusal was of'
