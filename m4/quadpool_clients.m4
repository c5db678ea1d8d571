# QUADPOOL_CLIENT(PREFIX, PKG-CONFIG-NAMES, FALLBACK-LIBS, HEADER, STATEMENT, TESTS)
# Sets PREFIX_CFLAGS, PREFIX_LIBS and the conditional HAVE_PREFIX. It links a program, because
# pkg-config may describe the build machine and not the target, and macOS ships no .pc files.
AC_DEFUN([QUADPOOL_CLIENT], [
  $1_CFLAGS=
  $1_LIBS=$3
  for quadpool_module in $2; do
    PKG_CHECK_EXISTS([$quadpool_module], [
      $1_CFLAGS=`$PKG_CONFIG --cflags $quadpool_module | sed 's/^-I/-isystem /; s/ -I/ -isystem /g'`
      $1_LIBS=`$PKG_CONFIG --libs $quadpool_module`
      break])
  done

  AC_MSG_CHECKING([whether to build the example that uses $4])
  quadpool_saved_CPPFLAGS=$CPPFLAGS
  quadpool_saved_LIBS=$LIBS
  CPPFLAGS="$CPPFLAGS $$1_CFLAGS"
  LIBS="$$1_LIBS $LIBS"
  AC_LINK_IFELSE([AC_LANG_PROGRAM([[#include <$4>]], [[$5]])],
    [quadpool_have_$1=yes], [quadpool_have_$1=no])
  CPPFLAGS=$quadpool_saved_CPPFLAGS
  LIBS=$quadpool_saved_LIBS
  AC_MSG_RESULT([$quadpool_have_$1])

  AC_SUBST([$1_CFLAGS])
  AC_SUBST([$1_LIBS])
  AM_CONDITIONAL([HAVE_$1], [test "$quadpool_have_$1" = yes])
  AS_IF([test "$quadpool_have_$1" = no],
    [QUADPOOL_UNBUILT([$6], [configure found no usable $4 and its library])])
])

# Only tests are written in C++, so a compiler is optional. It must link with what CC made, so by
# default it is of the same family and gets the same flags, sanitizers among them.
AC_DEFUN([QUADPOOL_CXX_DEFAULTS], [
  : "${CXXFLAGS=$CFLAGS}"
  AS_CASE([$CC], [clang | clang-*], [: "${CXX=clang++${CC@%:@clang}}"])
])

# Sets BASE_CXXFLAGS and the conditional HAVE_CXX17.
AC_DEFUN([QUADPOOL_CXX17], [
  BASE_CXXFLAGS="-std=c++17 $PTHREAD_CFLAGS -Wall -Wextra -Wpedantic -Wconversion -Wshadow"
  AC_MSG_CHECKING([whether $CXX has std::pmr])
  AC_LANG_PUSH([C++])
  quadpool_saved_CXXFLAGS=$CXXFLAGS
  CXXFLAGS="$BASE_CXXFLAGS $CXXFLAGS"
  AC_LINK_IFELSE(
    [AC_LANG_PROGRAM([[#include <memory_resource>]], [[return !std::pmr::get_default_resource();]])],
    [quadpool_have_cxx17=yes], [quadpool_have_cxx17=no])
  CXXFLAGS=$quadpool_saved_CXXFLAGS
  AC_LANG_POP([C++])
  AC_MSG_RESULT([$quadpool_have_cxx17])

  AS_IF([test "x$enable_werror" = xyes], [BASE_CXXFLAGS="$BASE_CXXFLAGS -Werror"])
  AC_SUBST([BASE_CXXFLAGS])
  AC_SUBST([HAVE_CXX17], [$quadpool_have_cxx17])
  AM_CONDITIONAL([HAVE_CXX17], [test "$quadpool_have_cxx17" = yes])
  AS_IF([test "$quadpool_have_cxx17" = no],
    [QUADPOOL_UNBUILT([tests/interfaces/resource], [there is no C++17 compiler with std::pmr])
     QUADPOOL_UNBUILT([tests/interfaces/docs tests/interfaces/names tests/interfaces/standards],
       [its C++ part needs a C++17 compiler with std::pmr])])
])

# What the examples and the C++ header can use of this machine.
AC_DEFUN([QUADPOOL_CLIENTS], [
  QUADPOOL_CLIENT([SQLITE], [sqlite3], [-lsqlite3], [sqlite3.h], [return sqlite3_shutdown();],
    [examples/sqlite_pool tests/released/sqlite_pool])
  QUADPOOL_CLIENT([LUA], [lua5.4 lua-5.4 lua], [-llua], [lua.h],
    [char is_5_4[LUA_VERSION_NUM == 504 ? 1 : -1] = {0}; return !lua_newstate(0, is_5_4);],
    [examples/lua_cap tests/released/lua_cap])
  QUADPOOL_CLIENT([ZLIB], [zlib], [-lz], [zlib.h], [return !zlibVersion();],
    [examples/zlib_pipeline tests/released/zlib_pipeline])
  QUADPOOL_CLIENT([LIBUV], [libuv], [-luv], [uv.h], [return !uv_version();], [examples/uv_echo])
  QUADPOOL_CXX17
])
