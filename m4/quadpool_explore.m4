# Whether the interleaving explorer can run here, and how the library is compiled for it.
AC_DEFUN([QUADPOOL_EXPLORE], [
  AC_ARG_ENABLE([explorer],
    [AS_HELP_STRING([--disable-explorer], [leave the interleaving explorer out of make check])])
  AC_CHECK_TOOL([OBJCOPY], [objcopy])

  AC_MSG_CHECKING([whether to build the interleaving explorer])
  EXPLORER_OBSTACLE=
  AC_COMPILE_IFELSE([AC_LANG_SOURCE([[
    #if !defined(__linux__) || !defined(__LP64__) || __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__ || \
        !(defined(__x86_64__) || defined(__aarch64__))
    #error
    #endif
    int supported;
  ]])], [], [EXPLORER_OBSTACLE="it needs Linux on x86-64 or AArch64"])
  AS_IF([test "x$OBJCOPY" = x], [EXPLORER_OBSTACLE="it needs objcopy"])
  dnl Sanitizers do not follow its fibers, and coverage counters would make every state new.
  AS_CASE(["$CC $CFLAGS"], [*-fsanitize=* | *-coverage* | *-fprofile-*],
    [EXPLORER_OBSTACLE="it cannot run instrumented"])
  AS_IF([test "x$cross_compiling" = xyes && test "x$enable_explorer" != xyes],
    [EXPLORER_OBSTACLE="this is a cross build"])
  AS_IF([test "x$enable_explorer" = xno], [EXPLORER_OBSTACLE="it was disabled"])
  AS_IF([test "x$EXPLORER_OBSTACLE" = x], [AC_MSG_RESULT([yes])],
    [AC_MSG_RESULT([no, $EXPLORER_OBSTACLE])
     QUADPOOL_UNBUILT([tests/explore/explore], [$EXPLORER_OBSTACLE])
     AS_IF([test "x$enable_explorer" = xyes],
       [AC_MSG_ERROR([the explorer cannot be built: $EXPLORER_OBSTACLE])])])
  AC_SUBST([EXPLORER_OBSTACLE])
  AM_CONDITIONAL([EXPLORER], [test "x$EXPLORER_OBSTACLE" = x])

  dnl Static variables must land in .data and .bss, and no atomic access may bypass stdatomic.h.
  EXPLORED_CFLAGS="-O2 -fno-lto -fno-common -fno-data-sections"
  AX_APPEND_COMPILE_FLAGS([-Werror=atomic-implicit-seq-cst], [EXPLORED_CFLAGS], [-Werror])
  AC_SUBST([EXPLORED_CFLAGS])
])
