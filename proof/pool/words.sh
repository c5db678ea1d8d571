# shellcheck shell=sh
# Prints a part of a Why3 driver: what shifts and conversions to unsigned types come to, in the
# solver's arithmetic. WP itself knows them only bit by bit. Cases keep the shifts linear.

# shift_by_cases NAME OPERATOR
shift_by_cases() {
    cases='' count=0
    while [ $count -lt 64 ]; do
        cases="$cases (=> (= n $count) (= ($1 x n) ($2 x $(printf %u $((1 << count))))))"
        count=$((count + 1))
    done
    echo "prelude \"(declare-fun $1 (Int Int) Int)\""
    echo "prelude \"(assert (forall ((x Int) (n Int)) (! (and$cases) :pattern (($1 x n)))))\""
}

# wrap_around NAME MODULUS
wrap_around() {
    echo "prelude \"(declare-fun $1 (Int) Int)\""
    echo "prelude \"(assert (forall ((x Int)) (! (= ($1 x) (mod x $2)) :pattern (($1 x)))))\""
}

shift_by_cases shift_left '*'
shift_by_cases shift_right div
wrap_around wrap_32 4294967296
wrap_around wrap_64 18446744073709551616
cat <<'END'
theory frama_c_wp.cint.Cint
  syntax function to_uint32 "(wrap_32 %1)"
  syntax function to_uint64 "(wrap_64 %1)"
end
theory frama_c_wp.cbits.Cbits
  syntax function lsl "(shift_left %1 %2)"
  syntax function lsr "(shift_right %1 %2)"
  remove prop lsl_add
  remove prop lsr_add
  remove prop lsl_lsr_add
end
END
