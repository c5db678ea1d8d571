/* SPDX-License-Identifier: MIT */
#include "config.h"

#include "commands/companion.h"

#include "support/fail.h"
#include "support/os.h"

#include <stdlib.h>
#include <string.h>

#define SAMPLE "sqlite.trace"

/* Looks in the build tree (two places), in an installation that was moved as a whole, and where
 * it was installed. */
static char *find(const char *name, const char *moved, const char *installed)
{
    const char *const self = os_executable();
    const int length = (int)(strrchr(self, '/') - self);
    const bool in_libs = strstr(self, "/.libs/") != NULL; /* where libtool puts what it links */
    char *const places[] = {
        formatted("%.*s/%s", length, self, name),
        formatted("%.*s/%s/%s", length, self, in_libs ? ".." : ".libs", name),
        formatted("%.*s/../%s/%s/%s", length, self, moved, PACKAGE, name),
        formatted("%s/%s", installed, name),
    };

    char *found = NULL;
    for (size_t i = 0; i < COUNT_OF(places); i++) {
        if (found == NULL)
            found = realpath(places[i], NULL);
        free(places[i]);
    }
    if (found == NULL)
        fail("cannot find %s, neither beside this program nor in %s", name, installed);
    return found;
}

struct trace load_sample_trace(void)
{
    char *const path = find(SAMPLE, "share", PKGDATADIR);
    struct trace trace = trace_load(path);
    free(path);
    free(trace.name);
    trace.name = printable(SAMPLE);
    return trace;
}

char *find_library(const char *name)
{
    return find(name, "lib", PKGLIBDIR);
}
