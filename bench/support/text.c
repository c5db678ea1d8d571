/* SPDX-License-Identifier: MIT */
#include "config.h"

#include "support/text.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

struct unit {
    const char *name;
    double worth;
};

bool parse_integer(const char *text, uint64_t *value)
{
    const bool hex = text[0] == '0' && (text[1] == 'x' || text[1] == 'X');
    const unsigned base = hex ? 16 : 10;
    const char *next = hex ? text + 2 : text;

    *value = 0;
    do {
        const int c = tolower((unsigned char)*next);
        if (!(hex ? isxdigit(c) : isdigit(c)))
            return false;
        const unsigned digit = (unsigned)(isdigit(c) ? c - '0' : c - 'a' + 10);
        if (__builtin_mul_overflow(*value, base, value) ||
            __builtin_add_overflow(*value, digit, value))
            return false;
    } while (*++next != '\0');
    return true;
}

/* A number with no sign, then one of the units, of which the last has no name. */
static bool parse_quantity(const char *text, const struct unit *unit, double *value)
{
    if (!isdigit((unsigned char)text[0]) && text[0] != '.')
        return false;

    char *end = NULL;
    const double number = strtod(text, &end);
    if (end == text)
        return false;

    end += strspn(end, " ");
    while (strcasecmp(end, unit->name) != 0) {
        if (unit->name[0] == '\0')
            return false;
        unit++;
    }
    *value = number * unit->worth;
    return isfinite(*value);
}

bool parse_count(const char *text, double *count)
{
    static const struct unit units[] = {{"k", 1e3}, {"m", 1e6}, {"g", 1e9}, {"", 1}};
    return parse_quantity(text, units, count) && *count == floor(*count);
}

bool parse_bytes(const char *text, double *bytes)
{
    static const struct unit units[] = {
        {"k", 0x1p10},   {"kb", 0x1p10},  {"kib", 0x1p10}, {"m", 0x1p20},   {"mb", 0x1p20},
        {"mib", 0x1p20}, {"g", 0x1p30},   {"gb", 0x1p30},  {"gib", 0x1p30}, {"t", 0x1p40},
        {"tb", 0x1p40},  {"tib", 0x1p40}, {"b", 1},        {"", 1}};
    if (!parse_quantity(text, units, bytes))
        return false;

    /* 1.1M is meant roughly, but 1.5 bytes is a slip. */
    const bool slip = *bytes < KIB && *bytes != floor(*bytes);
    *bytes = floor(*bytes);
    return !slip;
}

bool parse_percent(const char *text, double *percent)
{
    static const struct unit units[] = {{"%", 1}, {"", 1}};
    return parse_quantity(text, units, percent);
}

bool parse_ratio(const char *text, double *ratio)
{
    static const struct unit units[] = {{"", 1}};
    return parse_quantity(text, units, ratio);
}

bool parse_time(const char *text, double *ns)
{
    static const struct unit units[] = {
        {"ns", 1}, {"us", 1e3}, {"ms", 1e6}, {"s", NS_PER_SECOND}, {"", NS_PER_SECOND}};
    return parse_quantity(text, units, ns);
}

/* Three digits or so, in the largest of the units that leaves a whole part. */
static struct label scaled_label(double value, double step, const char *const *unit)
{
    for (; value >= step && unit[1] != NULL; unit++)
        value /= step;

    const int decimals = value >= 100 || value == floor(value) ? 0 : value >= 10 ? 1 : 2;
    struct label label;
    snprintf(label.text, sizeof label.text, "%.*f %s", decimals, value, *unit);
    return label;
}

struct label bytes_label(double bytes)
{
    static const char *const units[] = {"B", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB", NULL};
    return scaled_label(bytes, KIB, units);
}

struct label time_label(double ns)
{
    static const char *const units[] = {"ns", "us", "ms", "s", NULL};
    return scaled_label(ns, 1000, units);
}

struct label plain_label(double number)
{
    struct label label;
    snprintf(label.text, sizeof label.text, "%g", number);
    return label;
}

/* Returns the length of the character, or 0. */
static size_t decode(const char *text, uint32_t *code)
{
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    const unsigned char lead = (unsigned char)text[0];
    *code = lead;
    if (lead < 0x80)
        return 1;
    if (lead < 0xc0 || lead >= 0xf8)
        return 0;

    const size_t length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
    *code = lead & (0x7fU >> length);
    for (size_t i = 1; i < length; i++) {
        const unsigned char next = (unsigned char)text[i];
        if ((next & 0xc0) != 0x80)
            return 0;
        *code = *code << 6 | (next & 0x3fU);
    }
    const bool surrogate = *code >= 0xd800 && *code <= 0xdfff;
    return *code >= least[length] && *code <= 0x10ffff && !surrogate ? length : 0;
}

size_t utf8_length(const char *text)
{
    uint32_t code = 0;
    return decode(text, &code);
}

size_t printable_length(const char *text)
{
    uint32_t code = 0;
    const size_t length = decode(text, &code);
    const bool control = code < 0x20 || (code >= 0x7f && code <= 0x9f);
    const bool rearranges =
        (code >= 0x2028 && code <= 0x202e) || (code >= 0x2066 && code <= 0x2069);
    const bool noncharacter = (code & 0xfffe) == 0xfffe || (code >= 0xfdd0 && code <= 0xfdef);
    return control || rearranges || noncharacter ? 0 : length;
}

void copy_printable(char *to, size_t room, const char *text)
{
    while (*text != '\0') {
        const size_t length = printable_length(text);
        const size_t written = length > 0 ? length : ESCAPE_LENGTH;
        if (written >= room)
            break;

        if (length > 0)
            memcpy(to, text, length);
        else
            snprintf(to, room, "\\x%02x", (unsigned char)*text);
        text += length > 0 ? length : 1;
        to += written;
        room -= written;
    }
    *to = '\0';
}
