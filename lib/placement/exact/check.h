/* SPDX-License-Identifier: MIT */
/* The exact placement's check(). */
#ifndef QUADPOOL_PLACEMENT_EXACT_CHECK_H
#define QUADPOOL_PLACEMENT_EXACT_CHECK_H

#include "placement/placement.h"

const char *quadpool_exact_check(const void *self, const struct flight *flights);

#endif
