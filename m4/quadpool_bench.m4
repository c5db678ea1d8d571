# What the bench tool can use of this machine.
AC_DEFUN([QUADPOOL_BENCH], [])
