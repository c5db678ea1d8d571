#!/bin/sh
# SPDX-License-Identifier: MIT
# A process that becomes another user is not lost in silence.
# shellcheck source-path=SCRIPTDIR
. "$(dirname "$0")/common.sh"

need_program true
[ "$(id -u)" -eq 0 ] || skip 'only root can become another user'
"$subject" nobody || skip 'there is no other user'

bench record -o out.trace -- "$subject" nobody
has err 'subject lost the way to TMPDIR, by becoming another user'
bench replay out.trace
on_pool --capacity 1M -- "$subject" nobody

bench record -o out.trace -- "$subject" nobody /bin/sh -c true
has err 'sh was started as another user'
bench run --capacity 1M -- "$subject" nobody /bin/sh -c true
has err 'sh was started as another user'
