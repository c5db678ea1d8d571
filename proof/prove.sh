#!/bin/sh
# Proves lib/placement/buddy/buddy.c with Frama-C WP, and fails unless every goal is proved.
#
# usage: prove.sh SOURCE_DIR [PART...]
# The parts are lemmas, bits, list, steps, calls, wide, smoke, step-probes and call-probes; by default, all.
# WP_GOALS may hold options of WP that pick goals, in place of those of the part. Logs go to ./wp.
set -eu

source_dir=$(cd "${1:?usage: prove.sh SOURCE_DIR [PART...]}" && pwd)
shift

# Each function is proved in the layer that shows it just the definitions it needs.
# The calls layer takes every function that is not named here, so that none can be missed.
bits=list_bits_below,list_run,list_top_bit,list_set,list_clear,list_last_in,list_last_before
bits=$bits,buddy_state,buddy_set_state,set_partners,can_merge,zeroes_are_sound
list=list_add,list_remove,list_remove_found,list_last_below,list_base_for
steps=two_more_left,two_more_right,shift_finds_ancestor,offset_starts_node,ancestors_are_divided
steps=$steps,buddy_offset,next_to_claim,block_over
steps=$steps,claim,split,grant,retake,release,merge,settle,keep,finish_allocating,grow
# These are of the calls layer too, but their goals must be taken one conjunct at a time.
wide=lay_out,buddy_take_many

# Those that are probed in the calls layer. The lemmas, the list and the steps are with all in view.
operations=buddy_init,buddy_step,buddy_take,buddy_release,buddy_reshape

only_smoke=-@ensures,-@assigns,-@assert,-@invariant,-@variant,-@requires,-@terminates,-@lemma

# The solvers are limited by steps, so the result does not depend on the machine's load.
z3_steps=20000000
cvc4_steps=2000000
smoke_steps=400000
seconds=600

require_tools() {
    for tool in frama-c why3 z3 cvc4; do
        if ! command -v "$tool" >/dev/null; then
            echo "prove.sh: $tool is missing; on Debian, install frama-c-base why3 z3 cvc4" >&2
            exit 2
        fi
    done
}

# add_prover NAME WHY3_DRIVER COMMAND
add_prover() {
    {
        echo "import \"$(why3 --print-datadir)/drivers/$2\""
        cat "$source_dir/proof/division.gen"
    } >"$1.drv"
    cat <<END

[prover]
name = "$1"
shortcut = "$1"
version = "local"
driver = "$PWD/$1.drv"
command = "$3 %f"
END
}

configure_why3() {
    z3="z3 -smt2 smt.mbqi=false smt.auto_config=false smt.arith.solver=2 -st"
    {
        printf '[main]\nmagic = 14\nmemlimit = 2000\n'
        add_prover z3 z3_471.drv "$z3 rlimit=$z3_steps"
        add_prover z3-smoke z3_471.drv "$z3 rlimit=$smoke_steps"
        add_prover cvc4 cvc4_17.drv \
            "cvc4 --lang=smt2 --inst-when=last-call --stats --rlimit=$cvc4_steps"
    } >why3.conf
    export WHY3CONFIG="$PWD/why3.conf"
}

