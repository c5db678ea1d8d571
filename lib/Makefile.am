lib_LTLIBRARIES = libquadpool.la

libquadpool_la_SOURCES = \
	pool.c pool.h locked.c serve.c holders.c registry.c create.c layout.c layout.h \
	inspect.c check.c \
	cache.c cache.h cache_stock.c cache_plan.c cache_inspect.c classes.h \
	waitq.c waitq.h \
	space.h placement.h bits.h \
	exact.c exact.h max_tree.h \
	buddy.c buddy.h buddy_list.h buddy_check.c buddy_spec.h \
	os.c os.h os_checker.c os_checker.h

AM_CPPFLAGS = -I$(top_srcdir)/include
AM_CFLAGS = $(BASE_CFLAGS) -fvisibility=hidden
# current:revision:age, which follows the interface and not the package's version.
libquadpool_la_LDFLAGS = -version-info 0:0:0 -no-undefined $(NODELETE_LDFLAGS)
libquadpool_la_LIBADD = $(PTHREAD_LIBS)
