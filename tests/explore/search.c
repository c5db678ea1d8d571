#include "search.h"

#include "report.h"
#include "scheduler.h"
#include "sharing.h"
#include "visited.h"

#include <stdlib.h>

enum { MAX_DEPTH = 1024, LEAST_WALKS = 300 };

/* The warm-up goes on for this many times as long as it has taken to learn the last thing. */
enum { WALKS_PER_LESSON = 8 };

/* A state on the path from the start. */
struct frame {
    uint64_t fingerprint;
    size_t schedule_length;
    unsigned moves_made, move_count;
    struct move moves[MAX_MOVES];
    _Alignas(16) char snapshot[SNAPSHOT_LIMIT];
};

static struct frame path[MAX_DEPTH];
static struct tally counted;
static enum choosing choosing;

static void advance(struct move move)
{
    schedule_add_move(move);
    scheduler_move(move, choosing);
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
    frame->moves_made = 0;
    frame->move_count = scheduler_moves(frame->moves);
    if (frame->move_count > 0)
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

        if (frame->moves_made == frame->move_count) {
            depth--;
            continue;
        }
        if (frame->moves_made > 0) {
            schedule_truncate(frame->schedule_length);
            world_restore(frame->snapshot);
        }
        advance(frame->moves[frame->moves_made++]);
        depth += enter(depth);
    }
}

static void search_stage(void)
{
    counted = (struct tally){0};
    schedule_truncate(0);
    sharing_forget();
    scheduler_start();
    world_save(path[0].snapshot);
    warm_up();
    do
        visit_all();
    while (sharing_has_grown());
}

const char *search(bool every_access, struct tally *tally)
{
    choosing = every_access ? CHOOSE_ALL : CHOOSE_SHARED;

    const char *const found = catch_violation(search_stage);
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
