/* SPDX-License-Identifier: MIT */
#include "inspect/name.h"

#include <string.h>

/* Leaves out the controls, and what breaks a line or turns its direction. */
static bool is_printable(uint32_t code)
{
    static const uint32_t unprintable[][2] = {
        {0, 0x1F},        {'"', '"'},       {'\\', '\\'},     {0x7F, 0x9F},     {0x61C, 0x61C},
        {0x200E, 0x200F}, {0x2028, 0x202E}, {0x2066, 0x2069}, {0xD800, 0xDFFF}, {0xFFFE, 0xFFFF}};

    for (size_t i = 0; i < sizeof unprintable / sizeof *unprintable; i++)
        if (code >= unprintable[i][0] && code <= unprintable[i][1])
            return false;
    return code <= 0x10FFFF;
}

/* The bytes of the printable character that starts the text, or 0. */
static size_t printable_length(const unsigned char *text)
{
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000}; /* or it is overlong */
    const size_t length = text[0] < 0xC0   ? text[0] < 0x80
                          : text[0] < 0xE0 ? 2
                          : text[0] < 0xF0 ? 3
                                           : 4;
    uint32_t code = length > 1 ? text[0] & (0xFFU >> length) : text[0];

    for (size_t i = 1; i < length; i++) {
        if ((text[i] & 0xC0) != 0x80)
            return 0;
        code = code << 6 | (text[i] & 0x3FU);
    }
    return code >= least[length] && is_printable(code) ? length : 0;
}

struct quoted_name quadpool_name_quote(const char *name)
{
    static const char digits[] = "0123456789abcdef";
    struct quoted_name quoted = {"\""};
    char *end = quoted.text + 1;

    if (name[0] == '\0')
        return (struct quoted_name){"(unnamed)"};
    for (const unsigned char *byte = (const unsigned char *)name; *byte != '\0';) {
        const size_t length = printable_length(byte);
        const char escape[] = {'\\', 'x', digits[*byte >> 4], digits[*byte & 0xF]};

        if (length > 0)
            memcpy(end, byte, length);
        else
            memcpy(end, escape, sizeof escape);
        end += length > 0 ? length : sizeof escape;
        byte += length > 0 ? length : 1;
    }
    *end = '"';
    return quoted;
}
