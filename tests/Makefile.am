AM_CPPFLAGS = -I$(top_srcdir)/include -I$(srcdir) -I$(top_srcdir)/lib $(CHECK_CFLAGS)
AM_CFLAGS = $(BASE_CFLAGS)
AM_LDFLAGS = $(NO_INSTALL_LDFLAGS)
QUADPOOL_LIBS = $(top_builddir)/lib/libquadpool.la $(PTHREAD_LIBS)
LDADD = libsupport.a $(top_builddir)/lib/libasserting.la $(PTHREAD_LIBS)

script_tests = suites.test suites-release.test memcheck.test asan.test tsan.test unload.test clock-jump.test soak.test
script_tests += reload.test
script_tests += own-malloc.test
TESTS = $(script_tests) atfork destructors destructors-static
AM_TESTS_ENVIRONMENT = SANITIZED=$(SANITIZED); export SANITIZED;
AM_TESTS_FD_REDIRECT = 9>&2
EXTRA_DIST = $(script_tests) common.sh coverage programs/fuzz.c programs/fuzz.ignore

# What the suites, the soak and the fuzzer share. None of it needs Check.
check_LIBRARIES = libsupport.a
libsupport_a_SOURCES = \
	support/any_config.c \
	support/bell.c support/bell.h \
	support/books.c support/books.h \
	support/choices.c support/choices.h \
	support/contents.c support/contents.h \
	support/crowd.c support/crowd.h \
	support/driver.c support/driver.h \
	support/driver_answers.c support/driver_arguments.c support/driver_blocks.c \
	support/driver_dump.c support/driver_inspect.c support/driver_parts.h \
	support/driver_pools.c support/driver_reclaim.c support/driver_resize.c \
	support/driver_results.c support/driver_tickets.c support/driver_waits.c \
	support/estate.c support/estate.h \
	support/landlord.c support/landlord.h support/landlord_fork.c \
	support/line.c support/line.h \
	support/mail.c support/mail.h \
	support/model.c support/model.h \
	support/os.c support/os.h \
	support/probes.c support/probes.h \
	support/require.c support/require.h \
	support/worker.c support/worker.h

check_PROGRAMS = atfork clock-jump quadpool-soak unload
atfork_SOURCES = programs/atfork.c
atfork_LDFLAGS = $(AM_LDFLAGS) -static
atfork_LDADD = libsupport.a $(QUADPOOL_LIBS)
clock_jump_SOURCES = programs/clock_jump.c
quadpool_soak_SOURCES = programs/soak.c
unload_SOURCES = programs/unload.c
unload_LDADD = libsupport.a $(DLOPEN_LIBS) $(PTHREAD_LIBS)

check_PROGRAMS += destructors destructors-static
destructors_SOURCES = programs/destructors.c programs/last_owner.h
destructors_LDADD = libsupport.a $(QUADPOOL_LIBS)
destructors_static_SOURCES = $(destructors_SOURCES)
destructors_static_LDFLAGS = $(AM_LDFLAGS) -static
destructors_static_LDADD = $(destructors_LDADD)

# Linked as a user would. Libtool would take the shared library, or make no plug-in without one.
if TEST_PLUGIN
check_PROGRAMS += reload
check_DATA = plugin.so
endif
plugin_files = programs/plugin.c programs/plugin.h programs/last_owner.h
plugin.so: $(plugin_files) libsupport.a $(top_builddir)/lib/libquadpool.la
	$(AM_V_GEN)$(COMPILE) $(LDFLAGS) -fPIC -shared -o $@ $(srcdir)/programs/plugin.c \
	    $(srcdir)/support/os.c $(srcdir)/support/require.c \
	    $(top_builddir)/lib/.libs/libquadpool.a $(PTHREAD_LIBS)
EXTRA_DIST += $(plugin_files)
reload_SOURCES = programs/reload.c programs/plugin.h
reload_LDADD = $(unload_LDADD)

