/* SPDX-License-Identifier: MIT */
/* Accesses that may race, and order nothing. */
#ifndef QUADPOOL_BASE_ATOMICS_H
#define QUADPOOL_BASE_ATOMICS_H

#include <stdatomic.h>

#define LOAD_RELAXED(object) atomic_load_explicit(&(object), memory_order_relaxed)
#define STORE_RELAXED(object, value) atomic_store_explicit(&(object), value, memory_order_relaxed)

#endif
