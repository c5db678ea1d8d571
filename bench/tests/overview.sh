#!/bin/sh
# SPDX-License-Identifier: MIT
# The run with no command.
# shellcheck source-path=SCRIPTDIR
. "$(dirname "$0")/common.sh"

bench --format json --seconds 1ms --repeat 1
well_formed json out
for table in throughput contention fragmentation replay; do
    has out "\"$table\": ["
done
has out '"workload": "pair", "threads": 1, "allocator": "paper"'
has out '"trace": "sqlite.trace"'
[ ! -s err ] || die "progress was shown, though not on a terminal"
