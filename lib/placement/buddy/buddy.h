/* SPDX-License-Identifier: MIT */
/* The quad buddy, as a placement. */
#ifndef QUADPOOL_PLACEMENT_BUDDY_BUDDY_H
#define QUADPOOL_PLACEMENT_BUDDY_BUDDY_H

#include "placement/placement.h"

extern const struct placement quadpool_buddy_placement;

#endif
