#!/bin/sh
# Runs the proofs with Frama-C WP, and fails unless every goal is proved.
#
# usage: prove.sh SOURCE_DIR [PROOF | PROOF/PART]...
# A proof is a folder here, whose parts.sh lists its parts. By default, all are run, two at a time.
# WP_GOALS may hold options of WP that pick goals, in place of those of the part. Logs go to ./wp.
# If ONLY_CHANGED is set, a part is skipped if passed.txt, or a run in ./wp, has it just as it is now.
set -eu

here=$(cd "$(dirname "$0")" && pwd)
source_dir=$(cd "${1:?usage: prove.sh SOURCE_DIR [PROOF | PROOF/PART]...}" && pwd)
shift

require_tools() {
    for tool in frama-c why3 z3 cvc4; do
        if ! command -v "$tool" >/dev/null; then
            echo "prove.sh: $tool is missing; on Debian, install frama-c-base why3 z3 cvc4" >&2
            exit 2
        fi
    done
}

# Defines $parts and prove().
load_proof() {
    proof=$1
    if [ ! -f "$source_dir/proof/$proof/parts.sh" ]; then
        echo "prove.sh: there is no proof named $proof" >&2
        exit 2
    fi
    # shellcheck source=proof/wp.sh
    . "$here/wp.sh"
    # shellcheck source=proof/buddy/parts.sh
    . "$source_dir/proof/$proof/parts.sh"
}

list_parts() {
    for name; do
        load_proof "${name%%/*}"
        found=
        for each in $parts; do
            case $name in "$proof" | "$proof/$each") found=yes && echo "$proof/$each" ;; esac
        done
        if [ -z "$found" ]; then
            echo "prove.sh: there is no part named $name" >&2
            exit 2
        fi
    done
}

require_tools
if [ $# -eq 0 ]; then
    for file in "$source_dir"/proof/*/parts.sh; do
        set -- "$@" "$(basename "$(dirname "$file")")"
    done
fi
chosen=$(list_parts "$@")

if [ "$chosen" = "$*" ] && [ $# -eq 1 ]; then
    part=$1
    load_proof "${part%%/*}"
    mkdir -p "wp/$part"
    cd "wp/$part"
    rm -f passed
    prove "${part#*/}"
else
    echo "$chosen" | xargs -n 1 -P 2 sh "$here/prove.sh" "$source_dir" || exit 1
    echo "Every goal is proved."
fi
