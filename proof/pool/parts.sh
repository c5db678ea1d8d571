# shellcheck shell=sh disable=SC2034,SC2154 # prove.sh and wp.sh read these, and set the rest
# The parts of the proof of the paper's system, longest first.
parts='probes allocation flights waiting calls creation smoke space geometry counters addresses'
parts="$parts layout layout-lemmas arithmetic step frames products list landing theorems coverage"

# Small functions are proved where they are called.
inlined=min32,max32,span_end,excess,space_charge,pages_use,queue_is_empty,caches_exist
inlined=$inlined,caches_in_use,caches_flush_depot,is_wanted,account_take,account_add
inlined=$inlined,account_release,account_room,request_total,request_demand,request_is_allowed
inlined=$inlined,pool_has_flag,root_has_waiters,root_is_cordoned,pool_is_cordoned,pool_stays_gathered
inlined=$inlined,pool_caller,pool_lock,pool_unlock,root_unlock,pool_changed,pool_end_change
inlined=$inlined,pool_make_way,pool_admit,pool_mind_copies,pool_mind_cordon,pool_await_no_cordon
inlined=$inlined,pool_take,pool_release,has_landed,flight_if_stepwise,take,error_of_answer
inlined=$inlined,quadpool_core_gather,waiter_to_be,need_of,request_for
inlined=$inlined,null_with_errno,block_vet,block_pool,block_is_busy,belongs_to_another,owner_of
inlined=$inlined,set_owner,cache_user,free_under_mutex,find_own_cache,find_cache_to_alloc
inlined=$inlined,alloc_second_tier,free_second_tier,bytes_of,distance_to
inlined=$inlined,lowest_one,lowest_power_of,root_review_direct_calls,bits_within
inlined=$inlined,follow_flight,begin_taking,begin_freeing

drivers="$drivers pool/lean.gen"
z3_options="$z3_options smt.array.extensional=false"
wp_options="-inline-calls $inlined -rte-no-pointer-call"
# These simplifications take longer than they save.
wp_options="$wp_options -wp-no-pruning -wp-no-ground -wp-no-parasite"
wp_options="$wp_options -wp-no-simplify-is-cint -wp-no-simplify-land-mask"

# Beside the buddy's: casts and function pointers in code that no proved path reaches, clauses that
# are left as wide as can be, and that `errno` is no part of the pool.
harmless="$harmless"'
Cast with incompatible pointers types
Ignoring call via function pointer
No .assigns( .result .from [.]+)?. specification for function
No .from specification for assigned pointer
Missing assigns clause .assigns .everything. instead.
Memory model hypotheses for function
Neither code nor specification for function quadpool_buddy_[a-z_]*,'

# To find a lemma, WP goes through every function, also those that no part proves.
pass_over_other_functions() {
    harmless="$harmless
Missing .calls. for default behavior
No .decreases. clause on recursive function
No definition for .format_length."
}

# prove_in FLAGS FUNCTIONS [OPTION...]
prove_in() {
    flags=$1 functions=$2
    shift 2
    wp "-DLAYER=LAYER_$layer $flags" -wp-fct "$functions" "$@"
}

# For functions that call nothing through the placement's table, and so need not see it.
prove_above() { prove_in "$@" -wp-no-init-const; }

# prove_lemmas FLAGS LEMMAS [OPTION...]
prove_lemmas() (
    flags=$1 named_lemmas=$2
    shift 2
    pass_over_other_functions
    wp "-DLAYER=LAYER_$layer $flags" -wp-prop="$named_lemmas" "$@"
)

with_words() { driver_text=$(sh "$source_dir/proof/pool/words.sh"); }

see_all='-DSEE_GEOMETRY -DSEE_SETTINGS -DSEE_HOLDS -DSEE_LIST -DSEE_ADDRESSES'

prove_layout() {
    provers=z3
    prove_in '-DCREATION -DSEE_GEOMETRY' option_error,append,place_parts,address_error
    provers=z3,z3-products
    prove_in '-DCREATION -DSEE_PRODUCTS' take_choices,quadpool_buddy_complete,quadpool_lay_out
    with_words
    prove_above '-DCREATION -DSEE_PRODUCTS -DMASK_LEMMAS' highest_one,granule_log_for
    layer=CALLS
    prove_above '-DCREATION -DSEE_PRODUCTS' is_power_of_four,quadpool_pages_size
}

prove_layout_lemmas() {
    provers=z3,cvc4
    prove_lemmas '-DCREATION -DFLAG_LEMMAS' \
        mask_bits,bits_of_both,zero_has_no_bits,stepwise_is_uncached,stepwise_is_not_plain \
        -wp-auto wp:range -wp-auto-width 10
    prove_lemmas '-DCREATION -DQUOTIENT_LEMMAS -DSIZE_LEMMAS' units_make_roots
    prove_lemmas '-DCREATION -DSIZE_LEMMAS' sizes_nest,sizes_multiply
    provers=z3,z3-products
    prove_lemmas '-DCREATION -DSEE_GEOMETRY -DSEE_PRODUCTS -DQUOTIENT_LEMMAS -DSIZE_LEMMAS' roots_are_whole
    provers=z3-products,z3 layer=CALLS
    prove_lemmas '-DCREATION -DSEE_PRODUCTS -DQUOTIENT_LEMMAS' \
        divisor_restores,quotients_chain,quotient_undoes,factor_is_less,scaling_multiplies
}

