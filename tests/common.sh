# shellcheck shell=sh
# Shared by the test scripts, which make runs in the tests' build directory.
set -eu

# Descriptor 9 is make's own output; all else goes to the script's log.
say() {
    echo "$*"
    { echo "$*" >&9; } 2>/dev/null || true
}

skip() {
    say "Skipped $(basename "$0"): $*"
    exit 77
}

fail() {
    say "$(basename "$0"): $*"
    exit 1
}

need_plain_build() {
    [ "$SANITIZED" = no ] || skip "this build is itself sanitized"
}

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# run_suites PROGRAM: shows its totals, failures and skips, and exits with its status.
run_suites() {
    [ -x "$1" ] ||
        fail "the tests need Check 0.13 or later: run 'apt-get install check' or 'brew install check', then configure again"

    status=0
    "$1" >"$scratch/out" 2>&1 || status=$?
    cat "$scratch/out"
    say "$(grep -E '^Skipped |^[0-9]+%: Checks|:[EF]:' "$scratch/out")"
    exit $status
}

# expect_report CASE TEXT: the checker must fail the case, saying TEXT. The script defines run_case.
expect_report() {
    for placement in exact buddy; do
        if run_case "$1" $placement >"$scratch/out" 2>&1 || ! grep -q "$2" "$scratch/out"; then
            cat "$scratch/out"
            fail "no report of \"$2\" for $1 on the $placement placement"
        fi
        echo "reported: $1, $placement"
    done
}

expect_silence() {
    for placement in exact buddy; do
        if ! run_case "$1" $placement >"$scratch/out" 2>&1 || [ -s "$scratch/out" ]; then
            cat "$scratch/out"
            fail "a false report for $1 on the $placement placement"
        fi
        echo "silent: $1, $placement"
    done
}
