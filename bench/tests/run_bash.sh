#!/bin/sh
# SPDX-License-Identifier: MIT
# bash runs on a pool, with its subshells and pipelines.
# shellcheck source-path=SCRIPTDIR
. "$(dirname "$0")/common.sh"

need_program bash

cat >script <<'END'
declare -A squares
for ((i = 0; i < 3000; i++)); do squares[$i]=$((i * i)); done
printf -v long '%500000s' ''
echo "${squares[2999]} ${#long} $(echo sub | tr a-z A-Z)" | cat
exec bash -c 'echo again'
END
on_pool --capacity 32M -- bash script
equal "$(xargs <out)" '8994001 500000 SUB again'
between 500000 32000000 "$(peak)"
