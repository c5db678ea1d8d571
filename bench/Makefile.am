AM_CPPFLAGS = -I$(top_srcdir)/include -DPKGDATADIR='"$(pkgdatadir)"' -DPKGLIBDIR='"$(pkglibdir)"'
AM_CFLAGS = $(BASE_CFLAGS)

bin_PROGRAMS = quadpool-bench
dist_pkgdata_DATA = sqlite.trace
dist_man_MANS = quadpool-bench.1

command_line = main.c options.c options.h option_values.c option_values.h help.c help.h \
	allocator.c allocator.h
commands = commands.h overview.c throughput.c contention.c fragmentation.c cliffs.c replay.c \
	size.c record.c
trace_reader = trace.c lines.c idmap.c text.c fail.c
traces = $(trace_reader) trace.h lines.h idmap.h text.h fail.h random.h \
	player.c player.h transcribe.c transcribe.h
planning = rows.c rows.h plan.c plan.h geometry.c geometry.h launch.c launch.h job.c job.h
measuring = measure.c measure.h crew.c crew.h heap.c heap.h budget.c budget.h workloads.h \
	work_churn.c work_cliffs.c work_handoff.c work_replay.c work_waiting.c
results = report.c report.h print.h print_data.c print_tables.c summary.c summary.h \
	plot.c plot.h chart.c chart.h map.c map.h svg.c svg.h output.c output.h
support = os.c os.h companion.c companion.h threads.c threads.h sizes.c sizes.h \
	histogram.c histogram.h statistics.c statistics.h

quadpool_bench_SOURCES = $(command_line) $(commands) $(traces) $(planning) $(measuring) \
	$(results) $(support)
quadpool_bench_LDADD = $(top_builddir)/lib/libquadpool.la $(PTHREAD_LIBS) $(BENCH_LIBS)

if BUILD_RECORDER
pkglib_LTLIBRARIES = libquadpool-recorder.la
endif
libquadpool_recorder_la_SOURCES = recorder/recorder.c recorder/journal.c recorder/journal.h \
	recorder/log.h recorder/os.h
libquadpool_recorder_la_CFLAGS = $(AM_CFLAGS) -fno-builtin
# No -module: macOS interposes only from a true dynamic library.
libquadpool_recorder_la_LDFLAGS = -avoid-version -shared -shrext .so
libquadpool_recorder_la_LIBADD = $(PTHREAD_LIBS) $(DL_LIBS)

test_scripts = tests/options.sh tests/reader.sh tests/sizing.sh tests/timing.sh \
	tests/overview.sh tests/record.sh tests/broken.sh
TESTS = tests/histogram_test $(test_scripts)
AM_TESTS_ENVIRONMENT = export BUILD_FLAGS='$(CC) $(CFLAGS) $(LDFLAGS)';
EXTRA_DIST = $(test_scripts) tests/common.sh tests/fuzz_trace.c

check_PROGRAMS = tests/histogram_test tests/subject
tests_histogram_test_SOURCES = tests/histogram_test.c histogram.c fail.c
tests_histogram_test_LDADD = $(BENCH_LIBS)
tests_subject_CFLAGS = $(AM_CFLAGS) -fno-builtin
tests_subject_LDADD = $(PTHREAD_LIBS)

if BUILD_RECORDER
check_LTLIBRARIES = tests/libfailing-check.la
endif
tests_libfailing_check_la_SOURCES = tests/failing_check.c
# Without -rpath, libtool makes no shared library of one that is not installed.
tests_libfailing_check_la_LDFLAGS = -avoid-version -shared -rpath $(pkglibdir)

FUZZ_CC = clang
FUZZ_SECONDS = 30

fuzz:
	cd $(srcdir) && $(FUZZ_CC) -g -O1 -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all \
		-I'$(abs_top_builddir)' -o '$(abs_builddir)/fuzz-trace' tests/fuzz_trace.c \
		$(trace_reader) -lm
	$(MKDIR_P) fuzz-corpus
	head -n 200 $(srcdir)/sqlite.trace >fuzz-corpus/seed
	./fuzz-trace -max_total_time=$(FUZZ_SECONDS) -max_len=20000 fuzz-corpus

clean-local:
	rm -rf fuzz-trace fuzz-corpus

.PHONY: fuzz
