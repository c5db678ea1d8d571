# Sets BASE_CFLAGS, with which all of the project's C is compiled.
AC_DEFUN([QUADPOOL_WARNINGS], [
  AX_CHECK_COMPILE_FLAG([-std=c11], [BASE_CFLAGS="-std=c11 $PTHREAD_CFLAGS"],
    [AC_MSG_ERROR([quadpool needs a C11 compiler])])
  AX_APPEND_COMPILE_FLAGS([-Wall -Wextra -Wpedantic -Wconversion -Wshadow -Wstrict-prototypes dnl
    -Wmissing-prototypes -Wcast-qual -Wwrite-strings -Wformat=2 -Wundef -Wvla],
    [BASE_CFLAGS], [-Werror -Wno-error=strict-prototypes])
  AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [treat warnings as errors])])
  AS_IF([test "x$enable_werror" = xyes], [BASE_CFLAGS="$BASE_CFLAGS -Werror"])
  AC_SUBST([BASE_CFLAGS])
])