prove_creation() {
    prove_above -DCREATION memory_alignment,obtain_memory,attach_checker,quadpool_create
    prove_above '-DCREATION -DSEE_SETTINGS' set_up
    prove_in '-DCREATION -DSEE_GEOMETRY' set_up_space
    layer=CALLS
    at=creation_establishes
    prove_lemmas "-DCREATION -DCREATION_THEOREMS $see_all" \
        ${at}_geometry,${at}_addresses,${at}_settings,${at}_tree,${at}_heap,${at}_holds
    with_words
    provers=z3,z3-products layer=POOL
    prove_lemmas -DCREATION address_negates
    prove_above '-DCREATION -DSEE_PRODUCTS -DMASK_LEMMAS' \
        set_up_addresses,pool_take_options,inverse_of,quadpool_pages_init
}

# Those with a loop, or with the most preconditions.
smoked=step,fly,finish,quadpool_stepwise_take,quadpool_stepwise_release
smoked=$smoked,quadpool_stepwise_land_all
smoked=$smoked,quadpool_stepwise_in_flight
smoked=$smoked,take_gathered,sleep_until_answered
smoked=$smoked,quadpool_sleeper_sleep

probe_all() {
    provers=z3
    assumed=after_lock,after_unlock,after_wait,after_join,after_leave,after_claim,after_make_way
    probe '-DLAYER=LAYER_POOL -DSEE_HOLDS -DONE_CLAUSE' -wp-no-init-const -wp-fct $assumed
    probe '-DLAYER=LAYER_POOL -DSEE_HOLDS -DBUDDY_LEMMAS' -wp-fct step,fly
    probe '-DLAYER=LAYER_POOL -DONE_CLAUSE' -wp-no-init-const \
        -wp-fct quadpool_core_wait,quadpool_core_alloc,quadpool_alloc,quadpool_free
    probe '-DLAYER=LAYER_POOL -DCREATION' -wp-no-init-const -wp-fct quadpool_create
    pass_over_other_functions
    probe "-DLAYER=LAYER_CALLS -DCREATION -DCREATION_THEOREMS -DTHEOREMS -DBUDDY_LEMMAS $see_all" \
        -wp-prop=-@ensures
}

# The lemmas, and the functions that are declared on the line after a contract.
list_claims() (
    cd "$source_dir/proof/pool" || exit
    cat ./*_contracts.h ghosts.h lemmas.h products.h theorems.h | awk '
        /^lemma / { sub(/^lemma /, ""); sub(/[{:].*/, ""); print }
        /^AT_CREATION/ { gsub(/AT_CREATION.|,.*/, ""); print "creation_establishes_" $0 }
        after_contract && /^[a-z].*\(/ { sub(/\(.*/, ""); sub(/.*[ *]/, ""); print }
        { after_contract = /[*@]\/$/ }'
)

# A claim that no part names would be an assumption.
check_coverage() {
    named=$(
        # shellcheck disable=SC2317 # prove calls it
        wp() { echo "$*"; }
        for each in $parts; do
            case $each in probes | smoke | coverage) ;; *) prove "$each" ;; esac
        done
    )
    claims=$(list_claims)
    for claim in $claims; do
        if ! echo "$named" | grep -qw "$claim"; then
            echo "$part: no part proves $claim"
            return 1
        fi
    done
    echo "$part: each of $(echo "$claims" | wc -l) contracts and lemmas has its part"
}

