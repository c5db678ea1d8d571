/* The partial-order reduction. An atomic access is shared if, anywhere in the search, another
 * thread makes one to the same object, one of the two writes, and not both hold the pool's mutex.
 * Any other access commutes with all that other threads do, and need not be a choice point.
 *
 * Which are shared is learnt as the search goes. A search counts only if it has learnt of no
 * conflict with an access that it had already treated as private. */
#ifndef EXPLORE_SHARING_H
#define EXPLORE_SHARING_H

#include <stdbool.h>
#include <stdint.h>

void sharing_forget(void);
/* Notes an access, and returns whether it is shared. */
bool sharing_note(uintptr_t address, unsigned thread, bool writes, bool locked);
/* Whether a thread is known to make a shared load of an object. */
bool sharing_has_load(uintptr_t address, unsigned thread);

/* Whether a private access has turned out to be shared since the last call. */
bool sharing_has_grown(void);

#endif
