/* SPDX-License-Identifier: MIT */
#include "base/assertions.h"

#include <stdio.h>
#include <stdlib.h>

void quadpool_assertion_failed(const char *file, int line, const char *condition)
{
    fprintf(stderr, "%s:%d: quadpool assertion failed: %s\n", file, line, condition);
    abort();
}
