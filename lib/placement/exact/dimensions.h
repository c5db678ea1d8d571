/* SPDX-License-Identifier: MIT */
/* The exact placement's complete(). */
#ifndef QUADPOOL_PLACEMENT_EXACT_DIMENSIONS_H
#define QUADPOOL_PLACEMENT_EXACT_DIMENSIONS_H

#include "placement/placement.h"

const char *quadpool_exact_complete(struct dimensions *dimensions);

#endif
