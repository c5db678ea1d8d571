/* SPDX-License-Identifier: MIT */
#include "placement/pages.h"

#include "base/assertions.h"
#include "base/bits.h"

enum { WORD_BITS = 64, MOST_GRANULES = 8192 * WORD_BITS };

static unsigned granule_log_for(size_t capacity, size_t page)
{
    unsigned log = highest_one(page);

    /*@ WIDENING_GRANULES; */
    while ((capacity - 1) >> log >= MOST_GRANULES)
        log++;
    return log;
}

uint64_t quadpool_pages_size(size_t capacity, size_t page)
{
    const uint64_t last = (capacity - 1) >> granule_log_for(capacity, page);

    return (last / WORD_BITS + 1) * sizeof(uint64_t);
}

void quadpool_pages_init(struct pages *pages, void *bits, size_t capacity, size_t unit, size_t page)
{
    *pages = (struct pages){.used = bits,
                            .capacity = capacity,
                            .unit = unit,
                            .page = page,
                            .granule_log = granule_log_for(capacity, page)};
}

/* The bits of a word that stand for the granules from first to last. */
static uint64_t bits_within(size_t word, size_t first, size_t last)
{
    const uint64_t from = word == first / WORD_BITS ? UINT64_MAX << first % WORD_BITS : UINT64_MAX;

    return word == last / WORD_BITS ? from & UINT64_MAX >> (WORD_BITS - 1 - last % WORD_BITS)
                                    : from;
}

void quadpool_pages_mark(struct pages *pages, struct span block)
{
    const size_t start = block.offset * pages->unit;
    const size_t first = start >> pages->granule_log;
    const size_t last = (start + block.units * pages->unit - 1) >> pages->granule_log;
    const size_t known = pages->used_units * pages->unit;

    ASSERT(block.units != 0);
    /*@ OVER_WORDS(word, PAGE_WORDS[0 .. PAGES_LENGTH - 1]); */
    for (size_t word = first / WORD_BITS; word <= last / WORD_BITS; word++)
        pages->used[word] |= bits_within(word, first, last);
    if (first << pages->granule_log < known + pages->unit)
        pages->used_units =
            (uint32_t)(quadpool_pages_find(pages, known, pages->capacity, false) / pages->unit);
}

void quadpool_pages_clear(struct pages *pages, size_t start, size_t end)
{
    const size_t first =
        (size_t)round_up(start, (size_t)1 << pages->granule_log) >> pages->granule_log;
    const size_t after = end >> pages->granule_log;

    if (first >= after)
        return;
    for (size_t word = first / WORD_BITS; word <= (after - 1) / WORD_BITS; word++)
        pages->used[word] &= ~bits_within(word, first, after - 1);
    pages->used_units = min32(pages->used_units, (uint32_t)(start / pages->unit));
}

size_t quadpool_pages_find(const struct pages *pages, size_t start, size_t end, bool used)
{
    if (start >= end)
        return end;

    const size_t first = start >> pages->granule_log;
    const size_t last = (end - 1) >> pages->granule_log;
    /*@ OVER_WORDS(word); */
    for (size_t word = first / WORD_BITS; word <= last / WORD_BITS; word++) {
        const uint64_t found =
            (used ? pages->used[word] : ~pages->used[word]) & bits_within(word, first, last);

        if (found != 0) {
            const size_t granule = word * WORD_BITS + lowest_one(found);

            return granule == first ? start : granule << pages->granule_log;
        }
    }
    return end;
}

size_t quadpool_pages_used_before(const struct pages *pages, size_t end)
{
    if (end == 0)
        return 0;

    const size_t last = (end - 1) >> pages->granule_log;
    for (size_t word = last / WORD_BITS + 1; word-- > 0;) {
        const uint64_t found = pages->used[word] & bits_within(word, 0, last);

        if (found != 0)
            return (word * WORD_BITS + highest_one(found) + 1) << pages->granule_log;
    }
    return 0;
}
