/* Seats, caches and tags, while the mutex is free. Each is read as its owner sees it, with every
 * buffered store landed. Together they must account for each unit that is not free, once. */
#include "view.h"

#include "coverage.h"
#include "pool/pool.h"
#include "report.h"

#include <string.h>

#define NEWEST(object) world_newest((uintptr_t)(&(object)), sizeof(object))

struct survey {
    struct view *view;
    unit_set claimed; /* units */
    uint32_t cut;
    uint8_t tags[UNITS_LIMIT + LONG_DIGITS];
    struct blocks blocks;
};

/* An entry of a list, or an intent. */
struct entry {
    unsigned offset, count, node;
};

static struct entry decode(uint64_t word)
{
    return (struct entry){(uint32_t)(word >> 32), (uint16_t)(word >> 16), (uint16_t)word};
}

/* ---- Tags ------------------------------------------------------------------------- */

static unsigned class_for(unsigned length)
{
    unsigned cls = FIRST_LONG_CLASS;

    if (length <= LONGEST_SMALL)
        return length;
    for (; length >= 2 * LONGEST_SMALL; length /= 2)
        cls += STEPS;
    return cls + (length - LONGEST_SMALL) / (LONGEST_SMALL / STEPS);
}

static unsigned spelt_length(const uint8_t *tag)
{
    unsigned length = 0;

    for (unsigned digit = LONG_DIGITS; digit > 0; digit--) {
        if (tag[digit] < TAG_DIGIT)
            violation("tags: a long block lacks a digit");
        length = length << DIGIT_BITS | (unsigned)(tag[digit] - TAG_DIGIT);
    }
    return length;
}

static unsigned live_length(const uint8_t *tag)
{
    if (*tag > HUGE_CLASS)
        return 0;

    const unsigned length = *tag <= LONGEST_SMALL ? *tag : spelt_length(tag);
    if (class_for(length) != *tag)
        violation("tags: a block of %u units is not of class %u", length, *tag);
    return length;
}

static unsigned freed_length(const uint8_t *tag)
{
    if (*tag <= TAG_FREED || *tag > TAG_FREED + FIRST_LONG_CLASS)
        return 0;
    return *tag - TAG_FREED <= LONGEST_SMALL ? (unsigned)(*tag - TAG_FREED) : spelt_length(tag);
}

unsigned view_live_length(unsigned pool, unsigned offset)
{
    uint8_t tag[1 + LONG_DIGITS];

    world_copy_newest(tag, (uintptr_t)&stage.pool[pool]->caches.tags[offset], sizeof tag);
    return live_length(tag);
}

static const uint8_t *tag_at(const struct survey *survey, unsigned offset)
{
    if (offset >= stage.scenario->units)
        violation("caches: an entry names unit %u, which is outside the pool", offset);
    return &survey->tags[offset];
}

/* ---- Claims ----------------------------------------------------------------------- */

static void claim_units(struct survey *survey, unsigned offset, unsigned length, const char *what)
{
    if (length == 0 || (uint64_t)offset + length > stage.scenario->units ||
        has_any(&survey->claimed, offset, length))
        violation("caches: %s at unit %u is free, overlaps another, or has no length", what,
                  offset);
    add_units(&survey->claimed, offset, length);
}

static void claim_block(struct survey *survey, unsigned offset, unsigned length, const char *what)
{
    claim_units(survey, offset, length, what);
    add_block(&survey->blocks, offset, length);
}

/* ---- Intents ---------------------------------------------------------------------- */

static unsigned intended_length(const struct survey *survey, struct entry intent)
{
    const uint8_t *const tag = tag_at(survey, intent.offset);

    if (intent.node == IN_RUN && intent.count != 0)
        return intent.count;
    return live_length(tag) + freed_length(tag);
}

/* A block that is tagged as live is claimed with all the others that are. */
static void claim_intended(struct survey *survey, struct entry intent)
{
    if (live_length(tag_at(survey, intent.offset)) == 0)
        claim_block(survey, intent.offset, intended_length(survey, intent), "a block in transit");
}

static enum situation race_of(struct entry intent, bool seen)
{
    if (intent.node == IN_RUN && intent.count != 0)
        return seen ? CUT_SEEN : CUT_UNSEEN;
    if (intent.node == IN_RUN)
        return seen ? REJOIN_SEEN : REJOIN_UNSEEN;
    if (intent.count != 0)
        return seen ? POP_SEEN : POP_UNSEEN;
    return seen ? PUSH_SEEN : PUSH_UNSEEN;
}

