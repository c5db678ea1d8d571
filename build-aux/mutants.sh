# shellcheck shell=sh
# Reads a list of mutants, for the scripts that try them on the explorer and on the proofs.
#
# An entry replaces some text (`-`, `+`) in one line of a `file`: the only line that has it, or the
# first from `after` on. `scenario` says what to run, and `expect`, which ends it, what must be found.

caught=0
missed=0

# Patches standard input, and fails if the text is not there just once.
substitute() {
    AFTER=$after OLD=$old NEW=$new awk '
        ENVIRON["AFTER"] == "" || index($0, ENVIRON["AFTER"]) { armed = 1 }
        armed && (at = index($0, ENVIRON["OLD"])) && !(ENVIRON["AFTER"] != "" && hits) {
            $0 = substr($0, 1, at - 1) ENVIRON["NEW"] substr($0, at + length(ENVIRON["OLD"]))
            hits++
        }
        { print }
        END { exit hits != 1 }'
}

catch() {
    echo "caught  $name, by $scenario: $1"
    caught=$((caught + 1))
}

miss() {
    echo "FAILED  $name: $1"
    cat "mutant/$name/log"
    missed=$((missed + 1))
}

# try_mutants LIST PATTERN: calls try for each whose name matches, and fails unless all are caught.
# shellcheck disable=SC2034 # try reads these
try_mutants() {
    rm -rf mutant
    while read -r key value <&3; do
        case $key in
        '' | '#') ;;
        mutant) name=$value file='' after='' old='' new='' scenario='' ;;
        file) file=$value ;;
        after) after=$value ;;
        -) old=$value ;;
        +) new=$value ;;
        scenario) scenario=$value ;;
        expect)
            expect=$value
            if echo "$name" | grep -Eq "$2"; then try; fi
            ;;
        *)
            echo "$1: unknown key $key" >&2
            exit 2
            ;;
        esac
    done 3<"$1"

    echo "$caught mutants caught, $missed not"
    [ "$missed" -eq 0 ] && [ "$caught" -gt 0 ]
}
