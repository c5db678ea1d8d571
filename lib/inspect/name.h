/* SPDX-License-Identifier: MIT */
/* A pool's name, as text that is safe to print. */
#ifndef QUADPOOL_INSPECT_NAME_H
#define QUADPOOL_INSPECT_NAME_H

#include "pool/pool.h"

struct quoted_name {
    char text[4 * NAME_SIZE];
};

/* In double quotes, with \xNN for each byte that is not part of a printable UTF-8 character. An
 * empty name gives (unnamed). */
struct quoted_name quadpool_name_quote(const char *name);

#endif
