/* SPDX-License-Identifier: MIT */
#include "trace/lines.h"

#include "support/fail.h"

#include <string.h>

#define BYTE_ORDER_MARK "\xef\xbb\xbf"
#define COMPRESSED(tool) "the file is compressed; pipe it through '" tool " -dc' and name it as -"
#define WIDE_TEXT "the file is UTF-16 or UTF-32 text; save it as UTF-8"

/* Brings the next few bytes into the buffer, and returns how many there are. */
static size_t look_ahead(struct lines *lines)
{
    size_t left = lines->end - lines->next;
    if (left < OPENING_BYTES && !feof(lines->file) && !ferror(lines->file)) {
        memmove(lines->buffer, lines->buffer + lines->next, left);
        left += fread(lines->buffer + left, 1, sizeof lines->buffer - left, lines->file);
        lines->next = 0;
        lines->end = left;
    }
    return left;
}

static int peek(struct lines *lines)
{
    return lines->next < lines->end || look_ahead(lines) > 0 ? lines->buffer[lines->next] : EOF;
}

static int take(struct lines *lines)
{
    const int c = peek(lines);
    if (c != EOF)
        lines->next++;
    return c;
}

static bool at_byte_order_mark(struct lines *lines)
{
    return look_ahead(lines) >= strlen(BYTE_ORDER_MARK) &&
           memcmp(lines->buffer + lines->next, BYTE_ORDER_MARK, strlen(BYTE_ORDER_MARK)) == 0;
}

/* Whether just one byte in every so many is not zero, as in ASCII written in wide characters. */
static bool is_widened(const struct line *line, size_t width)
{
    size_t next = 0; /* where a character is due */
    while (next + 1 < width && line->opening[next] == 0)
        next++;
    for (size_t i = 0; i < line->opening_length; i++) {
        if ((line->opening[i] != 0) != (i == next))
            return false;
        if (i == next)
            next += width;
    }
    return line->opening_length >= width;
}

const char *line_other_format(const struct line *line)
{
    static const struct {
        const char *magic;
        const char *verdict;
    } others[] = {
        {"\x1f\x8b", COMPRESSED("gzip")},
        {"\3757zXZ", COMPRESSED("xz")},
        {"\x28\xb5\x2f\xfd", COMPRESSED("zstd")},
        {"BZh", COMPRESSED("bzip2")},
        {"\x04\x22\x4d\x18", COMPRESSED("lz4")},
        {"PK\x03\x04", "the file is compressed; take the trace out of the zip archive"},
        {"\xff\xfe", WIDE_TEXT},
        {"\xfe\xff", WIDE_TEXT},
    };

    for (size_t i = 0; i < COUNT_OF(others); i++) {
        if (memcmp(line->opening, others[i].magic, strlen(others[i].magic)) == 0)
            return others[i].verdict;
    }
    if (is_widened(line, 2) || is_widened(line, 4) || memcmp(line->opening, "\0\0\xfe\xff", 4) == 0)
        return WIDE_TEXT;
    if (memchr(line->opening, 0, line->opening_length) != NULL)
        return "the file holds NUL bytes, so it is binary or damaged; a trace is text";
    return NULL;
}

/* Stores character number position of the last field. */
static void store(struct line *line, size_t position, int c)
{
    char *const field = line->fields[line->field_count - 1];
    if (position < FIELD_ROOM - 1) {
        field[position] = (char)(c > ' ' && c <= '~' ? c : '?');
        field[position + 1] = '\0';
    } else {
        memcpy(field + FIELD_ROOM - sizeof "...", "...", sizeof "...");
    }
}

static void begin_line(struct lines *lines, struct line *line)
{
    const size_t left = look_ahead(lines);

    line->number = ++lines->number;
    line->comment = false;
    line->holds_mark = false;
    line->field_count = 0;
    line->opening_length = left < OPENING_BYTES ? left : OPENING_BYTES;
    memset(line->opening, 0, OPENING_BYTES);
    memcpy(line->opening, lines->buffer + lines->next, line->opening_length);
}

bool lines_next(struct lines *lines, struct line *line)
{
    /* Files that were joined have a mark each. */
    while (at_byte_order_mark(lines))
        lines->next += strlen(BYTE_ORDER_MARK);
    if (peek(lines) == EOF)
        return false;
    begin_line(lines, line);

    size_t position = 0;
    bool skipping = false;
    int c = take(lines);
    for (; c != EOF && c != '\n' && c != '\r'; c = take(lines)) {
        if (c == '#' && line->field_count == 0) {
            line->comment = true;
        } else if (c == ' ' || c == '\t') {
            position = 0;
        } else if (skipping || c == '#') {
            skipping = true;
        } else if (position == FIELD_ROOM || (position == 0 && line->field_count == MAX_FIELDS)) {
            if (!line->comment)
                return true; /* it is no operation, and it may never end */
            skipping = true;
        } else {
            if (position == 0)
                line->field_count++;
            store(line, position++, c);
        }
        if (!skipping && peek(lines) == (unsigned char)BYTE_ORDER_MARK[0])
            line->holds_mark |= at_byte_order_mark(lines);
    }
    if (c == '\r' && peek(lines) == '\n')
        take(lines);
    return true;
}
