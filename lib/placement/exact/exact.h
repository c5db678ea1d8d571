/* SPDX-License-Identifier: MIT */
/* Exact placement: address-ordered first fit, with nothing stored in the blocks. */
#ifndef QUADPOOL_PLACEMENT_EXACT_EXACT_H
#define QUADPOOL_PLACEMENT_EXACT_EXACT_H

#include "placement/placement.h"

extern const struct placement quadpool_exact_placement;

#endif
