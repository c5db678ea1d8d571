AM_CPPFLAGS = -I$(top_srcdir)/include
AM_CFLAGS = $(BASE_CFLAGS)
LDADD = $(top_builddir)/lib/libquadpool.la $(PTHREAD_LIBS)

# Each example checks its own results.
noinst_PROGRAMS = hello stress external_sort
TESTS = $(noinst_PROGRAMS)

if HAVE_SQLITE
noinst_PROGRAMS += sqlite_pool
sqlite_pool_SOURCES = sqlite_pool.c sweep.c sweep.h
sqlite_pool_LDADD = $(LDADD) $(SQLITE_LIBS)
AM_CPPFLAGS += $(SQLITE_CFLAGS)
endif

if HAVE_LUA
noinst_PROGRAMS += lua_cap
lua_cap_SOURCES = lua_cap.c sweep.c sweep.h
lua_cap_LDADD = $(LDADD) $(LUA_LIBS)
AM_CPPFLAGS += $(LUA_CFLAGS)
endif

if HAVE_ZLIB
noinst_PROGRAMS += zlib_pipeline
zlib_pipeline_SOURCES = zlib_pipeline.c sweep.c sweep.h
zlib_pipeline_LDADD = $(LDADD) $(ZLIB_LIBS)
AM_CPPFLAGS += $(ZLIB_CFLAGS)
endif

if HAVE_LIBUV
noinst_PROGRAMS += uv_echo
uv_echo_LDADD = $(LDADD) $(LIBUV_LIBS)
AM_CPPFLAGS += $(LIBUV_CFLAGS)
endif
