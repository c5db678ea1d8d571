# Programs that were written for a release must keep working. 1.0.0/ holds that release's headers
# and examples, byte for byte: never edit them.
AM_CPPFLAGS = -I$(srcdir)/1.0.0/include $(client_cflags)
AM_CFLAGS = $(BASE_CFLAGS)
AM_LDFLAGS = $(NO_INSTALL_LDFLAGS)
LDADD = $(top_builddir)/lib/libquadpool.la $(PTHREAD_LIBS)

check_PROGRAMS = hello stress
hello_SOURCES = 1.0.0/examples/hello.c
stress_SOURCES = 1.0.0/examples/stress.c
sweep = 1.0.0/examples/sweep.c 1.0.0/examples/sweep.h
client_cflags =

if HAVE_SQLITE
check_PROGRAMS += sqlite_pool
sqlite_pool_SOURCES = 1.0.0/examples/sqlite_pool.c $(sweep)
sqlite_pool_LDADD = $(LDADD) $(SQLITE_LIBS)
client_cflags += $(SQLITE_CFLAGS)
endif

if HAVE_LUA
check_PROGRAMS += lua_cap
lua_cap_SOURCES = 1.0.0/examples/lua_cap.c $(sweep)
lua_cap_LDADD = $(LDADD) $(LUA_LIBS)
client_cflags += $(LUA_CFLAGS)
endif

if HAVE_ZLIB
check_PROGRAMS += zlib_pipeline
zlib_pipeline_SOURCES = 1.0.0/examples/zlib_pipeline.c $(sweep)
zlib_pipeline_LDADD = $(LDADD) $(ZLIB_LIBS)
client_cflags += $(ZLIB_CFLAGS)
endif

scripts = abi-32.test abi-64.test recompile.test
TESTS = $(check_PROGRAMS) $(scripts)
EXTRA_DIST = $(scripts) abi.c abi.sh 1.0.0/.clang-format 1.0.0/include

AM_TESTS_ENVIRONMENT = export top_srcdir='$(top_srcdir)' top_builddir='$(top_builddir)' \
	CC='$(CC)' CFLAGS='$(PTHREAD_CFLAGS) $(client_cflags) $(CPPFLAGS) $(CFLAGS)' \
	EXAMPLES='$(check_PROGRAMS)';
