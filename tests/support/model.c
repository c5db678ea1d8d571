#include "model.h"

#include "require.h"

#include <string.h>

enum { DEFAULT_MIN_BLOCK = 16, KNOWN_FLAGS = 2 * QUADPOOL_PARENT - 1 };

static size_t lowest_bit(size_t number)
{
    return number & -number;
}

static size_t min_block_of(const struct quadpool_config *config)
{
    return config->min_block ? config->min_block : DEFAULT_MIN_BLOCK;
}

static bool any_set(const uint64_t *words, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (words[i])
            return true;
    return false;
}

static bool allows_buddy(const struct quadpool_config *config, size_t min_block)
{
    size_t length = config->max_block;
    while (length > min_block && length % 4 == 0)
        length /= 4;
    return length == min_block && config->capacity % config->max_block == 0;
}

static bool allows_exact(const struct quadpool_config *config, size_t min_block)
{
    const size_t max_block = config->max_block;
    return min_block == lowest_bit(min_block) && !(config->flags & QUADPOOL_STEPWISE) &&
           (max_block == 0 || (max_block >= min_block && max_block <= config->capacity));
}

bool model_allows(const struct quadpool_config *config)
{
    const size_t min_block = min_block_of(config);
    const size_t units = config->capacity / min_block;
    if (min_block % 4 || units == 0 || units > (size_t)1 << 31)
        return false;
    if (config->guaranteed || config->spare)
        return false;
    if (config->flags > KNOWN_FLAGS || any_set(config->reserved, COUNT(config->reserved)))
        return false;
    if ((uintptr_t)config->memory % lowest_bit(min_block) || (uintptr_t)config->bookkeeping % 64)
        return false;
    if (config->placement == QUADPOOL_BUDDY)
        return allows_buddy(config, min_block);
    return config->placement == QUADPOOL_EXACT && allows_exact(config, min_block);
}

void model_init(struct model *model, const struct quadpool_config *config, void *base)
{
    model->buddy = config->placement == QUADPOOL_BUDDY;
    model->cached = !(config->flags & (QUADPOOL_NO_CACHE | QUADPOOL_STEPWISE | QUADPOOL_OWNED));
    model->base = base;
    model->min_block = min_block_of(config);
    model->capacity = config->capacity - config->capacity % model->min_block;
    model->max_block = config->max_block ? config->max_block : model->capacity;
    if (model->max_block > model->capacity)
        model->max_block = model->capacity;
    model->used = 0;
    model->count = 0;
    model->books = (struct books){0};
    books_add(
        &model->books, ROOT_POOL,
        (struct tenant){.parent = NO_POOL, .capacity = config->capacity, .limit = model->capacity});
}

static size_t round_up(size_t number, size_t step)
{
    return (number + step - 1) / step * step;
}

size_t model_round(const struct model *model, size_t size)
{
    size_t length = model->min_block;
    if (!model->buddy && size > 0)
        return round_up(size, length);
    while (length < size)
        length *= 4;
    return length;
}

/* The free offsets before live block number index, or after the last if index is count. */
struct gap {
    size_t start, end;
};

static struct gap gap_before(const struct model *model, size_t index)
{
    struct gap gap = {0, model->capacity};
    if (index > 0)
        gap.start =
            (size_t)(model->live[index - 1].data - model->base) + model->live[index - 1].length;
    if (index < model->count)
        gap.end = (size_t)(model->live[index].data - model->base);
    return gap;
}

static size_t padding_at(const struct model *model, size_t offset, size_t alignment)
{
    return -((uintptr_t)model->base + offset) & (alignment - 1);
}

/* What is left of a gap from the first place at which such a block may start. A buddy's roots are
 * aligned, or the request would be too big. */
static size_t room_in(const struct model *model, struct gap gap, size_t length, size_t alignment)
{
    uint64_t padding = padding_at(model, gap.start, alignment);
    if (model->buddy) {
        REQUIRE(lowest_bit(length) > 0);
        const size_t repeat = alignment > lowest_bit(length) ? alignment / lowest_bit(length) : 1;
        const uint64_t step = (uint64_t)length * repeat;
        padding = (step - gap.start % step) % step;
    }
    return padding < gap.end - gap.start ? gap.end - gap.start - (size_t)padding : 0;
}

static bool gap_holds(const struct model *model, struct gap gap, size_t length, size_t alignment)
{
    return gap.end - gap.start >= length && room_in(model, gap, length, alignment) >= length;
}

static bool some_gap_holds(const struct model *model, size_t length, size_t alignment)
{
    for (size_t i = 0; i <= model->count; i++)
        if (gap_holds(model, gap_before(model, i), length, alignment))
            return true;
    return false;
}

