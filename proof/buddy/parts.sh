# shellcheck shell=sh disable=SC2034 # prove.sh and wp.sh read these
# The parts of the buddy's proof, longest first.
parts='steps calls smoke step-probes call-probes lemma-probes list wide lemmas bits'

# Each function is proved in the layer that shows it just the definitions it needs.
# The calls layer takes every function that is not named here, so that none can be missed.
bits=list_bits_below,list_run,list_top_bit,list_set,list_clear,list_last_in,list_last_before
bits=$bits,buddy_state,buddy_set_state,set_partners,can_merge,zeroes_are_sound
list=list_add,list_remove,list_remove_found,list_last_below,list_base_for
steps=two_more_left,two_more_right,shift_finds_ancestor,offset_starts_node,ancestors_are_divided
steps=$steps,shift_makes_multiples,shift_divides,node_covers_its_units,blocks_are_disjoint
steps=$steps,buddy_offset,next_to_claim,block_over
steps=$steps,claim,split,grant,retake,release,merge,settle,keep,finish_allocating,grow
# These are of the calls layer too, but their goals must be taken one conjunct at a time.
wide=lay_out,buddy_take_many

# Those that are probed in the calls layer. The lemmas, the list and the steps are with all in view.
operations=buddy_init,buddy_step,buddy_take,buddy_release,buddy_reshape

# The casts of the opaque state, which the README assumes; a clause that is left as wide as can be;
# and functions of other files, of which only the address is taken.
harmless="$harmless"'
Cast with incompatible pointers types \(source: (sint8|buddy|uint64)\*\) \(target: (sint8|buddy|uint64)\*\)
No .assigns. specification for function .span_end.
Neither code nor specification for function quadpool_buddy_(seek|room_to_grow|idle_parts|free_before|complete|check),'

prove() {
    all_in_view='-DLAYER=LAYER_BITS -DALL_LEMMAS'
    case $1 in
    lemmas) wp "$all_in_view" -wp-prop=@lemma -wp-auto wp:range -wp-auto-width 100 ;;
    bits) wp -DLAYER=LAYER_BITS -wp-fct "$bits" ;;
    list) wp -DLAYER=LAYER_LIST -wp-fct "$list" ;;
    steps) wp -DLAYER=LAYER_STEPS -wp-fct "$steps" ;;
    calls) wp -DLAYER=LAYER_CALLS -wp-skip-fct "$bits,$list,$steps,$wide" ;;
    wide) wp -DLAYER=LAYER_CALLS -wp-fct "$wide" -wp-split ;;
    smoke) smoke "$all_in_view" ;;
    step-probes) probe "$all_in_view" -wp-skip-fct "$operations" ;;
    lemma-probes) probe "$all_in_view" -wp-prop=-@ensures ;;
    call-probes) probe -DLAYER=LAYER_CALLS -wp-fct "$operations" ;;
    esac
}
