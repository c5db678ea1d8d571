/* Stands in for the system's header, so that the explorer sees every atomic access that the library
 * makes. An operation that it does not model is left out, and so fails to compile. */
#ifndef EXPLORE_STDATOMIC_H
#define EXPLORE_STDATOMIC_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef _Atomic bool atomic_bool;

typedef enum {
    memory_order_relaxed,
    memory_order_acquire,
    memory_order_release,
    memory_order_seq_cst
} memory_order;

/* Each takes the place in the source, for printing schedules. */
uint64_t explored_load(uintptr_t address, size_t size, memory_order order, const char *site);
void explored_store(uintptr_t address, size_t size, uint64_t value, memory_order order,
                    const char *site);
uint64_t explored_exchange(uintptr_t address, size_t size, uint64_t value, const char *site);
uint64_t explored_add(uintptr_t address, size_t size, uint64_t value, const char *site);

/* Returns whether the object held the old value, and so now holds the new. Both fit 32 bits. */
bool explored_replace(uintptr_t address, size_t size, uint32_t old, uint32_t value,
                      const char *site);

void explored_compiler_fence(void);

#define EXPLORED_TEXT(line) #line
#define EXPLORED_SITE(line, object) __FILE__ ":" EXPLORED_TEXT(line) " " #object
#define EXPLORED_OBJECT(object) (uintptr_t)(object), sizeof(*(object))
#define EXPLORED_AS(object, bits) __extension__({ (EXPLORED_TYPE(object))(bits); })

/* The object's type without _Atomic. Clang would take the comma for an implicit atomic access. */
#ifdef __clang__
#define EXPLORED_TYPE(object) __typeof__(__c11_atomic_load(object, __ATOMIC_RELAXED))
#else
#define EXPLORED_TYPE(object) __typeof__((void)0, *(object))
#endif

#define atomic_load_explicit(object, order)                                                        \
    EXPLORED_AS(object,                                                                            \
                explored_load(EXPLORED_OBJECT(object), order, EXPLORED_SITE(__LINE__, object)))
#define atomic_store_explicit(object, value, order)                                                \
    explored_store(EXPLORED_OBJECT(object), (uint64_t)(value), order,                              \
                   EXPLORED_SITE(__LINE__, object))
#define atomic_exchange(object, value)                                                             \
    EXPLORED_AS(object, explored_exchange(EXPLORED_OBJECT(object), (uint64_t)(value),              \
                                          EXPLORED_SITE(__LINE__, object)))
#define atomic_fetch_add(object, value)                                                            \
    EXPLORED_AS(object, explored_add(EXPLORED_OBJECT(object), (uint64_t)(value),                   \
                                     EXPLORED_SITE(__LINE__, object)))
/* It does not report the value that it found. */
#define atomic_compare_exchange_strong(object, expected, value)                                    \
    explored_replace(EXPLORED_OBJECT(object), *(expected), value, EXPLORED_SITE(__LINE__, object))
#define atomic_load(object) atomic_load_explicit(object, memory_order_seq_cst)
#define atomic_store(object, value) atomic_store_explicit(object, value, memory_order_seq_cst)

#define atomic_signal_fence(order) ((void)(order), explored_compiler_fence())

#endif
