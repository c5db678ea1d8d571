/* SPDX-License-Identifier: MIT */
#include "account/charge.h"

#include "account/room.h"

/* What an account adds to its parent's charge, besides its units. */
static uint64_t idle_units(const struct account *account)
{
    return account->reserved + account_unused_guarantee(account);
}

static void carry_up(struct account *account, uint32_t units, uint32_t blocks, uint64_t reserved)
{
    for (struct account *level = account; level != NULL; level = level->parent) {
        const uint64_t idle = idle_units(level);

        level->units += units;
        level->blocks += blocks;
        level->reserved += reserved;
        level->peak = max32(level->peak, level->units);
        if (level->units == 0 && level->blocks == 0)
            level->lowest = NO_BLOCK;
        if (level != account) {
            level->inner_units += units;
            level->inner_blocks += blocks;
        }
        reserved = idle_units(level) - idle;
    }
}

void quadpool_account_add(struct account *account, uint32_t units, uint32_t blocks)
{
    carry_up(account, units, blocks, 0);
}

void quadpool_account_mark(struct account *account, uint32_t offset)
{
    if (account->marks == NULL)
        return;
    STORE_RELAXED(account->marks[offset], account->mark);
    for (struct account *level = account; level != NULL; level = level->parent)
        level->lowest = min32(level->lowest, offset);
}

/* ---- Coming and going ------------------------------------------------------------- */

void quadpool_account_activate(struct account *account)
{
    const struct space *const space = account->space;

    if (account->active)
        return;
    account->active = true;
    account->units = space_allocated(space);
    account->blocks = space->blocks;
    account->peak = space->units - space->least_free;
}

static void promise(struct account *account, uint64_t units)
{
    for (struct account *level = account; level != NULL; level = level->parent) {
        const uint64_t floor = account_floor(level);

        level->promised += units;
        units = account_floor(level) - floor;
    }
}

void quadpool_account_attach(struct account *account)
{
    account->active = true;
    account->lowest = NO_BLOCK;
    carry_up(account->parent, 0, 0, account->guaranteed);
    promise(account->parent, account->guaranteed);
}

/* Whatever it still holds is now the parent's own. */
void quadpool_account_detach(struct account *account)
{
    account->parent->inner_units -= account->units;
    account->parent->inner_blocks -= account->blocks;
    carry_up(account->parent, 0, 0, -idle_units(account));
    promise(account->parent, -account_floor(account));
}

/* ---- Taking ----------------------------------------------------------------------- */

uint32_t quadpool_account_take(struct account *account, const struct need *need,
                               struct flight *flight)
{
    const uint32_t offset =
        need->units <= account_room(account) ? space_take(account->space, need, flight) : NO_BLOCK;

    if (offset != NO_BLOCK)
        account_charge(account, (struct span){offset, need->units});
    return offset;
}

/* Blocks are cut from a run without the mutex, so all of it is marked beforehand. */
void quadpool_account_harvest(struct account *account, struct harvest *harvest)
{
    const uint32_t room = account_room(account);
    const uint32_t units = harvest->units;

    if (room < units)
        return;
    harvest->most = min32(harvest->most, room / units);
    harvest->longest_run = min32(harvest->longest_run, room - (harvest->most - 1) * units);

    space_harvest(account->space, harvest);
    quadpool_account_add(account, harvest->count * units + harvest->run.units, harvest->count);
    for (uint32_t i = 0; i < harvest->count; i++)
        quadpool_account_mark(account, harvest->offsets[i]);
    if (account->marks == NULL || harvest->run.units == 0)
        return;
    quadpool_account_mark(account, harvest->run.offset);

    mark_cell *const marks = &account->marks[harvest->run.offset];
    const uint16_t mark = account->mark;
    for (uint32_t unit = 1, end = harvest->run.units; unit < end; unit++)
        STORE_RELAXED(marks[unit], mark);
}