static bool empty_pool_holds(const struct model *model, size_t length, size_t alignment)
{
    if (!model->buddy)
        return gap_holds(model, (struct gap){0, model->capacity}, length, alignment);
    for (size_t root = 0; root < model->capacity; root += model->max_block)
        if (padding_at(model, root, alignment))
            return false;
    return true;
}

static size_t alignment_of(const struct quadpool_request *request)
{
    return request->alignment ? request->alignment : 1;
}

static bool is_invalid(const struct quadpool_request *request)
{
    return request->alignment != lowest_bit(request->alignment) ||
           any_set(request->reserved, COUNT(request->reserved));
}

static bool is_too_big(const struct model *model, const struct claim *claim, size_t total)
{
    const size_t ceiling = books_ceiling(&model->books, claim->pool);
    return total > ceiling || claim->request.keep_free > ceiling - total ||
           !empty_pool_holds(model, total, alignment_of(&claim->request));
}

bool model_has_room(const struct model *model, size_t pool, size_t bytes)
{
    return bytes <= model->capacity - model->used && books_allow(&model->books, pool, bytes);
}

static bool leaves_enough(const struct model *model, const struct claim *claim)
{
    const size_t added = model_bytes_added(model, claim);
    return added == 0 || model_has_room(model, claim->pool, added + claim->request.keep_free);
}

/* A block's own memory counts as room for it. */
static struct gap gap_around(const struct model *model, const char *data)
{
    const size_t index = (size_t)(model_find(model, data) - model->live);
    return (struct gap){gap_before(model, index).start, gap_before(model, index + 1).end};
}

static enum verdict judge_block(const struct model *model, const struct claim *claim)
{
    if (claim->request.size > model->max_block)
        return TOO_BIG;

    const size_t length = model_round(model, claim->request.size);
    const size_t alignment = alignment_of(&claim->request);
    if (is_too_big(model, claim, length))
        return TOO_BIG;
    if (!leaves_enough(model, claim))
        return MUST_WAIT;
    if (claim->growing && gap_holds(model, gap_around(model, claim->growing), length, alignment))
        return MUST_GRANT;
    return some_gap_holds(model, length, alignment) ? MUST_GRANT : MUST_WAIT;
}

size_t model_member_length(const struct model *model, const struct claim *claim, size_t size)
{
    const size_t alignment = alignment_of(&claim->request);
    if (size > model->max_block || alignment > model->max_block)
        return 0;

    /* With an odd min_block, aligned blocks lie further apart than the alignment. */
    const size_t stride = alignment / lowest_bit(model->min_block) * model->min_block;
    const size_t rounded = round_up(size ? size : 1, alignment);
    const size_t longer = rounded > stride ? rounded : stride;
    return longer <= model->max_block ? model_round(model, longer) : 0;
}

/* How many blocks of this length could be taken. It is a multiple of the alignment. */
static size_t places_for(const struct model *model, size_t length, size_t alignment)
{
    size_t places = 0;
    for (size_t i = 0; i <= model->count; i++)
        places += room_in(model, gap_before(model, i), length, alignment) / length;
    return places;
}

/* A buddy splits the shortest block that will do, so short members never spoil a long one's place
 * without need. */
static bool buddy_holds_set(const struct model *model, size_t count, const size_t *lengths)
{
    for (size_t i = 0; i < count; i++) {
        size_t needed = 0;
        for (size_t other = 0; other < count; other++)
            needed += lengths[other] / lengths[i];
        if (needed > places_for(model, lengths[i], 1))
            return false;
    }
    return true;
}

/* Whichever gaps the earlier members go to. */
static bool any_fit_holds_set(const struct model *model, size_t count, const size_t *lengths,
                              size_t alignment)
{
    for (size_t i = 0; i < count; i++) {
        size_t spoilt = 0;
        for (size_t earlier = 0; earlier < i; earlier++)
            spoilt += round_up(lengths[earlier], lengths[i]) / lengths[i];
        if (spoilt >= places_for(model, lengths[i], alignment))
            return false;
    }
    return true;
}

static bool first_fit_holds_set(const struct model *model, size_t count, const size_t *lengths)
{
    size_t taken[MODEL_BLOCKS + 1] = {0};
    for (size_t i = 0; i < count; i++) {
        size_t gap = 0;
        while (!gap_holds(model, gap_before(model, gap), taken[gap] + lengths[i], 1))
            if (++gap > model->count)
                return false;
        taken[gap] += lengths[i];
    }
    return true;
}

