#!/bin/sh
# SPDX-License-Identifier: MIT
# Programs of several processes: all are seen, or there is a warning that says why not.
# shellcheck source-path=SCRIPTDIR
. "$(dirname "$0")/common.sh"

need_program sh

# peak_of MODE BYTES: the trace's peak is that, and a little for the C library.
peak_of() {
    bench record -o out.trace -- "$subject" "$1"
    lacks err warning
    bench replay --format csv --allocators exact out.trace
    between "$2" $(($2 + 100000)) "$(query replay '{ print v("peak_live_bytes") }')"
}

peak_of idle-parent 15000000
equal "$(grep '^t' out.trace | sort -u | xargs)" 't 1 t 2'
peak_of killed-child 6000000
peak_of zombie 6000000

bench record -o out.trace -- "$subject" bare-fork
has err 'of 2 processes'
equal "$(grep -c '^r .* 70007$' out.trace)" 4000

printf 'int main(void) { return 0; }\n' >static.c
${BUILD_FLAGS:-cc} -static -o static static.c || echo 'There is no static C library.'

for command in 'record -o out.trace' 'run --capacity 8M'; do
    # shellcheck disable=SC2086 # the command is several words
    set -- $command --

    for call in execve execv execvp execvpe fexecve execveat execl execle execlp posix_spawn \
        posix_spawnp system popen; do
        bench "$@" "$subject" start $call
        equal "$(cat out)" started
        lacks err warning
        bench "$@" "$subject" start $call bare
        equal "$(cat out)" started
        has err 'warning: 1 process was not'
        has err 'sh was started with a cleared or changed environment'
    done
    bench "$@" sh -c "env -i '$subject'; LD_PRELOAD= '$subject'; '$subject' calls"
    has err '2 processes were not'

    # A program that could not be started is no loss.
    bench "$@" sh -c 'env -i ./missing; true'
    lacks err warning

    if [ -f static ]; then
        bench "$@" sh -c './static; true'
        has err 'static did not load'
        exits 1 "$@" ./static
        has err 'static did not load'
    fi

    own=$built/tests/.libs/libown-malloc.so
    bench "$@" sh -c "LD_PRELOAD='$own':\$LD_PRELOAD '$subject'; true"
    has err 'subject has its own malloc'

    # The library that comes last starts first.
    early=$built/../lib/.libs/libquadpool.so:$built/tests/.libs/libearly-handlers.so
    bench "$@" sh -c "LD_PRELOAD=\$LD_PRELOAD:'$early' exec '$subject' busy-fork"
    lacks err warning
done

# Each of 40 forks has three handlers, and a child.
equal "$(grep -c '^a .* 4005$' out.trace) $(grep -c '^a .* 3004$' out.trace)" '120 40'
