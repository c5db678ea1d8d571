/* SPDX-License-Identifier: MIT */
/* Numbers, sizes and times as people type and read them. */
#ifndef BENCH_TEXT_H
#define BENCH_TEXT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define KIB 1024.0
#define MIB (1024 * KIB)
#define NS_PER_SECOND 1e9

/* Each takes the whole text, or returns false. */
bool parse_integer(const char *text, uint64_t *value); /* 42, 0x2a */
bool parse_count(const char *text, double *count);     /* 5000, 5k, 10M: powers of 1000 */
bool parse_bytes(const char *text, double *bytes);     /* 4k, 64M, 1.5GiB: powers of 1024 */
bool parse_percent(const char *text, double *percent); /* 10, 2.5% */
bool parse_ratio(const char *text, double *ratio);     /* 2, 1.35 */
bool parse_time(const char *text, double *ns);         /* 0.5, 2s, 10ms, 50us */

/* Returned by value, so that a call can stand among the arguments of printf. */
struct label {
    char text[32];
};

struct label bytes_label(double bytes);
struct label time_label(double ns);
struct label plain_label(double number); /* with no needless zeros */

/* The bytes in the UTF-8 character that starts here; 0 if it is malformed. */
size_t utf8_length(const char *text);

/* The same, but also 0 for one that a terminal would obey or that XML forbids. */
size_t printable_length(const char *text);

/* Copies as much as fits, and writes each byte that is not printable in the manner of \x1b. */
enum { ESCAPE_LENGTH = 4 };
void copy_printable(char *to, size_t room, const char *text);

#endif