static enum verdict judge_set(const struct model *model, const struct claim *claim)
{
    const size_t count = claim->count, alignment = alignment_of(&claim->request);
    size_t lengths[MODEL_SET] = {0}, total = 0;
    for (size_t i = 0; i < count; i++) {
        lengths[i] = model_member_length(model, claim, claim->sizes[i]);
        if (lengths[i] == 0 || lengths[i] > model->capacity - total)
            return TOO_BIG;
        total += lengths[i];
    }
    if (is_too_big(model, claim, total))
        return TOO_BIG;
    if (!leaves_enough(model, claim))
        return MUST_WAIT;
    if (model->buddy)
        return buddy_holds_set(model, count, lengths) ? MUST_GRANT : MUST_WAIT;

    const bool holds = alignment <= model->min_block
                           ? first_fit_holds_set(model, count, lengths)
                           : any_fit_holds_set(model, count, lengths, alignment);
    return holds ? MUST_GRANT : MAY_GRANT;
}

enum verdict model_judge(const struct model *model, const struct claim *claim)
{
    if (is_invalid(&claim->request))
        return INVALID;
    if (claim->sizes && claim->count == 0)
        return MUST_GRANT;

    const enum verdict verdict = claim->sizes ? judge_set(model, claim) : judge_block(model, claim);
    return verdict != TOO_BIG && books_is_closed(&model->books, claim->pool) ? CLOSED : verdict;
}

size_t model_bytes_added(const struct model *model, const struct claim *claim)
{
    if (claim->sizes) {
        size_t total = 0;
        for (size_t i = 0; i < claim->count; i++)
            total += model_member_length(model, claim, claim->sizes[i]);
        return total;
    }
    const size_t length = model_round(model, claim->request.size);
    const size_t held = claim->growing ? model_find(model, claim->growing)->length : 0;
    return length > held ? length - held : 0;
}

bool model_has_room_after(const struct model *model, const struct span *block, size_t length)
{
    const struct gap gap = gap_before(model, (size_t)(block - model->live) + 1);
    return length <= block->length + gap.end - gap.start &&
           (!model->buddy || (size_t)(block->data - model->base) % length == 0);
}

size_t model_largest_free(const struct model *model)
{
    size_t largest = 0;
    if (model->buddy) {
        for (size_t length = model->min_block; length <= model->max_block; length *= 4)
            if (some_gap_holds(model, length, 1))
                largest = length;
        return largest;
    }
    for (size_t i = 0; i <= model->count; i++) {
        const struct gap gap = gap_before(model, i);
        if (gap.end - gap.start > largest)
            largest = gap.end - gap.start;
    }
    return largest;
}

static size_t blocks_below(const struct model *model, const void *address)
{
    size_t low = 0, high = model->count;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if ((uintptr_t)model->live[middle].data < (uintptr_t)address)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

void model_add(struct model *model, struct span block, size_t size)
{
    const size_t length = model_round(model, size);
    const bool may_be_longer = model->cached && !model->buddy && length > 64 * model->min_block;
    REQUIRE_MSG(block.length >= length && block.length <= length + (may_be_longer ? length / 4 : 0),
                "a request of %zu bytes got a block of %zu", size, block.length);

    const size_t offset = (uintptr_t)block.data - (uintptr_t)model->base;
    REQUIRE(block.length % model->min_block == 0);
    REQUIRE(offset % (model->buddy ? length : model->min_block) == 0);
    REQUIRE((uintptr_t)block.data % lowest_bit(model->min_block) == 0);
    model_occupy(model, block);
}

void model_occupy(struct model *model, struct span range)
{
    const size_t offset = (uintptr_t)range.data - (uintptr_t)model->base;
    const size_t index = blocks_below(model, range.data);
    const struct gap gap = gap_before(model, index);
    REQUIRE_MSG(offset >= gap.start && offset < gap.end && range.length <= gap.end - offset,
                "the %zu bytes at offset %zu were not free", range.length, offset);

    REQUIRE(model->count < MODEL_BLOCKS);
    memmove(&model->live[index + 1], &model->live[index], (model->count - index) * sizeof range);
    model->live[index] = range;
    model->count++;
    model->used += range.length;
    books_charge(&model->books, range.pool, range.length);
}

void model_remove(struct model *model, const struct span *block)
{
    const size_t index = (size_t)(block - model->live);
    model->used -= block->length;
    books_refund(&model->books, block->pool, block->length);
    model->count--;
    memmove(&model->live[index], block + 1, (model->count - index) * sizeof *block);
}

const struct span *model_find(const struct model *model, const void *address)
{
    const size_t index = blocks_below(model, address);
    return index < model->count && model->live[index].data == address ? &model->live[index] : NULL;
}