/* The taker has carried out the intent that it saw, and no other. */
static void view_stopped(struct survey *survey, const struct seat *seat, uint64_t word)
{
    const struct entry intent = decode(word);
    const bool seen = word == seat->seen;

    coverage_note(race_of(intent, seen));
    if (!seen && seat->seen != NO_INTENT)
        coverage_note(EARLIER_SEEN);
    if (seat->cache != NULL && seat->cache->seat != seat)
        coverage_note(CACHE_GONE);
    if (seen == (intent.count != 0))
        claim_intended(survey, intent);
}

/* ---- A running cache, or the depot ------------------------------------------------ */

struct walk {
    struct entry intent;
    unsigned nodes, nodes_met;
    unsigned long_blocks, long_units;
    uint64_t words[FIRST_NODE + UNITS_LIMIT * 2];
};

static uint64_t follow(struct walk *walk, struct entry entry)
{
    if (entry.node - FIRST_NODE >= walk->nodes || ++walk->nodes_met > walk->nodes)
        violation("caches: a list has a node that is not set up, or has one twice");
    return walk->words[entry.node];
}

static void view_list(struct survey *survey, struct walk *walk, unsigned cls)
{
    for (uint64_t next = walk->words[cls]; next != 0;) {
        const struct entry entry = decode(next);
        const bool is_moving = next == walk->words[cls] && entry.node == walk->intent.node;
        const unsigned length = cls <= LONGEST_SMALL ? cls : entry.count;

        next = follow(walk, entry);
        if (is_moving)
            continue;
        if (class_for(length) != cls ||
            (cls <= LONGEST_SMALL && entry.count != decode(next).count + 1))
            violation("caches: an entry of class %u has the wrong count", cls);
        if (freed_length(tag_at(survey, entry.offset)) != length)
            violation("tags: the block at unit %u is listed, but not tagged so", entry.offset);
        claim_block(survey, entry.offset, length, "a listed block");
        add_units(&survey->view->cached, entry.offset, 1);
        if (cls > LONGEST_SMALL) {
            coverage_note(LONG_LISTED);
            walk->long_blocks++;
            walk->long_units += length;
        }
    }
}

static void view_run(struct survey *survey, const struct run *run, bool is_long,
                     struct entry intent)
{
    const uint64_t cursor = NEWEST(run->cursor);
    const unsigned end = (unsigned)NEWEST(run->end);
    const unsigned moving = intent.node == IN_RUN ? intended_length(survey, intent) : 0;
    unsigned start = (uint32_t)cursor;

    survey->cut += (uint32_t)(cursor >> 32);
    if (moving != 0 && (moving > LONGEST_SMALL) == is_long && intent.offset == start) {
        start += moving;
        survey->cut++;
    }
    if (start != end) {
        claim_units(survey, start, end - start, "a run");
        add_units(&survey->view->uncut, start, end - start);
    }
}

static void view_cache(struct survey *survey, const struct cache *cache, uint64_t intent)
{
    struct walk walk;

    _Static_assert(offsetof(struct cache, heads) == 0, "a head is the word of its class");
    if (cache->nodes > cache->most_nodes || cache->nodes > UNITS_LIMIT * 2)
        violation("caches: one has more nodes than there is room for");
    memset(&walk, 0, offsetof(struct walk, words));
    walk.intent = decode(intent);
    walk.nodes = cache->nodes;
    world_copy_newest(walk.words, (uintptr_t)cache,
                      (FIRST_NODE + (size_t)cache->nodes) * sizeof *walk.words);
    for (unsigned cls = 0; cls < CLASSES; cls++)
        if (walk.words[cls] != 0)
            view_list(survey, &walk, cls);
    view_run(survey, &cache->runs[SMALL_RUN], false, walk.intent);
    view_run(survey, &cache->runs[LONG_RUN], true, walk.intent);
    if (NEWEST(cache->overflowed) != 0)
        coverage_note(OVERFLOWED);
    if (cache->restocked)
        coverage_note(RESTOCKED);
    if (intent != NO_INTENT) {
        claim_intended(survey, walk.intent);
        return;
    }
    for (uint64_t spare = NEWEST(cache->spare); spare != 0;)
        spare = follow(&walk, decode(spare));
    const uint64_t counts = NEWEST(cache->long_counts);
    if (walk.nodes_met != walk.nodes || walk.long_blocks != counts >> 32 ||
        walk.long_units + (uint32_t)counts != cache->long_limit)
        violation("caches: one has lost a node, or miscounts its long blocks");
}

/* ---- All of them ------------------------------------------------------------------ */