if TEST_OWN_MALLOC
check_PROGRAMS += own-malloc
endif
own_malloc_SOURCES = programs/own_malloc.c
own_malloc_CFLAGS = $(AM_CFLAGS) -fno-builtin

# The suites run twice: with the library's assertions, and on the library that is installed.
if HAVE_CHECK
check_PROGRAMS += run-suites run-suites-release
endif
run_suites_SOURCES = $(suites) $(counting_suites)
run_suites_LDADD = $(LDADD) $(CHECK_LIBS)
run_suites_release_SOURCES = $(suites)
run_suites_release_LDADD = libsupport.a $(QUADPOOL_LIBS) $(CHECK_LIBS)
include $(srcdir)/suites/files.am

# One program under three checkers. Only the program is instrumented, never the library.
if TEST_ASAN
check_PROGRAMS += faulty-asan
endif
faulty_asan_SOURCES = programs/faulty.c
faulty_asan_CFLAGS = $(AM_CFLAGS) -fsanitize=address
faulty_asan_LDADD = $(QUADPOOL_LIBS)

if TEST_TSAN
check_PROGRAMS += faulty-tsan
endif
faulty_tsan_SOURCES = programs/faulty.c
faulty_tsan_CFLAGS = $(AM_CFLAGS) -fsanitize=thread
faulty_tsan_LDADD = $(QUADPOOL_LIBS)

# Linked without debugging information, because Valgrind 3.19 gives up on clang's DWARF 5.
if TEST_MEMCHECK
check_PROGRAMS += faulty-plain
endif
faulty_plain_SOURCES = programs/faulty.c
faulty_plain_LDFLAGS = $(AM_LDFLAGS) -static -Wl,-S
faulty_plain_LDADD = $(QUADPOOL_LIBS)

# make soak [SOAK_SECONDS=600] [SOAK_PLACEMENT=exact|buddy|both]; the time is for each placement.
SOAK_SECONDS = 10
SOAK_PLACEMENT = both
SOAK_SEED = 1

# Outside `make check`, nothing else would build it.
$(top_builddir)/lib/libasserting.la: FORCE
	$(AM_V_at)$(MAKE) $(AM_MAKEFLAGS) -C $(top_builddir)/lib libasserting.la
FORCE:

soak: quadpool-soak$(EXEEXT)
	./quadpool-soak$(EXEEXT) $(SOAK_SECONDS) $(SOAK_PLACEMENT) $(SOAK_SEED)

# make fuzz [FUZZ_SECONDS=600]. The library is compiled in, so that libFuzzer sees its branches.
FUZZ_SECONDS = 30
FUZZ_CC = clang
FUZZ_CFLAGS = -g -O1 -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all \
	-fno-sanitize-coverage=trace-cmp

fuzz:
	@command -v $(FUZZ_CC) >/dev/null || \
	    { echo "make fuzz needs clang with libFuzzer: install it, or set FUZZ_CC" >&2; exit 1; }
	$(FUZZ_CC) -std=c11 -pthread $(FUZZ_CFLAGS) $(DEFS) -I$(top_builddir) $(AM_CPPFLAGS) -o fuzzer \
	    -fsanitize-coverage-ignorelist=$(srcdir)/programs/fuzz.ignore \
	    -DQUADPOOL_ASSERTIONS $(srcdir)/programs/fuzz.c \
	    $(srcdir)/support/*.c $$(find $(top_srcdir)/lib -name '*.c')
	$(MKDIR_P) fuzz-corpus
	./fuzzer -max_total_time=$(FUZZ_SECONDS) -timeout=60 -len_control=0 -max_len=1024 \
	    -verbosity=0 -print_final_stats=1 fuzz-corpus

clean-local:
	rm -rf fuzzer fuzzer.dSYM fuzz-corpus plugin.so plugin.so.dSYM

.PHONY: soak fuzz
