/* SPDX-License-Identifier: MIT */
#include "trace/player.h"

#include "support/fail.h"
#include "support/random.h"

#include <errno.h>
#include <stdlib.h>

_Noreturn static void blame_pool(const struct player *player, const char *what)
{
    fail("%s: at operation %zu, %s", player->trace->name, player->played, what);
}

/* The first and last byte of each block hold this. */
static unsigned char mark_of(uint32_t slot)
{
    return (unsigned char)scramble(slot + UINT64_C(1));
}

static void place(struct player *player, const struct op *op)
{
    struct held_block *const block = &player->blocks[op->slot];
    const size_t size = op->size < SIZE_MAX ? (size_t)op->size : SIZE_MAX;
    unsigned char *const data = block->data != NULL
                                    ? quadpool_realloc(player->pool, block->data, size)
                                    : quadpool_alloc(player->pool, size, QUADPOOL_NOWAIT);
    if (data == NULL) {
        if (errno != ENOMEM && errno != E2BIG)
            blame_pool(player, quadpool_strerror(errno));
        if (player->refusals++ == 0)
            player->first_refusal = player->played;
        return;
    }

    if (player->disowns)
        quadpool_disown(player->pool, data);
    if (size > 0) {
        if (block->size > 0 && data[0] != mark_of(op->slot))
            blame_pool(player, "a resized block lost its contents");
        data[0] = data[size - 1] = mark_of(op->slot);
    }
    *block = (struct held_block){data, size};

    const size_t end = (size_t)(data - player->memory) + size;
    if (end > player->high_water)
        player->high_water = end;
}

static void check_marks(const struct player *player, uint32_t slot)
{
    const struct held_block *const block = &player->blocks[slot];
    if (block->size > 0 &&
        (block->data[0] != mark_of(slot) || block->data[block->size - 1] != mark_of(slot)))
        blame_pool(player, "a live block had been overwritten");
}

static void release(struct player *player, uint32_t slot)
{
    if (quadpool_free(player->pool, player->blocks[slot].data) != 0)
        blame_pool(player, "the pool would not free a live block");
    player->blocks[slot] = (struct held_block){0};
}

static void step(struct player *player)
{
    const struct op *const op = &player->trace->ops[player->played++];
    check_marks(player, op->slot);
    if (op->kind == OP_FREE)
        release(player, op->slot);
    else
        place(player, op);
}

static uint32_t play_turns(void *argument, uint32_t thread)
{
    struct player *const player = argument;

    while (player->played < player->goal && !(player->stops_at_refusal && player->refusals > 0)) {
        const struct turn *const turn = &player->trace->turns.each[player->turn];
        if (player->threaded && turn->thread != thread)
            return turn->thread;
        step(player);
        if (player->played == turn->end)
            player->turn++;
    }
    return RELAY_DONE;
}

static int note_start(const struct quadpool_block *block, void *memory)
{
    *(unsigned char **)memory = block->data;
    return 1;
}

const char *player_open(struct player *player, const struct trace *trace,
                        const struct quadpool_config *config)
{
    *player = (struct player){.trace = trace, .pool = quadpool_create(config)};
    if (player->pool == NULL)
        return errno == EINVAL ? quadpool_config_error(config) : "this machine cannot hold it";

    quadpool_walk(player->pool, note_start, &player->memory);
    player->blocks = allocate(trace->slot_count, sizeof *player->blocks);

    /* Without caches, it makes no difference to a pool which thread calls. */
    player->threaded = trace->turns.thread_count > 1 && !(config->flags & QUADPOOL_NO_CACHE);
    player->disowns = player->threaded && (config->flags & QUADPOOL_OWNED);
    player->relay =
        relay_start(player->threaded ? trace->turns.thread_count : 1, play_turns, player);
    return NULL;
}

void player_play(struct player *player, size_t goal)
{
    player->goal = goal;
    relay_run(player->relay);
}

void player_rewind(struct player *player)
{
    for (uint32_t slot = 0; slot < player->trace->slot_count; slot++) {
        check_marks(player, slot);
        release(player, slot);
    }
    player->played = player->turn = 0;
}

void player_close(struct player *player)
{
    relay_stop(player->relay);

    const char *const broken = quadpool_check(player->pool);
    if (broken != NULL)
        fail("%s: broken invariant: %s", player->trace->name, broken);

    quadpool_destroy(player->pool);
    free(player->blocks);
    player->pool = NULL;
    player->blocks = NULL;
}
