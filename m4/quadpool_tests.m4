# QUADPOOL_TEST_SANITIZER(name, CONDITIONAL): whether a program built with -fsanitize=name runs.
AC_DEFUN([QUADPOOL_TEST_SANITIZER], [
  AC_CACHE_CHECK([whether test programs can use -fsanitize=$1], [quadpool_cv_sanitize_$1], [
    quadpool_cv_sanitize_$1=no
    AS_IF([test "x$SANITIZED" = xno], [
      quadpool_saved_CFLAGS=$CFLAGS
      CFLAGS="$CFLAGS -fsanitize=$1"
      AC_RUN_IFELSE([AC_LANG_PROGRAM([], [])], [quadpool_cv_sanitize_$1=yes], [], [:])
      CFLAGS=$quadpool_saved_CFLAGS])])
  AM_CONDITIONAL([$2], [test "x$quadpool_cv_sanitize_$1" = xyes])
])

# What the tests can use of this machine. Whatever is missing, the library still builds.
AC_DEFUN([QUADPOOL_TESTS], [
  PKG_CHECK_MODULES([CHECK], [check >= 0.13], [have_check=yes], [have_check=no])
  AM_CONDITIONAL([HAVE_CHECK], [test "x$have_check" = xyes])
  AS_IF([test "x$have_check" = xno],
    [QUADPOOL_UNBUILT(['tests/interfaces/zephyr_*' tests/interfaces/resource],
       [Check 0.13 or later is missing])])

  AC_CHECK_HEADERS([linux/seccomp.h])
  AC_CHECK_LIB([dl], [dlopen], [DLOPEN_LIBS=-ldl])
  AC_SUBST([DLOPEN_LIBS])

  AC_CHECK_DECLS([__GLIBC__], [], [], [[#include <stdlib.h>]])
  AX_CHECK_LINK_FLAG([-fPIC -shared], [quadpool_test_plugin=$enable_static])
  AM_CONDITIONAL([TEST_PLUGIN], [test "x$quadpool_test_plugin" = xyes])

  dnl Checkers and preloaded libraries must meet the program, not libtool's wrapper script.
  AS_CASE([$host_os], [darwin*], [], [NO_INSTALL_LDFLAGS=-no-install])
  AC_SUBST([NO_INSTALL_LDFLAGS])

  AS_CASE(["$CC $CFLAGS"], [*-fsanitize=*], [SANITIZED=yes], [SANITIZED=no])
  AC_SUBST([SANITIZED])
  AM_CONDITIONAL([TEST_OWN_MALLOC], [test "$ac_cv_have_decl___GLIBC__,$SANITIZED" = yes,no])
  QUADPOOL_TEST_SANITIZER([address], [TEST_ASAN])
  QUADPOOL_TEST_SANITIZER([thread], [TEST_TSAN])
  AM_CONDITIONAL([TEST_MEMCHECK], [test "x$ac_cv_header_valgrind_memcheck_h" = xyes])
])
