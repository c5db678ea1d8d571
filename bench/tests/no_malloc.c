/* SPDX-License-Identifier: MIT */
/* A peer that offers its calls only under names of its own, and so leaves malloc alone. */
#include <stdlib.h>

void *mock_malloc(size_t size);

void *mock_malloc(size_t size)
{
    return malloc(size);
}
