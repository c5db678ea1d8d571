#include "contents.h"

#include "choices.h"

#include <string.h>

/* A prime, so that a copy that is off by whole blocks shows. */
enum { PERIOD = 251 };

static uint8_t pattern_at(size_t position, unsigned tag)
{
    return (uint8_t)((position + tag) % PERIOD + 1);
}

void fill(void *block, size_t size, unsigned tag)
{
    uint8_t *const bytes = block;
    for (size_t i = 0; i < size && i < PERIOD; i++)
        bytes[i] = pattern_at(i, tag);
    for (size_t done = PERIOD; done < size; done *= 2)
        memcpy(bytes + done, bytes, done < size - done ? done : size - done);
}

bool is_filled(const void *block, size_t size, unsigned tag)
{
    const uint8_t *const bytes = block;
    for (size_t i = 0; i < size && i < PERIOD; i++)
        if (bytes[i] != pattern_at(i, tag))
            return false;
    return size <= PERIOD || memcmp(bytes, bytes + PERIOD, size - PERIOD) == 0;
}

bool is_zero(const void *block, size_t size)
{
    const uint8_t *const bytes = block;
    return size == 0 || (bytes[0] == 0 && memcmp(bytes, bytes + 1, size - 1) == 0);
}

__attribute__((no_sanitize_address)) bool peek_is_zero(const void *memory, size_t size)
{
    const volatile uint8_t *const bytes = memory;
    for (size_t i = 0; i < size; i++)
        if (bytes[i])
            return false;
    return true;
}

__attribute__((no_sanitize_address)) void scribble(void *memory, size_t size, uint64_t seed)
{
    struct choices noise = {.seed = seed};
    volatile uint8_t *const bytes = memory;
    for (size_t i = 0; i < size; i++)
        bytes[i] = (uint8_t)(choose(&noise, 255) + 1);
}
