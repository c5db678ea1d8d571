/* A semaphore with a timeout, made of a pipe because macOS has no other. */
#ifndef TESTS_BELL_H
#define TESTS_BELL_H

#include <stdbool.h>
#include <stdint.h>

struct bell {
    int ends[2];
};

void bell_open(struct bell *bell);
void bell_close(const struct bell *bell);

/* Never blocks, and takes no lock. */
void bell_ring(const struct bell *bell);

/* Uses up one ring. False if none came within the timeout, which is a pool's, rounded down to
 * milliseconds. Not a cancellation point. */
bool bell_wait(const struct bell *bell, int64_t timeout_ns);

#endif
