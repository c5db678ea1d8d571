#!/bin/sh
# Breaks a copy of the library in each way that mutants.txt lists, and fails unless the explorer
# catches every one. `make mutants` runs it, in the directory where the explorer was built.
# usage: mutants.sh LIB_DIR [PATTERN], where the pattern picks mutants by name
set -eu

lib=$1
pattern=${2:-}
here=$(dirname "$0")
passed=
# shellcheck source=build-aux/mutants.sh
. "$here/../../build-aux/mutants.sh"

# Only the sources that are or include the patched file are compiled again.
build() {
    sources=$(grep -lF "/$file" library/*.d | while read -r rule; do
        tr ' ' '\n' <"$rule" | sed -n "s|^$lib/\(.*\.c\)\$|\1|p"
    done)
    cp library/*.o "$copy" &&
        EXPLORE_COMPILE="$EXPLORE_COMPILE -w" sh "$here/build-library.sh" "$copy" "$copy" "$sources" &&
        eval "$EXPLORE_LINK"' -o "$copy/explorer" "$copy"/*.o'
}

# The printed schedule must lead to the same violation when it is replayed.
replays() {
    schedule=$(sed -n "s/^To replay: .* '\(.*\)'\$/\1/p" "$copy/log")
    "$copy/explorer" --replay "$scenario" "$schedule" | grep -qF "$scenario: VIOLATION: $1"
}

passes_unpatched() {
    case " $passed " in *" $scenario "*) return 0 ;; esac
    ./explorer "$scenario" >"$copy/log" 2>&1 && passed="$passed $scenario"
}

try() {
    copy=mutant/$name
    mkdir -p "$copy"
    (cd "$lib" && find . -name '*.[ch]' | tar -cf - -T -) | tar -xf - -C "$copy"
    chmod -R u+w "$copy"
    if ! passes_unpatched; then
        miss "the library fails $scenario without the patch"
    elif ! substitute <"$lib/$file" >"$copy/$file" 2>"$copy/log"; then
        miss "the patch no longer applies to $file"
    elif ! build >"$copy/log" 2>&1; then
        miss "the patched library does not compile"
    else
        "$copy/explorer" "$scenario" >"$copy/log" 2>&1 || :
        found=$(sed -n 's/^[^ ]*: VIOLATION: //p' "$copy/log" | sed 1q)
        if ! echo "$found" | grep -Eq "^($expect):"; then
            miss "$scenario reports no violation of $expect"
        elif ! replays "$found"; then
            miss "the schedule does not replay"
        else
            catch "$found"
        fi
    fi
}

try_mutants "$here/mutants.txt" "$pattern"
