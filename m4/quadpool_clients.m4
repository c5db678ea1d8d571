# What the examples and the C++ header can use of this machine.
AC_DEFUN([QUADPOOL_CLIENTS], [])
