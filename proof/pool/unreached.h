/* What the paper's system never calls. These are no assumptions: each caller has to prove that it
 * does not get here. Every other function without a body is in assumed.h, or WP warns. */

/* clang-format off */

#define AGAIN(function) __typeof__(function) function

/*@ UNREACHED; */ AGAIN(quadpool_account_add);
/*@ UNREACHED; */ AGAIN(quadpool_account_ceiling);
/*@ UNREACHED; */ AGAIN(quadpool_account_guarantor);
/*@ UNREACHED; */ AGAIN(quadpool_account_harvest);
/*@ UNREACHED; */ AGAIN(quadpool_account_holder);
/*@ UNREACHED; */ AGAIN(quadpool_account_mark);
/*@ UNREACHED; */ AGAIN(quadpool_account_room);
/*@ UNREACHED; */ AGAIN(quadpool_account_take);
/*@ UNREACHED; */ AGAIN(quadpool_alloc_cached);
/*@ UNREACHED; */ AGAIN(quadpool_alloc_fenced);
/*@ UNREACHED; */ AGAIN(quadpool_barrier_run);
/*@ UNREACHED; */ AGAIN(quadpool_barrier_start_seat);
/*@ UNREACHED; */ AGAIN(quadpool_block_announce);
/*@ UNREACHED; */ AGAIN(quadpool_block_diagnose);
/*@ UNREACHED; */ AGAIN(quadpool_busy_has);
/*@ UNREACHED; */ AGAIN(quadpool_cache_add_nodes);
/*@ UNREACHED; */ AGAIN(quadpool_cache_clear);
/*@ UNREACHED; */ AGAIN(quadpool_cache_enter);
/*@ UNREACHED; */ AGAIN(quadpool_cache_flush_small);
/*@ UNREACHED; */ AGAIN(quadpool_cache_flush_stopped);
/*@ UNREACHED; */ AGAIN(quadpool_cache_limits_under_account);
/*@ UNREACHED; */ AGAIN(quadpool_cache_put);
/*@ UNREACHED; */ AGAIN(quadpool_cache_take);
/*@ UNREACHED; */ AGAIN(quadpool_caches_add);
/*@ UNREACHED; */ AGAIN(quadpool_caches_release);
/*@ UNREACHED; */ AGAIN(quadpool_caches_stop_all);
/*@ UNREACHED; */ AGAIN(quadpool_caches_total);
/*@ UNREACHED; */ AGAIN(quadpool_checker_freed);
/*@ UNREACHED; */ AGAIN(quadpool_cordon_wait);
/*@ UNREACHED; */ AGAIN(quadpool_core_bar);
/*@ UNREACHED; */ AGAIN(quadpool_fail_misuse);
/*@ UNREACHED; */ AGAIN(quadpool_family_await_copies);
/*@ UNREACHED; */ AGAIN(quadpool_family_clear_if_empty);
/*@ UNREACHED; */ AGAIN(quadpool_family_owner);
/*@ UNREACHED; */ AGAIN(quadpool_family_stop_all);
/*@ UNREACHED; */ AGAIN(quadpool_family_warm);
/*@ UNREACHED; */ AGAIN(quadpool_name_quote);
/*@ UNREACHED; */ AGAIN(quadpool_os_abort);
/*@ UNREACHED; */ AGAIN(quadpool_os_lock_process);
/*@ UNREACHED; */ AGAIN(quadpool_os_scrub);
/*@ UNREACHED; */ AGAIN(quadpool_os_signal);
/*@ UNREACHED; */ AGAIN(quadpool_os_unlock_process);
/*@ UNREACHED; */ AGAIN(quadpool_os_yield);
/*@ UNREACHED; */ AGAIN(quadpool_queue_replace);
/*@ UNREACHED; */ AGAIN(quadpool_queue_search);
/*@ UNREACHED; */ AGAIN(quadpool_reclaim_for);
/*@ UNREACHED; */ AGAIN(quadpool_request_is_well_formed);
/*@ UNREACHED; */ AGAIN(quadpool_request_translate);
/*@ UNREACHED; */ AGAIN(quadpool_roster_add_seat);
/*@ UNREACHED; */ AGAIN(quadpool_roster_is_alive);
/*@ UNREACHED; */ AGAIN(quadpool_roster_remove_seat);
/*@ UNREACHED; */ AGAIN(quadpool_scrub_unlocked);
/*@ UNREACHED; */ AGAIN(quadpool_settle);
/*@ UNREACHED; */ AGAIN(quadpool_sleeper_give_way);
/*@ UNREACHED; */ AGAIN(quadpool_space_take_sought);
/*@ UNREACHED; */ AGAIN(quadpool_thread_enrol);
/*@ UNREACHED; */ AGAIN(quadpool_tree_insert);
/*@ UNREACHED; */ AGAIN(quadpool_tree_remove);
/*@ UNREACHED; */ AGAIN(quadpool_turn_dismiss);
/*@ UNREACHED; */ AGAIN(quadpool_turn_dismiss_all);
/*@ UNREACHED; */ AGAIN(quadpool_turn_revoke_grants);

/*@ UNREACHED; */ static inline quadpool *pool_of_account(struct account *);
/*@ UNREACHED; */ static inline bool pool_may_cache(const quadpool *);
/*@ UNREACHED; */ static inline struct cache *caches_at(const struct caches *, uint32_t);
/*@ UNREACHED; */ static inline tag_cell *caches_tag_at(const struct caches *, size_t);
/*@ UNREACHED; */ static void take_stopped(struct caches *, struct cache *);
/*@ UNREACHED; */ static bool is_idle(const quadpool *);
/*@ UNREACHED; */ static inline void tag_as_live(tag_cell *, size_t);
/*@ UNREACHED; */ static uint32_t take_from_cache(quadpool *, struct cache *, const struct need *, uint64_t);
/*@ UNREACHED; */ static void *alloc_plain(quadpool *, size_t, int64_t);
/*@ UNREACHED; */ static void *alloc_any(quadpool *, size_t, int64_t);
/*@ UNREACHED; */ static inline void *alloc_small(quadpool *, size_t, int64_t, size_t, size_t);
/*@ UNREACHED; */ static inline void *alloc_long(quadpool *, size_t, int64_t, size_t, size_t);
/*@ UNREACHED; */ static int free_plain(quadpool *, void *);
/*@ UNREACHED; */ static inline int free_fast(quadpool *, void *, size_t);
/*@ UNREACHED; */ static inline bool core_free_directly(quadpool *, size_t);

#ifdef CREATION
/*@ UNREACHED; */ AGAIN(quadpool_barrier_prepare);
/*@ UNREACHED; */ AGAIN(quadpool_caches_init);
/*@ UNREACHED; */ AGAIN(quadpool_caches_plan);
/*@ UNREACHED; */ AGAIN(quadpool_checker_allows_caches);
/*@ UNREACHED; */ AGAIN(quadpool_core_activate);
/*@ UNREACHED; */ AGAIN(quadpool_subpool_create);
/*@ UNREACHED; */ AGAIN(quadpool_subpool_error);
/*@ UNREACHED; */ AGAIN(quadpool_subpool_size);
/*@ UNREACHED; */ static void set_up_caches(quadpool *, const struct layout *);
#endif