prove() {
    provers=z3,z3-lazy layer=POOL
    case $1 in
    space)
        prove_in -DBUDDY_LEMMAS space_merge,space_round,space_take,space_release,space_length
        layer=CALLS
        prove_above '-DBUDDY_LEMMAS -DSEE_GEOMETRY' node_of_block
        ;;
    step) prove_in '-DBUDDY_LEMMAS -DSEE_HOLDS' step ;;
    flights)
        prove_above -DSEE_HOLDS fly,finish,accept_block
        prove_above -DSEE_HOLDS quadpool_stepwise_take,quadpool_stepwise_release,block_live_units
        ;;
    list)
        provers=z3,cvc4
        prove_above -DSEE_LIST enlist,delist,rewind_cursor,advance_cursor
        ;;
    landing) prove_above '' quadpool_stepwise_in_flight,quadpool_stepwise_land_all ;;
    counters)
        prove_above '' quadpool_core_refuse,count_waiting,begin_wait,root_lock
        prove_above '' quadpool_core_count_if_fragmented,quadpool_core_end_wait
        ;;
    waiting)
        prove_above '' quadpool_sleeper_join,quadpool_sleeper_leave,quadpool_sleeper_time_left
        prove_above '' quadpool_sleeper_sleep,quadpool_core_wait,wait_or_refuse
        prove_above -DONE_CLAUSE sleep_until_answered,quadpool_core_wake,root_changed,wake_drainers
        ;;
    allocation)
        prove_above -DONE_CLAUSE caches_find_seat,pool_usable_cache,quadpool_caches_pause
        prove_above -DONE_CLAUSE quadpool_caches_take_back,pool_parent,pool_may_reclaim
        prove_above -DONE_CLAUSE quadpool_family_next,quadpool_family_take_back
        prove_above -DONE_CLAUSE block_make_live,block_retire,quadpool_core_gather_holder
        prove_above -DONE_CLAUSE take_from_placement,take_gathered,quadpool_core_alloc
        prove_above '' try_now
        ;;
    calls)
        prove_above -DONE_CLAUSE quadpool_core_free,free_locked,quadpool_free
        prove_above -DONE_CLAUSE quadpool_fail_too_big,alloc_uncached,quadpool_alloc
        prove_above '' vet_and_free,alloc_locked
        ;;
    arithmetic)
        with_words
        provers=z3-products,z3
        prove_above '-DSEE_ADDRESSES -DSEE_PRODUCTS -DADDRESS_LEMMAS -DMASK_LEMMAS' \
            address_of,rotate_right,offset_of,units_of,quadpool_pages_mark,quadpool_pages_find
        provers=z3
        prove_above '-DSEE_ADDRESSES -DADDRESS_LEMMAS -DBUDDY_LEMMAS' block_units
        ;;
    frames)
        prove_lemmas -DSEE_SETTINGS \
            system_frame,use_frame,pool_frame,buddy_frame,settings_frame,settings_unfold
        layer=BITS
        prove_lemmas '' bit_frame,state_frame
        provers=z3,cvc4 layer=LIST
        prove_lemmas -DSEE_GEOMETRY summaries_frame,free_list_frame
        ;;
    geometry)
        prove_lemmas '-DSEE_SETTINGS -DSEE_GEOMETRY -DBUDDY_LEMMAS' geometry_unfolds,length_folds,block_fits
        layer=CALLS
        prove_lemmas '-DSEE_GEOMETRY -DSEE_SETTINGS -DBUDDY_LEMMAS' \
            nodes_are_not_no_block,buddy_is_laid_out,length_unfolds,order_fits
        provers=z3,z3-products layer=STEPS seen='-DSEE_GEOMETRY -DSEE_PATHS -DBUDDY_LEMMAS'
        prove_lemmas "$seen" path_ends,path_goes_on,path_begins,pool_is_a_multiple
        provers=z3-products
        prove_lemmas -DBUDDY_LEMMAS multiples_lie_apart
        z3_steps=2000000
        prove_lemmas -DBUDDY_LEMMAS multiple_divides -wp-auto wp:range -wp-auto-width 100
        ;;
    products)
        with_words
        provers=z3-products,z3
        prove_lemmas '-DSEE_PRODUCTS -DPRODUCT_LEMMAS' \
            product_has_sign,product_of_zero,product_of_one,product_grows,products_add,factor_grows
        prove_lemmas '-DSEE_PRODUCTS -DPRODUCT_LEMMAS' \
            product_regroups,quotient_fits,left_shift_multiplies,right_shift_divides
        prove_lemmas '-DSEE_PRODUCTS -DINVERSE_LEMMAS' one_wraps,product_wraps,product_is_natural
        provers=z3,z3-products
        prove_lemmas -DINVERSE_LEMMAS laps_divide,product_wraps_back
        ;;
    addresses)
        with_words
        seen='-DSEE_ADDRESSES -DADDRESS_LEMMAS'
        prove_lemmas "$seen -DPRODUCT_LEMMAS" \
            span_fits,offset_is_unique,blocks_fit,size_fits,block_factors,shifted_offset_fits,distance_regroups
        prove_lemmas "$seen -DPRODUCT_LEMMAS" power_has_no_odd_part,size_shifts
        prove_lemmas "$seen -DINVERSE_LEMMAS" distance_divides,address_divides
        prove_lemmas -DMASK_LEMMAS negated_count,flipped_count -wp-auto wp:range -wp-auto-width 100
        prove_lemmas "$seen -DPRODUCT_LEMMAS -DBUDDY_LEMMAS -DADDRESS_THEOREMS" \
            ranges_follow_offsets,block_has_room
        ;;
    theorems)
        prove_lemmas '-DSEE_HOLDS -DTHEOREMS' \
            guarantee_holds_at_first,guarantee_implies_rely,rely_is_reflexive,rely_is_transitive
        prove_lemmas '-DSEE_HOLDS -DTHEOREMS' blocks_stay_allocated,one_holder
        prove_above '-DSEE_HOLDS -DBUDDY_LEMMAS' live_blocks_are_disjoint
        prove_above '' allocate_and_free
        ;;
    layout) prove_layout ;;
    layout-lemmas) prove_layout_lemmas ;;
    creation) prove_creation ;;
    probes) probe_all ;;
    smoke)
        smoke '-DLAYER=LAYER_POOL -DSEE_HOLDS -DBUDDY_LEMMAS -DONE_CLAUSE' -wp-fct "$smoked" \
            -wp-no-smoke-dead-code -wp-no-smoke-dead-call
        ;;
    coverage) check_coverage ;;
    esac
}
