AC_PREREQ([2.69])
AC_INIT([quadpool], [1.1.0])
AC_CONFIG_SRCDIR([include/quadpool.h])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIR([m4])
AC_CONFIG_HEADERS([config.h])
AM_INIT_AUTOMAKE([foreign subdir-objects -Wall])
AM_SILENT_RULES([yes])

m4_ifndef([PKG_PROG_PKG_CONFIG], [m4_fatal([pkg.m4 is missing: install pkg-config])])

AC_PROG_CC
AC_USE_SYSTEM_EXTENSIONS
QUADPOOL_CXX_DEFAULTS
AC_PROG_CXX
AC_PROG_LN_S
dnl The default, cru, makes a deterministic ar warn on every build.
: "${AR_FLAGS=cr}" "${ARFLAGS=cr}"
AC_SUBST([ARFLAGS])
AM_PROG_AR
LT_INIT
PKG_PROG_PKG_CONFIG
AX_PTHREAD([], [AC_MSG_ERROR([quadpool needs POSIX threads])])

QUADPOOL_WARNINGS
QUADPOOL_LIBRARY
QUADPOOL_BENCH
QUADPOOL_TESTS
QUADPOOL_EXPLORE
QUADPOOL_CLIENTS

dnl The CMake package turns down a project that is built for another width.
AC_CHECK_SIZEOF([void *])
AC_SUBST([POINTER_SIZE], [$ac_cv_sizeof_void_p])
AC_CONFIG_FILES([cmake/quadpool-config-version.cmake])

AC_CONFIG_FILES([Makefile quadpool.pc lib/Makefile bench/Makefile examples/Makefile man/Makefile
                 proof/Makefile tests/Makefile tests/explore/Makefile tests/interfaces/Makefile
                 tests/macos/Makefile tests/released/Makefile])
AC_OUTPUT
