/* What tests write into blocks, and how they know it again. */
#ifndef TESTS_CONTENTS_H
#define TESTS_CONTENTS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Writes a pattern that depends on the tag and on the position, and has no zero byte. */
void fill(void *block, size_t size, unsigned tag);
bool is_filled(const void *block, size_t size, unsigned tag);
bool is_zero(const void *block, size_t size);

/* These two may be used on free memory: AddressSanitizer does not watch them. */
bool peek_is_zero(const void *memory, size_t size);
void scribble(void *memory, size_t size, uint64_t seed);

#endif
