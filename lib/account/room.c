/* SPDX-License-Identifier: MIT */
/* Units that an unused guarantee covers are already charged to every ancestor. So on the way up,
 * each limit allows its own headroom, plus what the guarantees below it cover. */
#include "account/room.h"

static uint64_t headroom(const struct account *account)
{
    return account->active ? excess(account->limit, account_charged(account))
                           : account->space->free;
}

uint32_t quadpool_account_room(const struct account *account)
{
    uint64_t room = account->space->free;

    for (uint64_t covered = 0; account != NULL; account = account->parent) {
        room = min64(room, covered + headroom(account));
        covered += account_unused_guarantee(account);
    }
    return (uint32_t)room;
}

struct holder quadpool_account_holder(struct account *account, uint64_t units)
{
    uint64_t covered = 0;

    for (; account->parent != NULL && units <= covered + headroom(account);
         account = account->parent)
        covered += account_unused_guarantee(account);
    return (struct holder){account, covered + headroom(account)};
}

const struct account *quadpool_account_guarantor(const struct account *account, uint64_t units)
{
    for (uint64_t covered = 0; account->parent != NULL; account = account->parent) {
        covered += account_unused_guarantee(account);
        if (covered > 0 && units <= covered)
            break;
    }
    return account;
}

uint64_t quadpool_account_ceiling(const struct account *account)
{
    uint64_t ceiling = UINT64_MAX;

    for (; account != NULL; account = account->parent)
        ceiling = min64(ceiling, account->limit);
    return ceiling;
}
