/* SPDX-License-Identifier: MIT */
#include "config.h"

#include "support/fail.h"

#include "support/text.h"

#include <errno.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define EXIT_USAGE 2
#define MESSAGE_ROOM 16384 /* for a few paths of the greatest length */

static bool progress_shown;

void progress_clear(void)
{
    if (progress_shown)
        fputs("\r\033[K", stderr);
    progress_shown = false;
}

void progress(const char *format, ...)
{
    if (!isatty(STDERR_FILENO))
        return;

    char line[80]; /* a line that wrapped could not be erased */
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);

    char shown[sizeof line];
    copy_printable(shown, sizeof shown, line);
    progress_clear();
    fputs(shown, stderr);
    progress_shown = true;
}

__attribute__((format(printf, 1, 0))) static void say(const char *format, va_list arguments)
{
    char message[MESSAGE_ROOM];
    char shown[MESSAGE_ROOM];
    vsnprintf(message, sizeof message, format, arguments);
    copy_printable(shown, sizeof shown, message);
    progress_clear();
    fprintf(stderr, "quadpool-bench: %s\n", shown);
}

void complain(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    say(format, arguments);
    va_end(arguments);
}

void fail(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    say(format, arguments);
    va_end(arguments);
    exit(EXIT_FAILURE);
}

void fail_usage(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    say(format, arguments);
    va_end(arguments);
    exit(EXIT_USAGE);
}

const char *write_error(int error)
{
    return error == EFBIG ? "the file would pass the limit on file size (ulimit -f)"
                          : strerror(error);
}

void *allocate(size_t count, size_t size)
{
    void *const memory = calloc(count > 0 ? count : 1, size);
    if (memory == NULL)
        fail("out of memory");
    return memory;
}

void *grow(void *array, size_t count, size_t size)
{
    /* The room is always the next power of two, so it need not be stored. */
    if (array != NULL && (count & (count - 1)) != 0)
        return array;

    const size_t room = count > 0 ? 2 * count : 1;
    void *const grown = count > SIZE_MAX / 2 / size ? NULL : realloc(array, room * size);
    if (grown == NULL)
        fail("out of memory");
    return grown;
}

char *formatted(const char *format, ...)
{
    char *text = NULL;
    va_list arguments;
    va_start(arguments, format);
    const int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    if (length < 0)
        fail("out of memory");
    return text;
}

void extend(char **text, char *more)
{
    char *const before = *text;
    *text = formatted("%s%s", before != NULL ? before : "", more);
    free(before);
    free(more);
}

char *printable(const char *text)
{
    const size_t room = ESCAPE_LENGTH * strlen(text) + 1;
    char *const copy = allocate(room, 1);
    copy_printable(copy, room, text);
    return copy;
}
