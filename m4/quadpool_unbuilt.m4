# QUADPOOL_UNBUILT(TESTS, REASON): `make check` leaves these tests out, and so cannot report them.
AC_DEFUN([QUADPOOL_UNBUILT], [
  AC_REQUIRE([QUADPOOL_UNBUILT_FILE])
  for quadpool_test in $1; do
    UNBUILT_TESTS="$UNBUILT_TESTS
$quadpool_test: $2"
  done
])

# The list of them, which build-aux/sum-up-tests reads.
AC_DEFUN([QUADPOOL_UNBUILT_FILE], [
  UNBUILT_TESTS=
  AC_SUBST([UNBUILT_TESTS])
  AM_SUBST_NOTMAKE([UNBUILT_TESTS])
  AC_CONFIG_FILES([unbuilt-tests:build-aux/unbuilt-tests.in])
])
