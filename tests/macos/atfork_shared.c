/* A shared library is initialised before the program that needs it, on macOS too. */
#define WITH_SHARED_LIBRARY
#include "programs/atfork.c" /* NOLINT(bugprone-suspicious-include): one test, linked twice */
