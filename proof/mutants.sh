#!/bin/sh
# Breaks a copy of the code or of its contracts in each way that a mutants.txt lists, and fails
# unless the proof breaks too.
# usage: mutants.sh SOURCE_DIR [PATTERN], where the pattern picks mutants by name
set -eu

source_dir=$(cd "${1:?usage: mutants.sh SOURCE_DIR [PATTERN]}" && pwd)
# shellcheck source=build-aux/mutants.sh
. "$source_dir/build-aux/mutants.sh"

try() {
    copy=mutant/$name
    mkdir -p "$copy"
    (cd "$source_dir" && find include lib proof -name '*.[ch]' -o -name '*.gen' -o -name '*.sh' |
        grep -v /mutant/ | tar -cf - -T -) | tar -xf - -C "$copy"
    chmod -R u+w "$copy"
    if ! substitute <"$source_dir/$file" >"$copy/$file" 2>"$copy/log"; then
        miss "the patch no longer applies to $file"
    elif (cd "$copy" && WP_GOALS=${scenario#* } sh "$source_dir/proof/prove.sh" . "${scenario%% *}" >log 2>&1); then
        miss "$scenario is still proved"
    elif found=$(grep -E "$expect" "$copy/log"); then
        catch "$(echo "$found" | sed 1q)"
    else
        miss "$scenario fails, but not with $expect"
    fi
}

cat "$source_dir"/proof/*/mutants.txt >all-mutants.txt
try_mutants all-mutants.txt "${2:-}"
