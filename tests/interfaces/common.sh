# shellcheck shell=sh
# Sourced by the test scripts, which `make check` gives the build's directories and compilers.
set -eu
: "${top_srcdir:?run this through make check}" "${top_builddir:?}"

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

fail() {
    printf 'FAIL: %s\n' "$*" >&2
    exit 1
}

# shellcheck disable=SC2086 # compilers and flags are lists of words
{
    strict="-Wall -Wextra -Wpedantic -Werror"
    compile_c() { $CC $CFLAGS $strict -I"$top_srcdir/include" "$@"; }
    compile_cpp() { $CXX $CXXFLAGS $strict -I"$top_srcdir/include" "$@"; }

    # link_and_run c|cpp OBJECT...
    link_and_run() {
        case $1 in
        c) linker="--tag=CC $CC $CFLAGS" ;;
        cpp) linker="--tag=CXX $CXX $CXXFLAGS" ;;
        esac
        shift
        "$top_builddir/libtool" --quiet --mode=link $linker $LDFLAGS \
            -o "$scratch/program" "$@" "$top_builddir/lib/libquadpool.la" $PTHREAD_LIBS &&
            "$scratch/program"
    }
}

have_cpp() { [ "$HAVE_CXX17" = yes ]; }
