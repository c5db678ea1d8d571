/* SPDX-License-Identifier: MIT */
#include "trace/lines.h"

#include "support/fail.h"

#include <string.h>

#define BYTE_ORDER_MARK "\xef\xbb\xbf"
#define COMPRESSED(tool) "the file is compressed; pipe it through '" tool " -dc' and name it as -"
#define WIDE_TEXT "the file is UTF-16 or UTF-32 text; save it as UTF-8"

static int peek(struct lines *lines)
{
    if (lines->next == lines->end) {
        lines->next = 0;
        lines->end = feof(lines->file) || ferror(lines->file)
                         ? 0
                         : fread(lines->buffer, 1, sizeof lines->buffer, lines->file);
    }
    return lines->next < lines->end ? lines->buffer[lines->next] : EOF;
}

static int take(struct lines *lines)
{
    const int c = peek(lines);
    if (c != EOF)
        lines->next++;
    return c;
}

static bool starts_with(const struct lines *lines, const char *magic)
{
    return lines->end >= strlen(magic) && memcmp(lines->buffer, magic, strlen(magic)) == 0;
}

const char *lines_open(struct lines *lines, FILE *file)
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

    *lines = (struct lines){.file = file};
    peek(lines);
    for (size_t i = 0; i < COUNT_OF(others); i++) {
        if (starts_with(lines, others[i].magic))
            return others[i].verdict;
    }
    if (starts_with(lines, BYTE_ORDER_MARK))
        lines->next = strlen(BYTE_ORDER_MARK);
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

bool lines_next(struct lines *lines, struct line *line)
{
    if (peek(lines) == EOF)
        return false;

    line->number = ++lines->number;
    line->comment = false;
    line->field_count = 0;

    size_t position = 0;
    bool skipping = false;
    int c = take(lines);
    for (; c != EOF && c != '\n' && c != '\r'; c = take(lines)) {
        if (c == '#' && line->field_count == 0) {
            line->comment = true;
        } else if (c == ' ' || c == '\t') {
            position = 0;
        } else if (skipping || c == '#' || (position == 0 && line->field_count == MAX_FIELDS)) {
            skipping = true;
        } else {
            if (position == 0)
                line->field_count++;
            store(line, position++, c);
        }
    }
    if (c == '\r' && peek(lines) == '\n')
        take(lines);
    return true;
}
