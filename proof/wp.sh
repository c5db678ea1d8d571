# shellcheck shell=sh disable=SC2154 # prove.sh and the proof's parts.sh set the rest
# How one part is run and judged. A parts.sh calls wp, probe or smoke, and may change these settings.

# Frama-C spends a third of its time collecting garbage unless it has room.
export OCAMLRUNPARAM=s=16M,o=300

# The solvers are limited by steps, so the result does not depend on the machine's load.
z3_steps=20000000
cvc4_steps=2000000
smoke_steps=400000
seconds=600
z3_options='smt.mbqi=false smt.auto_config=false smt.arith.solver=2'
provers=z3,cvc4
drivers=division.gen
driver_text=
wp_options=
named_lemmas=

# A warning can mean that WP has put false in place of what it cannot model. These do not: the
# contract of a builtin, and a clause that is filled in and then proved.
harmless='found two contracts \(old location: FRAMAC_SHARE/libc/__fc_gcc_builtins\.h
Missing terminates clause for'

# add_prover NAME WHY3_DRIVER COMMAND
add_prover() {
    {
        echo "import \"$(why3 --print-datadir)/drivers/$2\""
        for driver in $drivers; do cat "$source_dir/proof/$driver"; done
        printf '%s\n' "$driver_text"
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
    z3="z3 -smt2 $z3_options -st"
    {
        printf '[main]\nmagic = 14\nmemlimit = 2000\n'
        add_prover z3 z3_471.drv "$z3 rlimit=$z3_steps"
        add_prover z3-lazy z3_471.drv "$z3 smt.qi.eager_threshold=5 rlimit=$z3_steps"
        add_prover z3-products z3_471.drv "$z3 smt.arith.solver=6 rlimit=$z3_steps"
        add_prover z3-smoke z3_471.drv "$z3 rlimit=$smoke_steps"
        add_prover cvc4 cvc4_17.drv \
            "cvc4 --lang=smt2 --inst-when=last-call --stats --rlimit=$cvc4_steps"
    } >why3.conf
    export WHY3CONFIG="$PWD/why3.conf"
}

# Prints each other warning of the log. Its text may start on the next line.
list_warnings() {
    awk '/Warning: *$/ { getline; print; next } /Warning:/' log | grep -Ev "$harmless" | sort -u
}

# frama_c [OPTION...]: reads the proof, under $cpp_flags.
frama_c() {
    frama-c -c11 -machdep gcc_x86_64 \
        -cpp-extra-args="-I'$source_dir/lib' -I'$source_dir/include' -I'$source_dir/proof' $cpp_flags" \
        "$source_dir/proof/$proof/proof.c" "$@"
}

# digest_of CPP_FLAGS [OPTION...]: sums up all that decides a run. The code and the contracts are taken
# as Frama-C reads them, so that neither a comment nor the layout counts.
digest_of() {
    cpp_flags=$1
    configure_why3
    rm -f program.c
    frama_c -no-autoload-plugins -load-module frama-c-wp -print -ocode program.c >log 2>&1 || return 1
    {
        cat program.c why3.conf z3.drv cvc4.drv
        echo "$* ${WP_GOALS:-} $wp_options $provers $harmless"
        frama-c -no-autoload-plugins -version && why3 --version && z3 --version
        cvc4 --version | sed 1q
    } | sed "s|$PWD||g; s|$source_dir||g" | sha256sum | cut -c 1-32
}

# is_on_record CPP_FLAGS [OPTION...]: whether this very run may be skipped, having passed before.
is_on_record() {
    if ! digest=$(digest_of "$@"); then
        report_failure annot-error || exit
    fi
    [ -n "${ONLY_CHANGED:-}" ] || return 1
    entry=$(grep -hs "^$digest " "$source_dir/proof/passed.txt" ever-passed | sed 1q)
    [ -n "$entry" ] && echo "$entry" >>passed && echo "${entry#* }, on record"
}

report_success() {
    echo "$part: $1"
    echo "$digest $part: $1" | tee -a ever-passed >>passed
}

# run_wp CPP_FLAGS [OPTION...]: sets $proved and $goals.
run_wp() {
    cpp_flags=$1 proved=0 goals=0
    shift
    # shellcheck disable=SC2086 # a list of options
    [ -z "${WP_GOALS:-}" ] || set -- $WP_GOALS
    configure_why3
    # shellcheck disable=SC2086 # likewise
    frama_c -wp -wp-model Typed+cast -wp-rte \
        -wp-definitions-terminate -wp-declarations-terminate -wp-frama-c-stdlib-terminate \
        -wp-prover "$provers" -wp-par 1 -wp-cache none \
        -wp-timeout $seconds -wp-smoke-timeout $seconds $wp_options "$@" >log 2>&1 || return 1
    proved=$(sed -n 's|^\[wp\] Proved goals: *\([0-9]*\) / [0-9]*$|\1|p' log)
    goals=$(sed -n 's|^\[wp\] Proved goals: *[0-9]* / \([0-9]*\)$|\1|p' log)
    [ "${goals:-0}" -gt 0 ] && [ -z "$(list_warnings)" ]
}

report_failure() {
    echo "$part: FAILED; see $PWD/log"
    list_warnings
    grep -E "$1|Error|Proved goals" log || true
    return 1
}

# WP says nothing of a lemma that is asked for but hidden.
saw_named_lemmas() {
    for lemma in $(echo "$named_lemmas" | tr , ' '); do
        grep -q "Goal typed_cast_lemma_$lemma " log || { echo "$part: $lemma is not in view" && return 1; }
    done
}

# wp CPP_FLAGS [OPTION...]: every goal must be proved.
wp() {
    if is_on_record "$@"; then
        return 0
    elif run_wp "$@" && [ "$proved" -eq "$goals" ] && saw_named_lemmas; then
        report_success "$goals of $goals goals"
    else
        report_failure 'Failed\]|Goal .* : (Unknown|Timeout|Failed|Stepout)'
    fi
}

# smoke CPP_FLAGS [OPTION...]: WP's own search for contradictions and dead code, on a small budget.
smoke() {
    provers='z3-smoke'
    wp "$@" -wp-smoke-tests \
        -wp-prop=-@ensures,-@assigns,-@assert,-@invariant,-@variant,-@requires,-@terminates,-@lemma
}

# WP adds a true goal for each call through a pointer.
proved_probe='Goal [^ ]*probe[^ ]* : Valid'

# probe CPP_FLAGS [OPTION...]: the solvers get their whole budget, and must prove nothing.
probe() {
    probe_flags="$1 -DPROBES"
    shift
    set -- "$probe_flags" -wp-prop=probe "$@"
    WP_GOALS=${WP_GOALS:+$WP_GOALS -wp-prop=probe}
    if is_on_record "$@"; then
        return 0
    elif run_wp "$@" && claims=$(grep -c 'Goal [^ ]*probe' log) &&
        ! grep -Eq "$proved_probe|local: Failed|: Failure" log; then
        report_success "none of $claims false claims is proved"
    else
        ! grep -q "$proved_probe" log || echo "$part: a false claim was proved"
        report_failure "$proved_probe|local: Failed"
    fi
}

# guard smoke|probe GROUP...: runs it on each group, through the functions() that parts.sh defines.
guard() {
    kind=$1
    shift
    for group; do functions "$kind" "$group" || return; done
}
