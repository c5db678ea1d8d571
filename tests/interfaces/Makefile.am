# Tests of what users meet first: the headers in include/quadpool/, the docs and quickstart.
AM_CPPFLAGS = -I$(top_srcdir)/include
AM_CFLAGS = $(BASE_CFLAGS) $(CHECK_CFLAGS)
AM_CXXFLAGS = $(BASE_CXXFLAGS) $(CHECK_CFLAGS)
LDADD = $(top_builddir)/lib/libquadpool.la $(CHECK_LIBS) $(PTHREAD_LIBS)

check_PROGRAMS =
if HAVE_CHECK
check_PROGRAMS += zephyr_blocks zephyr_first_use zephyr_heap zephyr_threads
zephyr_blocks_SOURCES = zephyr_blocks.c zephyr_pools.c zephyr_pools.h run_suite.h
zephyr_first_use_SOURCES = zephyr_first_use.c zephyr_released.c zephyr_steps.h run_suite.h
zephyr_heap_SOURCES = zephyr_heap.c run_suite.h
zephyr_threads_SOURCES = zephyr_threads.c zephyr_pools.c zephyr_pools.h run_suite.h
if HAVE_CXX17
check_PROGRAMS += resource
resource_SOURCES = resource.cpp run_suite.h
endif
endif

scripts = docs.test geometry.test manual.test names.test quickstart.test standards.test
EXTRA_DIST = $(scripts) common.sh
TESTS = $(check_PROGRAMS) $(scripts)

AM_TESTS_ENVIRONMENT = export top_srcdir='$(top_srcdir)' top_builddir='$(top_builddir)' \
	CC='$(CC)' CFLAGS='$(PTHREAD_CFLAGS) $(CFLAGS)' \
	CXX='$(CXX)' CXXFLAGS='$(PTHREAD_CFLAGS) $(CXXFLAGS)' HAVE_CXX17='$(HAVE_CXX17)' \
	LDFLAGS='$(LDFLAGS)' PTHREAD_LIBS='$(PTHREAD_LIBS)';
