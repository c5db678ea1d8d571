/* The stores that a thread has made and others cannot see yet. They land in any order, except
 * that none passes an earlier one to the same object, and a release passes none at all. */
#ifndef EXPLORE_STORE_BUFFER_H
#define EXPLORE_STORE_BUFFER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { BUFFER_STORES = 24 };

struct store {
    uintptr_t address;
    uint64_t value;
    const char *site;
    uint32_t size;
    uint16_t is_release;
    uint16_t
        is_issued; /* the compiler cannot have put it off until after the thread's next request */
};

struct store_buffer {
    size_t length;
    struct store stores[BUFFER_STORES]; /* oldest first */
};

uint64_t memory_read(uintptr_t address, size_t size);
void memory_write(uintptr_t address, size_t size, uint64_t value);

/* False if the buffer is full. */
bool buffer_add(struct store_buffer *buffer, struct store store);
/* The newest store to an object, or NULL. */
const struct store *buffer_find(const struct store_buffer *buffer, uintptr_t address);
bool buffer_may_land(const struct store_buffer *buffer, size_t index);
/* For a compiler fence, and the end of a call. */
void buffer_issue_all(struct store_buffer *buffer);

void buffer_land(struct store_buffer *buffer, size_t index);

#endif
