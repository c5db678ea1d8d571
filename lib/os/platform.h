/* SPDX-License-Identifier: MIT */
/* Which system the other files of this folder are built for. */
#ifndef QUADPOOL_OS_PLATFORM_H
#define QUADPOOL_OS_PLATFORM_H

#if defined(__APPLE__) || defined(MACOS_MODEL)
#define AS_ON_MACOS
#endif

/* With --enable-portable-waits, a header of the tests makes this system behave as macOS does. */
#ifdef MACOS_MODEL
#include MACOS_MODEL
#endif

#endif