static void view_seats(struct survey *survey, const struct caches *caches)
{
    unsigned seated = 0;
    unsigned running = 0;
    unsigned reported = 0;

    for (unsigned index = 0; index < caches->plan.seats; index++) {
        /* Only the mutex's holder writes these, so no store to one is buffered now. */
        const uint64_t sitter = memory_read((uintptr_t)&caches->sitters[index], sizeof sitter);
        const struct seat *const seat = &caches->seats[index];

        if (sitter == NO_THREAD)
            continue;

        const uint64_t distance = (index - sitter) % caches->plan.seats;
        const uint64_t intent = NEWEST(seat->intent);
        seated++;
        if (distance > NEWEST(caches->reach))
            violation("seats: a thread sits where its search does not reach");
        if (distance > 0)
            coverage_note(DISPLACED);
        if (NEWEST(seat->state) != SEAT_STOPPED) {
            if (seat->cache == NULL || seat->cache->seat != seat)
                violation("seats: one is running without a cache");
            if (NEWEST(seat->state) == SEAT_RUNNING &&
                (world.outwaited || (stage.variant & FENCED) != 0))
                violation("barrier: a seat relies on it, though there is none");
            view_cache(survey, seat->cache, intent);
            running++;
            reported += seat->cache->reported;
        } else if (intent != NO_INTENT) {
            view_stopped(survey, seat, intent);
        }
    }
    if (seated != caches->seated || running != caches->running || reported != caches->reported)
        violation("caches: their totals are wrong");
}

static void view_depot(struct survey *survey, const struct caches *caches)
{
    const unsigned before = count_of(&survey->view->cached);

    view_cache(survey, caches->depot, NO_INTENT);
    if (count_of(&survey->view->cached) == before)
        return;
    if (!caches->depot_in_use)
        violation("caches: the depot has blocks, but is not marked as in use");
    coverage_note(DEPOT_STOCKED);
}

static void view_member_caches(struct survey *survey, const struct caches *caches, bool gathered)
{
    if (caches->depot != NULL)
        view_depot(survey, caches);
    view_seats(survey, caches);
    if (gathered && (caches->running > 0 || caches->depot_in_use))
        violation("gathered: caches are in use while a thread waits or the pool is closed");
    if (caches->running > 0 && survey->view->waiters > 0)
        coverage_note(CACHE_BESIDE_WAITER);
}

/* Only a store to what another thread reads is buffered. */
static void note_races_with_destroy(const struct survey *survey, const void *landed_tags)
{
    for (unsigned id = 0; id < stage.threads; id++) {
        if (world.threads[id].op->verb != OP_DESTROY || world.threads[id].stack_pointer == NULL)
            continue;
        if (memcmp(survey->tags, landed_tags, stage.scenario->units) != 0)
            coverage_note(TAG_BESIDE_DESTROY);
        if (survey->cut > 0)
            coverage_note(CUT_BESIDE_DESTROY);
    }
}

/* The buddy knows its blocks, and must agree. The exact placement leaves them to this survey. */
static void adopt_blocks(const struct survey *survey)
{
    const unit_set *const starts = &survey->blocks.starts;
    struct view *const view = survey->view;

    if (!has_all(&survey->claimed, 0, stage.scenario->units))
        violation("leak: nobody has unit %u", next_unit(&survey->claimed, 0, false));
    for (unsigned at = first_of(starts); at != NO_OFFSET; at = next_unit(starts, at + 1, true)) {
        if (view->knows_blocks && length_at(&view->allocated, at) != survey->blocks.length[at])
            violation("caches: the placement has another length for the block at unit %u", at);
        add_block(&view->allocated, at, survey->blocks.length[at]);
    }
    view->knows_blocks = true;
}

uint32_t view_caches(unsigned pool, bool gathered, struct view *view)
{
    const unsigned units = stage.scenario->units;
    struct survey survey;

    memset(&survey, 0, offsetof(struct survey, tags));
    survey.view = view;
    survey.claimed = view->free;
    survey.blocks.starts = (unit_set){{0}};
    world_copy_newest(survey.tags, (uintptr_t)stage.pool[pool]->caches.tags, units + LONG_DIGITS);
    for (unsigned offset = 0; offset < units; offset++)
        if (survey.tags[offset] != TAG_NONE && live_length(&survey.tags[offset]) != 0)
            claim_block(&survey, offset, live_length(&survey.tags[offset]), "a live block");
    for (const struct queued *entry = view->queue; entry < view->queue + view->waiters; entry++)
        for (const struct handed *block = entry->blocks; block < entry->blocks + entry->count;
             block++)
            claim_block(&survey, block->offset, block->length, "a waiter's block");
    for (unsigned member = 0; member < stage.members; member++)
        if (view_find_member(pool, member) != NULL)
            view_member_caches(&survey, &view_find_member(pool, member)->caches, gathered);
    note_races_with_destroy(&survey, stage.pool[pool]->caches.tags);
    adopt_blocks(&survey);
    return survey.cut;
}
