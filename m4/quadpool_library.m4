# What the library asks of the system.
AC_DEFUN([QUADPOOL_LIBRARY], [
  AC_ARG_ENABLE([portable-waits],
    [AS_HELP_STRING([--enable-portable-waits],
      [work as on macOS: relative timeouts, and no membarrier])])
  AS_IF([test "x$enable_portable_waits" = xyes],
    [AC_DEFINE([PORTABLE_WAITS], [1], [Use relative timeouts, and no membarrier.])])

  AC_ARG_WITH([valgrind],
    [AS_HELP_STRING([--with-valgrind],
      [show blocks to Valgrind's memcheck @<:@default: if its header is found@:>@])])
  AS_IF([test "x$with_valgrind" != xno],
    [AC_CHECK_HEADERS([valgrind/memcheck.h], [],
      [AS_IF([test "x$with_valgrind" = xyes],
        [AC_MSG_ERROR([--with-valgrind needs valgrind/memcheck.h: install valgrind])])])])

  dnl Threads that outlive a dlclose still run the library's exit hook.
  AS_CASE([$host_os], [darwin*], [],
    [AX_CHECK_LINK_FLAG([-Wl,-z,nodelete], [NODELETE_LDFLAGS=-Wl,-z,nodelete])])
  AC_SUBST([NODELETE_LDFLAGS])
])
