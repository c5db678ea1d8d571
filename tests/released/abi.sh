# shellcheck shell=sh
# Compares the layouts and constants of the current headers with those of the released ones.
# Nothing is linked or run, so the target can be one that this machine has no libraries for.
# shellcheck source=tests/interfaces/common.sh
. "${top_srcdir:?}/tests/interfaces/common.sh"

released=$top_srcdir/tests/released

# The headers need this much of libc. Both sides see the same mutex, so its true size does not matter.
write_libc() {
    mkdir "$scratch/libc"
    cat >"$scratch/libc/errno.h" <<'END'
#pragma once
#include <stddef.h>
enum { E2BIG = 1, EAGAIN, EINVAL, ENOMEM, ETIMEDOUT };
extern int errno;
typedef struct file FILE;
typedef struct { long opaque[6]; } pthread_mutex_t;
int pthread_mutex_lock(pthread_mutex_t *), pthread_mutex_unlock(pthread_mutex_t *);
int pthread_mutex_trylock(pthread_mutex_t *), sched_yield(void);
void *malloc(size_t), free(void *), *memset(void *, int, size_t);
END
    for name in pthread sched stdio stdlib string time; do
        echo '#include <errno.h>' >"$scratch/libc/$name.h"
    done
}

# shellcheck disable=SC2086 # the compiler and its target are lists of words
compile() { $CC $target -std=c11 -I"$scratch/libc" -S "$@"; }

# has_width BITS. The test of int64_t rejects a stdint.h that was written for another width.
has_width() {
    cat >"$scratch/probe.c" <<END
#include <stdint.h>
_Static_assert(sizeof(void *) * 8 == $1 && sizeof(int64_t) == 8, "not a $1-bit target");
END
    compile "$scratch/probe.c" -o "$scratch/probe.s" 2>"$scratch/probe.log"
}

# list_facts INCLUDE-DIRECTORY NAME
list_facts() {
    compile -I"$1" "$released/abi.c" -o "$scratch/$2.s" ||
        fail "abi.c does not compile against the $2 headers"
    sed -n 's/.*"fact: \(.*\)".*/\1/p' "$scratch/$2.s" | tr -d '$#' >"$scratch/$2"
    [ -s "$scratch/$2" ] || fail "found no facts in the compiler's output"
}

# compare_headers BITS
compare_headers() {
    target=
    if ! has_width "$1"; then
        target="-m$1 -ffreestanding"
        write_libc
        has_width "$1" || {
            cat "$scratch/probe.log"
            echo "SKIP: $CC cannot compile for $1 bits, even with $target"
            exit 77
        }
    fi
    list_facts "$released/1.0.0/include" released
    list_facts "$top_srcdir/include" current
    diff "$scratch/released" "$scratch/current" ||
        fail "on $1 bits, the current headers (>) differ from the released ones (<)"
}
