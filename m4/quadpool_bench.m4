# What the bench tool can use of this machine. It finds its peers when it runs.
AC_DEFUN([QUADPOOL_BENCH], [
  AC_SYS_LARGEFILE
  AC_CHECK_HEADERS([linux/seccomp.h])
  AC_CHECK_FUNCS([execveat])
  AM_CONDITIONAL([BUILD_RECORDER], [test "x$enable_shared" = xyes])

  dnl The program looks for its sample trace beside itself.
  AC_CONFIG_LINKS([bench/sqlite.trace:bench/sqlite.trace])

  dnl These must stay out of LIBS, with which the library is linked.
  quadpool_saved_LIBS=$LIBS
  LIBS=
  AC_SEARCH_LIBS([dlsym], [dl])
  AC_SUBST([DL_LIBS], [$LIBS])
  AC_SEARCH_LIBS([log], [m])
  AC_SUBST([BENCH_LIBS], [$LIBS])
  LIBS=$quadpool_saved_LIBS
])
