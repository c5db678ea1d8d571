#include "config.h"

#include "require.h"

#include <pthread.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

void (*failure_hook)(const char *file, int line, const char *message);

void fail_at(const char *file, int line, const char *format, ...)
{
    /* A pending cancellation would end the thread in the middle of its report. */
    int state;
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &state);

    char message[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);

    if (failure_hook)
        failure_hook(file, line, message);
    fprintf(stderr, "%s:%d: %s\n", file, line, message);
    abort();
}
