/* SPDX-License-Identifier: MIT */
/* The bookkeeping that a free range of a buddy does not need. */
#ifndef QUADPOOL_PLACEMENT_BUDDY_IDLE_H
#define QUADPOOL_PLACEMENT_BUDDY_IDLE_H

#include "placement/placement.h"

size_t quadpool_buddy_idle_parts(const void *self, struct span range, struct part *parts);

#endif
