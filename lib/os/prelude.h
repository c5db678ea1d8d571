/* SPDX-License-Identifier: MIT */
/* Each source of this folder includes this first, so that it needs no flags and no configure. */
#ifndef QUADPOOL_OS_PRELUDE_H
#define QUADPOOL_OS_PRELUDE_H

/* HAVE_CONFIG_H would not do: a project that holds these sources may have a config.h of its own. */
#ifdef QUADPOOL_CONFIGURED
#include "config.h"
#elif defined(__has_include) && !defined(HAVE_VALGRIND_MEMCHECK_H) && !defined(NVALGRIND)
#if __has_include(<valgrind/memcheck.h>)
#define HAVE_VALGRIND_MEMCHECK_H 1
#endif
#endif

/* With -std=c11, the system's headers declare nothing beyond ISO C unless they are asked. */
#ifndef _GNU_SOURCE
#define _GNU_SOURCE 1
#endif
#ifndef _DARWIN_C_SOURCE
#define _DARWIN_C_SOURCE 1
#endif

#endif
