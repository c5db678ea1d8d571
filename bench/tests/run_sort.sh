#!/bin/sh
# SPDX-License-Identifier: MIT
# sort runs on a pool.
# shellcheck source-path=SCRIPTDIR
. "$(dirname "$0")/common.sh"

need_program sort

awk 'BEGIN { for (i = 0; i < 200000; i++) print i * 7919 % 200000 }' >numbers
sort -n numbers >sorted
on_pool --capacity 64M -- sort -n -S 32M numbers
cmp -s out sorted || die "the numbers are not in order"
between 1000000 64000000 "$(peak)"
