# shellcheck shell=sh disable=SC2034,SC2154 # prove.sh and wp.sh read these, and set the rest
# The parts of the exact placement's proof, longest first.
parts='smoke words holes probes calls harvest merge batch-holes batch-words release-many'
parts="$parts bit-lemmas model masks lemmas blocks bits"

# Each function is proved in the layer that shows it just the definitions it needs.
# The calls layer takes every function that is not named here, so that none can be missed.
bits=has_bit,same_bits,sum_of_disjoint,half_mask_folds,full_mask_folds,top_bit_is_tested
bits=$bits,power_doubles,add_clear_bit,shift_moves_bits,edge_bits_are_tested
masks=half_modulus_leaves_bits,full_modulus_leaves_bits,negation_wraps,get_padding,padding_aligns,carry
masks=$masks,lowest_run_carries,first_run_carries,difference_of_bits
masks=$masks,borrow_stops_at_lowest,only_ones_invert_to_zero
masks=$masks,bit_of,bits_from,bits_before,start_of_word,word_of,need_padding
model=record_holes,record_gaps,record_block,record_nothing,get_hole_start,get_hole_end
model=$model,model_start_list,model_list_block,list_has_takers,model_clear_dirt,model_rank,model_wait
blocks=model_flip_block,model_clear,block_ends_in_view,exact_length,end_of_block
blocks=$blocks,idle_words_are_zero
words=model_mark,model_cut,model_inner_words,model_flip,model_cut_in_word,model_join
words=$words,entering_hole_carries,lowest_hole_carries,word_after,word_before,holes_starting_in
words=$words,next_hole,hole_at,free_range_around,join_words,room_over,next_free
words=$words,next_leaf_has_next_hole,last_leaf_has_last_hole
words=$words,exact_block_at,exact_room_to_grow,exact_largest_free
holes=flip,longest_of,longest_hole_in,lower_word,merge_around,cut_hole,cut,first_word_for
holes=$holes,next_word_for,take_in_word,free_range,flip_block,exact_seek,exact_init,lay_out_exact,exact_size
# The functions of harvest.h and merge.h, in groups by the layer that they need.
batch_words=top_hole_parts,fits_widen,lowest_fit_starts_hole,model_cut_lowest_fit,harvest_bits
batch_words=$batch_words,edges_show_holes,last_bit_shows_hole,allocated_can_be_marked
batch_words=$batch_words,model_mark_in_word
batch_holes=model_harvest,run_from,harvest_hole,sound_is_unmerged,none_waits,model_clean
batch_holes=$batch_holes,nothing_to_merge,only_a_leaf_is_left,exact_merge
harvest=harvest_word,exact_harvest
merge=merge_word,add_dirty_group
release_many=mark_dirty,mark_free,exact_release_many
# proof/max_tree proves these, or they are not called.
tree=lowest_one,highest_one,trailing_ones,min32,max32,round_up
tree=$tree,is_power_of_two,lowest_power_of,rotate_right,min64,excess
tree=$tree,portable_lanes_above,portable_lanes_max,lanes_above,lanes_max
tree=$tree,tree_lay_out,tree_get,tree_max,tree_group,tree_descend,tree_find,tree_find_after
tree=$tree,tree_find_before,tree_raise,tree_lower,tree_agrees

# The lemmas of bit_lemmas.h that are in view above the bits layer, in which they are proved.
bit_lemmas=no_bits,bit_index,all_bits,bit_and,and_has_common_bits,bit_or,bit_xor,bit_not,bit_cast
bit_lemmas=$bit_lemmas,bit_shifted_left,and_is_a_word,and_shrinks,top_bit_shows,wraps_to_zero
bit_lemmas=$bit_lemmas,padding_is_short,some_bit

z3_steps=8000000
cvc4_steps=400000
smoke_steps=250000
seconds=120
provers=z3,z3-lazy,cvc4
drivers="$drivers exact/lean.gen"
z3_options="$z3_options smt.arith.solver=6 smt.array.extensional=false"
# These simplifications take longer than they save.
wp_options='-wp-no-pruning -wp-no-ground -wp-no-parasite -wp-no-init-const'
wp_options="$wp_options -wp-no-simplify-is-cint -wp-no-simplify-land-mask"

harmless="$harmless"'
Cast with incompatible pointers types \(source: (sint8|exact|uint32)\*\) \(target: (exact|sint8|sint32|uint32|uint64)\*\)
Cast with incompatible pointers types \(source: (sint32|uint64)\*\) \(target: sint8\*\)
No .from specification for assigned pointer
implicit conversion from void \* to
Neither code nor specification for function quadpool_exact_(check|complete),'

hide_bits() {
    drivers="$drivers exact/no_bits.gen"
    wp_options="$wp_options -wp-driver $source_dir/proof/exact/opaque_bit.gen"
}

# functions wp|smoke|probe GROUP: runs it on the functions of that group.
functions() (
    [ "$2" = bits ] || hide_bits
    case $2 in
    bits) $1 -DLAYER=LAYER_BITS -wp-fct "$bits" ;;
    masks) $1 -DLAYER=LAYER_BITS -wp-fct "$masks" ;;
    model) $1 -DLAYER=LAYER_MODEL -wp-fct "$model" ;;
    blocks) $1 -DLAYER=LAYER_BLOCKS -wp-fct "$blocks" ;;
    words) $1 -DLAYER=LAYER_WORDS -wp-fct "$words" ;;
    holes) $1 -DLAYER=LAYER_HOLES -wp-fct "$holes" ;;
    batch-words) $1 -DLAYER=LAYER_WORDS -wp-fct "$batch_words" ;;
    batch-holes) $1 -DLAYER=LAYER_HOLES -wp-fct "$batch_holes" ;;
    harvest) $1 '-DLAYER=LAYER_HOLES -DHIDE_APART' -wp-fct "$harvest" ;;
    merge) $1 -DLAYER=LAYER_BATCHES -wp-fct "$merge" ;;
    release-many) $1 '-DLAYER=LAYER_BATCHES -DHIDE_APART' -wp-fct "$release_many" ;;
    calls)
        others=$bits,$masks,$model,$blocks,$words,$holes,$batch_words,$batch_holes
        $1 -DLAYER=LAYER_CALLS -wp-skip-fct "$others,$harvest,$merge,$release_many,$tree"
        ;;
    esac
)

# lemmas wp|probe LAYER [OPTION...]
lemmas() (
    kind=$1 layer=$2
    shift 2
    [ "$layer" = BITS ] || hide_bits
    # WP looks at every loop, even those of the functions that are not proved here.
    harmless="$harmless
Missing assigns clause"
    $kind "-DLAYER=LAYER_$layer -DALL_LEMMAS" "$@"
)

prove() {
    case $1 in
    bit-lemmas) lemmas wp BITS -wp-prop=@lemma -wp-auto wp:range -wp-auto-width 100 ;;
    lemmas)
        lemmas wp WORDS -wp-prop="@lemma,$(echo "-each_is_joined,$bit_lemmas" | sed 's/,/,-/g')" || return
        # This one has no term from which Z3 could guess the instance.
        z3_options="$z3_options smt.mbqi=true"
        lemmas wp WORDS -wp-prop=each_is_joined
        ;;
    smoke)
        guard smoke bits masks model blocks words holes calls &&
            guard smoke batch-words batch-holes harvest merge release-many
        ;;
    probes)
        lemmas probe BITS && lemmas probe WORDS &&
            guard probe words holes calls batch-holes harvest release-many
        ;;
    *) functions wp "$1" ;;
    esac
}
