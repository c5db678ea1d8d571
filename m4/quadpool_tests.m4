# What the tests can use of this machine.
AC_DEFUN([QUADPOOL_TESTS], [])
