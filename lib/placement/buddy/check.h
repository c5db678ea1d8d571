/* SPDX-License-Identifier: MIT */
/* The buddy's check(). */
#ifndef QUADPOOL_PLACEMENT_BUDDY_CHECK_H
#define QUADPOOL_PLACEMENT_BUDDY_CHECK_H

#include "placement/placement.h"

const char *quadpool_buddy_check(const void *self, const struct flight *flights);

#endif
