#include "search.h"

#include "coverage.h"
#include "report.h"
#include "scheduler.h"
#include "sharing.h"
#include "visited.h"
#include "world.h"

#include <stdlib.h>

enum { MAX_DEPTH = 1024, LEAST_WALKS = 300 };

/* The warm-up goes on for this many times as long as it has taken to learn the last thing. */
enum { WALKS_PER_LESSON = 8 };

/* A move, and before it the landing of a store that it is to see. */
struct choice {
    struct move move;
    const struct store_buffer *buffer; /* or NULL */
    unsigned store;
};

enum { MAX_CHOICES = 4 * MAX_MOVES };

/* A state on the path from the start. */
struct frame {
    uint64_t fingerprint;
    size_t schedule_length;
    unsigned choices_made, choice_count;
    bool lands_late;
    struct choice choices[MAX_CHOICES];
    _Alignas(16) char snapshot[SNAPSHOT_LIMIT];
};

static struct frame path[MAX_DEPTH];
static struct tally counted;
static enum choosing choosing;

static uintptr_t advance(struct move move)
{
    schedule_add_move(move);
    return scheduler_move(move, choosing);
}

/* Keeps to one thread for a while, since some accesses are reached only by a long lead. */
static void walk_at_random(uint64_t *seed)
{
    struct move moves[MAX_MOVES];
    unsigned thread = NOBODY;

    schedule_truncate(0);
    world_restore(path[0].snapshot);
    for (unsigned count = scheduler_moves(moves); count > 0; count = scheduler_moves(moves)) {
        struct move move = moves[next_random(seed) % count];

        for (unsigned tries = 0; tries < 4 && move.thread != thread; tries++)
            move = moves[next_random(seed) % count];
        thread = move.thread;
        advance(move);
    }
}

/* Learns most of what is shared, so that the search seldom has to be repeated. */
static void warm_up(void)
{
    uint64_t seed = 0;

    for (uint64_t walks = LEAST_WALKS; counted.schedules++ < walks;) {
        walk_at_random(&seed);
        if (sharing_has_grown())
            walks = LEAST_WALKS + WALKS_PER_LESSON * counted.schedules;
    }
}

/* ---- Landing late -------------------------------------------------------------------
 *
 * Nothing can tell when a store lands until another thread reaches its object. So it is enough to
 * land it just before that, or not yet. */

/* The order of two threads' stores to one object matters by itself, and a landing ends a yield. */
static bool can_land_late(void)
{
    for (unsigned id = 0; id < stage.threads; id++) {
        if (world.threads[id].request.action == ACT_YIELD)
            return false;
        for (unsigned other = 0; other < id; other++)
            for (size_t store = 0; store < buffers[id].length; store++)
                if (buffer_find(&buffers[other], buffers[id].stores[store].address) != NULL)
                    return false;
    }
    return choosing != CHOOSE_ALL;
}

static void add_choice(struct frame *frame, struct choice choice)
{
    if (frame->choice_count == MAX_CHOICES)
        give_up("a state has too many moves");
    frame->choices[frame->choice_count++] = choice;
}

static void list_choices(struct frame *frame)
{
    struct move moves[MAX_MOVES];
    const unsigned count = scheduler_moves(moves);
    bool can_go_on = false;

    for (unsigned index = 0; index < count; index++)
        can_go_on |= moves[index].kind == MOVE_STEP || moves[index].kind == MOVE_TICK;
    frame->lands_late = can_land_late();
    frame->choices_made = frame->choice_count = 0;
    for (unsigned index = 0; index < count; index++) {
        if (moves[index].kind != MOVE_LAND || !frame->lands_late || !can_go_on)
            add_choice(frame, (struct choice){.move = moves[index]});
        /* Or stores that nobody will look at would hide the end, or a deadlock. */
        can_go_on |= moves[index].kind == MOVE_LAND;
    }
}

/* Lands a store after those that it may not pass. */
static void land(const struct store_buffer *buffer, unsigned index)
{
    const struct store *const stores = buffer->stores;
    struct move move = {.kind = MOVE_LAND, .thread = (unsigned)(buffer - buffers)};
    bool lands[BUFFER_STORES] = {false};

    lands[index] = true;
    for (unsigned later = index; later > 0; later--)
        for (unsigned earlier = 0; lands[later] && earlier < later; earlier++)
            lands[earlier] |=
                stores[later].is_release || stores[earlier].address == stores[later].address;
    for (unsigned store = 0; store <= index; store++) {
        if (lands[store])
            advance(move);
        else
            move.index++;
    }
}

