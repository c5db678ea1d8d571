/* SPDX-License-Identifier: MIT */
/* The buddy's complete(). */
#ifndef QUADPOOL_PLACEMENT_BUDDY_DIMENSIONS_H
#define QUADPOOL_PLACEMENT_BUDDY_DIMENSIONS_H

#include "placement/placement.h"

const char *quadpool_buddy_complete(struct dimensions *dimensions);

#endif
