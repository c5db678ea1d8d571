# Puts tests/macos/ between the library and the system. macOS itself needs no model.
AC_DEFUN([QUADPOOL_MACOS_MODEL], [
  AC_ARG_ENABLE([portable-waits],
    [AS_HELP_STRING([--enable-portable-waits],
      [for testing: run the code for macOS, on a model of that system])])
  AS_CASE([$host_os], [darwin*], [enable_portable_waits=no])
  AS_IF([test "x$enable_portable_waits" = xyes],
    [AC_DEFINE([MACOS_MODEL], ["../tests/macos/model.h"],
       [The header that models macOS, as a path from lib/.])
     BASE_CFLAGS="$BASE_CFLAGS -include \$(top_srcdir)/tests/macos/constructors.h"])
  AM_CONDITIONAL([MACOS_MODEL], [test "x$enable_portable_waits" = xyes])
])

# What the library asks of the system.
AC_DEFUN([QUADPOOL_LIBRARY], [
  dnl Only with this does the library read config.h. DEFS is not set until the end.
  AC_CONFIG_COMMANDS_PRE([DEFS="$DEFS -DQUADPOOL_CONFIGURED"])
  QUADPOOL_MACOS_MODEL

  AS_CASE([$host_os,$enable_portable_waits], [darwin* | *,yes], [],
    [AC_DEFINE([HAVE_CONSTRUCTOR_PRIORITIES], [1],
       [Priorities order the constructors of different object files.])])
  AM_CONDITIONAL([SHARED_LIBRARY], [test "x$enable_shared" = xyes])
  AS_IF([test "x$enable_shared" != xyes],
    [QUADPOOL_UNBUILT([tests/macos/atfork_shared], [no shared library was built])])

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
