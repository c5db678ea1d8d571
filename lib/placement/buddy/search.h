/* SPDX-License-Identifier: MIT */
/* Looking for room in a buddy where its free list does not lead straight to it. */
#ifndef QUADPOOL_PLACEMENT_BUDDY_SEARCH_H
#define QUADPOOL_PLACEMENT_BUDDY_SEARCH_H

#include "placement/placement.h"

uint32_t quadpool_buddy_seek(const void *self, const struct need *need);
struct room_to_grow quadpool_buddy_room_to_grow(const void *self, struct span block,
                                                const struct need *need);
uint32_t quadpool_buddy_free_before(const void *self, uint32_t offset);

#endif
