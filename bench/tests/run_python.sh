#!/bin/sh
# SPDX-License-Identifier: MIT
# Python on eight threads runs in the pool that size advises.
# shellcheck source-path=SCRIPTDIR
. "$(dirname "$0")/common.sh"

need_program python3

# The name may be that of a script, which would be recorded too.
python=$(python3 -c 'import sys; print(sys.executable)')
export PYTHONMALLOC=malloc PYTHONHASHSEED=1

cat >work.py <<'END'
import subprocess, threading

def work(n):
    table = {i: str(i) * (1 + i % 200) for i in range(3000)}
    totals[n] = sum(map(len, sorted(table.values())))

totals = [0] * 8
threads = [threading.Thread(target=work, args=(n,)) for n in range(8)]
for thread in threads:
    thread.start()
for thread in threads:
    thread.join()
print(totals, subprocess.check_output(['echo', 'child']))
END
bench record -o python.trace -- "$python" work.py
mv out recorded
options=$(advised python.trace)
for _ in 1 2 3; do
    # shellcheck disable=SC2086 # the options are several words
    on_pool $options -- "$python" work.py
    cmp -s out recorded || die "another result"
done
