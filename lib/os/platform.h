/* SPDX-License-Identifier: MIT */
/* Which system the other files of this folder are built for. */
#ifndef QUADPOOL_OS_PLATFORM_H
#define QUADPOOL_OS_PLATFORM_H

#if defined(__APPLE__) || defined(PORTABLE_WAITS)
#define AS_ON_MACOS
#endif

#endif