# A warning can mean that WP has put false in place of what it cannot model. These do not: the casts
# of the opaque state, which proof/README.md assumes; the contract of a builtin; clauses that are
# filled in and then proved, or left as wide as can be; and functions of other files, of which only the address is taken.
harmless='Cast with incompatible pointers types \(source: (sint8|buddy|uint64)\*\) \(target: (sint8|buddy|uint64)\*\)
found two contracts \(old location: FRAMAC_SHARE/libc/__fc_gcc_builtins\.h
Missing terminates clause for
No .assigns. specification for function .span_end.
Neither code nor specification for function quadpool_buddy_(seek|room_to_grow|idle_parts|free_before|complete|check),'

# Prints each other warning of a log. Its text may start on the next line.
list_warnings() {
    awk '/Warning: *$/ { getline; print; next } /Warning:/' "$1" | grep -Ev "$harmless" | sort -u
}

# run_wp PART CPP_FLAGS PROVERS [OPTION...]: sets $proved and $goals.
run_wp() {
    part=$1 cpp_flags=$2 provers=$3
    shift 3
    # shellcheck disable=SC2086 # a list of options
    [ -z "${WP_GOALS:-}" ] || set -- $WP_GOALS
    frama-c -c11 -machdep gcc_x86_64 -cpp-extra-args="-I'$source_dir/lib' $cpp_flags" \
        "$source_dir/proof/proof.c" -wp -wp-model Typed+cast -wp-rte \
        -wp-definitions-terminate -wp-declarations-terminate -wp-frama-c-stdlib-terminate \
        -wp-prover "$provers" -wp-par 1 -wp-cache none \
        -wp-timeout $seconds -wp-smoke-timeout $seconds "$@" >"$part.log" 2>&1 || return 1
    proved=$(sed -n 's|^\[wp\] Proved goals: *\([0-9]*\) / [0-9]*$|\1|p' "$part.log")
    goals=$(sed -n 's|^\[wp\] Proved goals: *[0-9]* / \([0-9]*\)$|\1|p' "$part.log")
    [ "${goals:-0}" -gt 0 ] && [ -z "$(list_warnings "$part.log")" ]
}

report_failure() {
    echo "$part: FAILED; see $PWD/$part.log"
    list_warnings "$part.log"
    grep -E "$1|Error|Proved goals" "$part.log" || true
    return 1
}

wp() {
    if run_wp "$@" && [ "$proved" -eq "$goals" ]; then
        echo "$part: $goals of $goals goals"
    else
        report_failure 'Failed\]'
    fi
}

# probe PART CPP_FLAGS [OPTION...]: the solvers get their whole budget, and must prove nothing.
probe() {
    part=$1 cpp_flags=$2 proved=0
    shift 2
    WP_GOALS=${WP_GOALS:+$WP_GOALS -wp-prop=probe}
    if run_wp "$part" "$cpp_flags -DPROBES" z3,cvc4 -wp-prop=probe "$@" && [ "$proved" -eq 0 ] &&
        ! grep -Eq 'local: Failed|: Failure' "$part.log"; then
        echo "$part: none of $goals false claims is proved"
    else
        [ "${proved:-0}" -eq 0 ] || echo "$part: a false claim was proved"
        report_failure 'Valid|local: Failed'
    fi
}

prove() {
    case $1 in
    lemmas)
        wp lemmas "-DLAYER=LAYER_BITS -DALL_LEMMAS" z3,cvc4 -wp-prop=@lemma \
            -wp-auto wp:range -wp-auto-width 100
        ;;
    bits) wp bits -DLAYER=LAYER_BITS z3,cvc4 -wp-fct "$bits" ;;
    list) wp list -DLAYER=LAYER_LIST z3,cvc4 -wp-fct "$list" ;;
    steps) wp steps -DLAYER=LAYER_STEPS z3,cvc4 -wp-fct "$steps" ;;
    calls) wp calls -DLAYER=LAYER_CALLS z3,cvc4 -wp-skip-fct "$bits,$list,$steps,$wide" ;;
    wide) wp wide -DLAYER=LAYER_CALLS z3,cvc4 -wp-fct "$wide" -wp-split ;;
    smoke)
        wp smoke "-DLAYER=LAYER_BITS -DALL_LEMMAS" z3-smoke -wp-smoke-tests \
            -wp-prop="$only_smoke"
        ;;
    step-probes) probe step-probes "-DLAYER=LAYER_BITS -DALL_LEMMAS" -wp-skip-fct "$operations" ;;
    call-probes) probe call-probes -DLAYER=LAYER_CALLS -wp-fct "$operations" ;;
    *)
        echo "prove.sh: there is no part named $1" >&2
        return 2
        ;;
    esac
}

prove_each() {
    failed=0
    for name; do
        prove "$name" || failed=1
    done
    return $failed
}

require_tools
mkdir -p wp
cd wp
configure_why3

if [ $# -gt 0 ]; then
    prove_each "$@"
    exit
fi

# Two halves of about the same length, side by side.
status=0
prove_each lemmas bits list calls wide step-probes &
prove_each steps smoke call-probes || status=1
wait $! || status=1
[ $status -eq 0 ] && echo "Every goal is proved."
exit $status
