/* Frama-C has no atomics, so they are read as plain objects. The proved paths reach just one, the
 * count of waiters, and change it with the mutex held. */
#define __FC_STDATOMIC /* keeps out Frama-C's own <stdatomic.h> */
#define _Atomic
#define atomic_bool _Bool
#define _Alignas(alignment)
#define _Static_assert(condition, text) struct unchecked /* the compilers check the padding */
#define _Noreturn __attribute__((noreturn))
#define atomic_load_explicit(object, order) (*(object))
#define atomic_store_explicit(object, value, order) ((void)(*(object) = (value)))
#define atomic_load(object) (*(object))
#define atomic_store(object, value) ((void)(*(object) = (value)))
#define atomic_exchange(object, value) (__builtin_unreachable(), *(object))
#define atomic_fetch_add(object, value) ((void)(*(object) += (value)))
#define atomic_signal_fence(order) ((void)0)
#define atomic_thread_fence(order) ((void)0)
