/* SPDX-License-Identifier: MIT */
/* Splits a text file into lines and fields, whichever editor saved it. */
#ifndef BENCH_LINES_H
#define BENCH_LINES_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

enum { MAX_FIELDS = 4, FIELD_ROOM = 48, OPENING_BYTES = 8 };

/* Fields past MAX_FIELDS are dropped. A field is fit to print: one that is too long ends in
 * "...", and a byte that is not printable ASCII becomes '?'. Unless the line is a comment,
 * too long a field or too many leave the rest of it unread, and the caller must stop. */
struct line {
    uint64_t number;
    bool comment; /* the line starts with '#', and the fields are the words after that */
    size_t field_count;
    char fields[MAX_FIELDS][FIELD_ROOM];
    bool holds_mark;                      /* a byte-order mark stands among the fields */
    unsigned char opening[OPENING_BYTES]; /* the file from here on, untouched */
    size_t opening_length;
};

/* Set the file, and zero the rest. */
struct lines {
    FILE *file;
    uint64_t number;
    size_t next;
    size_t end;
    unsigned char buffer[16384];
};

/* False at the end of the file, or after an error that ferror reports. */
bool lines_next(struct lines *lines, struct line *line);

/* For a line that makes no sense: NULL, or a sentence that says what it is instead of text. */
const char *line_other_format(const struct line *line);

#endif
