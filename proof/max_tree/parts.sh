# shellcheck shell=sh disable=SC2034 # prove.sh and wp.sh read these
# The parts of the proof of the tree of maxima, longest first.
parts='lemma-probes probes smoke bit-cases updates search nodes shape bits shape-lemmas find'
parts="$parts bit-lemmas equality node-lemmas masks"

# Each function is proved in the layer that shows it just the definitions it needs.
# The nodes layer takes every function that is not named here, so that none can be missed.
bits=lowest_one,highest_one,trailing_ones,min32,max32,round_up
bits=$bits,portable_lanes_above,portable_lanes_max,lanes_above,lanes_max
masks=read_later,read_earlier
shape=tree_lay_out,find_levels
updates=tree_raise,tree_lower
search=tree_descend,tree_find_after,tree_find_before
find=tree_find
# The rest of bits.h, which the tree does not call.
unused=is_power_of_two,lowest_power_of,rotate_right,min64,excess

# The lemmas of the bits layer that WP computes, one case at a time.
cases=small_powers,low_bits,high_bits_4,high_bits_6,shifts_4,shifts_6,all_ones,xor_subtracts

drivers="$drivers max_tree/lean.gen"
z3_options="$z3_options smt.array.extensional=false"
# These simplifications take longer than they save.
wp_options='-wp-no-pruning -wp-no-ground -wp-no-parasite'
wp_options="$wp_options -wp-no-simplify-is-cint -wp-no-simplify-land-mask"

# No \from says where these pointers come from. The postconditions do.
harmless="$harmless"'
No .assigns .result .from .... specification for function .tree_group.
No .from specification for assigned pointer .tree->level'

# functions wp|smoke|probe LAYER: runs it on the functions of that layer.
functions() (
    case $2 in
    BITS) $1 -DLAYER=LAYER_BITS -wp-fct "$bits" ;;
    MASKS) $1 -DLAYER=LAYER_MASKS -wp-fct "$masks" ;;
    SHAPE)
        # Z3 would unfold the recursive definitions too deep.
        z3_options="$z3_options smt.qi.eager_threshold=4"
        $1 -DLAYER=LAYER_SHAPE -wp-fct "$shape"
        ;;
    NODES) $1 -DLAYER=LAYER_NODES -wp-skip-fct "$bits,$masks,$shape,$updates,$search,$find,$unused" ;;
    UPDATES) $1 -DLAYER=LAYER_UPDATES -wp-fct "$updates" ;;
    SEARCH)
        # Z3's newer arithmetic is ten times as quick with these divisions.
        z3_options="$z3_options smt.arith.solver=6"
        $1 -DLAYER=LAYER_SEARCH -wp-fct "$search"
        ;;
    FIND) $1 -DLAYER=LAYER_FIND -wp-fct "$find" ;;
    esac
)

# lemmas LAYER WHICH [OPTION...]
lemmas() {
    flags="-DLAYER=LAYER_$1 -DLEMMAS" which=$2
    shift 2
    wp "$flags" -wp-prop="$which" "$@"
}

prove() {
    case $1 in
    equality) lemmas EQUALITY @lemma ;;
    bit-cases) lemmas BITS "$cases" -wp-auto wp:bitshift,wp:range -wp-auto-width 300 ;;
    bit-lemmas) lemmas BITS "@lemma,$(echo "-equal_words,$cases" | sed 's/,/,-/g')" ;;
    shape-lemmas) lemmas SHAPE @lemma -wp-auto wp:range -wp-auto-width 100 ;;
    node-lemmas) lemmas NODES @lemma ;;
    bits) functions wp BITS ;;
    masks) functions wp MASKS ;;
    shape) functions wp SHAPE ;;
    nodes) functions wp NODES ;;
    updates) functions wp UPDATES ;;
    search) functions wp SEARCH ;;
    find) functions wp FIND ;;
    smoke)
        # Its contract says that the `return false` of tree_agrees is dead code. It has a probe.
        unused=$unused,tree_agrees
        guard smoke BITS MASKS SHAPE NODES UPDATES SEARCH FIND
        ;;
    probes) guard probe BITS MASKS SHAPE NODES UPDATES SEARCH FIND ;;
    lemma-probes)
        # A run that picks or skips functions leaves out every lemma, and so their probe.
        for layer in EQUALITY BITS SHAPE NODES; do
            (probe "-DLAYER=LAYER_$layer -DLEMMAS" -wp-prop=-@ensures) || return
        done
        ;;
    esac
}