/* Only once a move has been made is it known which stores it could have seen. It has not changed
 * the other threads' buffers. */
static void choose(struct frame *frame, struct choice choice)
{
    if (choice.buffer != NULL)
        land(choice.buffer, choice.store);

    const uintptr_t object = advance(choice.move);
    if (object == 0 || choice.buffer != NULL || !frame->lands_late)
        return;
    for (unsigned id = 0; id < stage.threads; id++)
        for (unsigned store = 0; id != choice.move.thread && store < buffers[id].length; store++)
            if (buffers[id].stores[store].address == object)
                add_choice(frame, (struct choice){choice.move, &buffers[id], store});
}

/* ---- The search ------------------------------------------------------------------- */

/* Returns whether the present state is new and has moves, which the frame then lists. */
static bool enter(unsigned depth)
{
    struct frame *const frame = &path[depth];

    if (depth == MAX_DEPTH)
        violation("termination: the schedule does not end");
    frame->fingerprint = fingerprint_of(frame->snapshot, world_save(frame->snapshot));
    if (!visited_add(frame->fingerprint)) {
        for (unsigned earlier = 0; earlier < depth; earlier++)
            if (path[earlier].fingerprint == frame->fingerprint)
                violation("termination: the last %u moves can repeat for ever", depth - earlier);
        counted.schedules++;
        return false;
    }
    counted.states++;
    frame->schedule_length = schedule_length();
    list_choices(frame);
    if (frame->choice_count > 0)
        return true;
    counted.schedules++;
    scheduler_finish();
    return false;
}

/* Depth first. */
static void visit_all(void)
{
    counted = (struct tally){0};
    visited_clear();
    schedule_truncate(0);
    world_restore(path[0].snapshot);
    for (unsigned depth = enter(0); depth > 0;) {
        struct frame *const frame = &path[depth - 1];

        if (frame->choices_made == frame->choice_count) {
            depth--;
            continue;
        }
        if (frame->choices_made > 0) {
            schedule_truncate(frame->schedule_length);
            world_restore(frame->snapshot);
        }
        choose(frame, frame->choices[frame->choices_made++]);
        depth += enter(depth);
    }
}

static void search_stage(void)
{
    counted = (struct tally){0};
    schedule_truncate(0);
    scheduler_start();
    coverage_forget();
    world_save(path[0].snapshot);
    warm_up();
    do
        visit_all();
    while (sharing_has_grown());
    schedule_truncate(0);
    coverage_check();
}

const char *search(bool every_access, struct tally *tally)
{
    choosing = every_access ? CHOOSE_ALL : CHOOSE_SHARED;
    sharing_forget();

    /* A store that was taken for private may have passed buffered ones, as no real store could. So
     * a violation counts only if nothing was learnt on the way to it. */
    const char *found = catch_violation(search_stage);
    while (found != NULL && sharing_has_grown())
        found = catch_violation(search_stage);
    *tally = counted;
    return found;
}

/* ---- Replaying -------------------------------------------------------------------- */

static bool is_possible(struct move move)
{
    struct move moves[MAX_MOVES];

    for (unsigned count = scheduler_moves(moves); count-- > 0;)
        if (moves[count].kind == move.kind && moves[count].thread == move.thread &&
            moves[count].index == move.index)
            return true;
    return false;
}

static void replay_stage(void)
{
    struct move moves[MAX_MOVES];

    schedule_rewind();
    visited_clear();
    scheduler_start();
    for (struct move move; schedule_next_move(&move);) {
        if (!is_possible(move))
            give_up("the schedule is not one of this scenario and library");
        scheduler_move(move, CHOOSE_AS_RECORDED);
        if (!visited_add(fingerprint_of(path[0].snapshot, world_save(path[0].snapshot))))
            violation("termination: the last moves can repeat for ever");
    }
    if (scheduler_moves(moves) == 0)
        scheduler_finish();
    else
        narrate(NOBODY, "the schedule stops before the scripts do");
}

const char *replay(void)
{
    narrating = true;

    const char *const found = catch_violation(replay_stage);
    narrating = false;
    return found;
}
