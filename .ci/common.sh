# shellcheck shell=bash
# Sourced by each step. Builds go to build-ci/, and stay there for a look after a failure.
set -euo pipefail

top=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
cd "$top"

conda_tools=${XDG_CACHE_HOME:-$HOME/.cache}/quadpool-ci
export PATH=$PATH:$conda_tools/bin
MAKEFLAGS="-j$(nproc) --no-print-directory"
export MAKEFLAGS

die() {
    echo "$0: $*" >&2
    exit 1
}

# Shows a command's output only if it fails.
quietly() {
    local output
    output=$("$@" 2>&1) || {
        echo "$output" >&2
        die "failed: $*"
    }
}

# configure_in NAME [ARGUMENT...]: configures a fresh build-ci/NAME, and stays in it.
configure_in() {
    [[ -x $top/configure ]] || quietly autoreconf -i "$top"
    rm -rf "$top/build-ci/$1"
    mkdir -p "$top/build-ci/$1"
    cd "$top/build-ci/$1"
    quietly ../../configure --disable-dependency-tracking "${@:2}"
}

# first_block LANGUAGE PAGE [PATTERN]: the first block of that language that matches.
first_block() {
    awk -v fence="\`\`\`$1" -v pattern="${3:-.}" '
        inside && /^```/ { if (block ~ pattern) { printf "%s", block; found = 1; exit }; inside = 0 }
        inside { block = block $0 "\n" }
        $0 == fence { inside = 1; block = "" }
        END { exit !found }' "$2" || die "$2 has no such $1 block: ${3:-}"
}

# Runs a command that runs tests, and shows the logs of those that fail. As on macOS, TMPDIR lies
# under a symbolic link and ends in a slash.
run_tests() {
    local temporary status=0
    temporary=$(mktemp -d)
    mkdir -p "$temporary/private/T"
    ln -s private "$temporary/link"
    TMPDIR=$temporary/link/T/ VERBOSE=1 "$@" || status=$?
    rm -rf "$temporary"
    return "$status"
}
