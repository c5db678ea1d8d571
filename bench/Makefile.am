AM_CPPFLAGS = -I$(top_srcdir)/include -DPKGDATADIR='"$(pkgdatadir)"' -DPKGLIBDIR='"$(pkglibdir)"'
AM_CFLAGS = $(BASE_CFLAGS)

bin_PROGRAMS = quadpool-bench
dist_pkgdata_DATA = sqlite.trace
dist_man_MANS = quadpool-bench.1

# layers.txt says which folder may use which.
support = support/fail.c support/fail.h support/histogram.c support/histogram.h support/os.c \
	support/os.h support/output.c support/output.h support/random.h support/statistics.c \
	support/statistics.h support/text.c support/text.h support/threads.c support/threads.h
census = preload/census.c preload/census.h
trace = trace/idmap.c trace/idmap.h trace/lines.c trace/lines.h trace/player.c trace/player.h \
	trace/relay.c trace/relay.h trace/trace.c trace/trace.h trace/transcribe.c \
	trace/transcribe.h trace/turns.c trace/turns.h
report = report/print.h report/print_data.c report/print_tables.c report/report.c \
	report/report.h
job = job/allocator.c job/allocator.h job/job.c job/job.h job/sizes.c job/sizes.h
workloads = workloads/budget.c workloads/budget.h workloads/churn.c workloads/cliffs.c \
	workloads/crew.c workloads/crew.h workloads/handoff.c workloads/heap.c workloads/heap.h \
	workloads/measure.c workloads/measure.h workloads/peer.c workloads/peer.h \
	workloads/replay.c workloads/tenants.c workloads/tenants.h \
	workloads/tickets.c workloads/waiting.c workloads/waiting.h \
	workloads/workloads.h
run = run/geometry.c run/geometry.h run/launch.c run/launch.h run/options.h run/plan.c \
	run/plan.h run/replays.c run/replays.h run/rows.c run/rows.h run/search.c run/search.h
pictures = pictures/chart.c pictures/chart.h pictures/map.c pictures/map.h pictures/plot.c \
	pictures/plot.h pictures/svg.c pictures/svg.h
cli = cli/catalog.c cli/catalog.h cli/help.c cli/help.h cli/parse.c cli/parse.h cli/values.c \
	cli/values.h
commands = commands/advice.c commands/advice.h commands/cliffs.c commands/commands.h \
	commands/companion.c commands/companion.h commands/contention.c commands/fragmentation.c \
	commands/main.c commands/overview.c commands/program.c commands/program.h \
	commands/record.c commands/replay.c commands/run.c commands/size.c commands/summary.c \
	commands/summary.h commands/tenants.c \
	commands/throughput.c $(digest)
digest = commands/comparison.c commands/conclusions.c commands/digest.h commands/figures.c

quadpool_bench_SOURCES = $(support) $(census) $(trace) $(report) $(job) $(workloads) $(run) \
	$(pictures) $(cli) $(commands)
quadpool_bench_LDADD = $(top_builddir)/lib/libquadpool.la $(PTHREAD_LIBS) $(BENCH_LIBS)

if BUILD_RECORDER
pkglib_LTLIBRARIES = libquadpool-recorder.la libquadpool-runner.la
endif
preload = $(census) preload/os.c preload/os.h preload/os_exec.c preload/os_malloc.h \
	preload/os_replace.h preload/session.c preload/session.h
# No -module: macOS interposes only from a true dynamic library.
preload_ldflags = -avoid-version -shared -shrext .so

libquadpool_recorder_la_SOURCES = $(preload) preload/recorder.c preload/journal.c \
	preload/journal.h preload/log.h
libquadpool_recorder_la_CFLAGS = $(AM_CFLAGS) -fno-builtin
libquadpool_recorder_la_LDFLAGS = $(preload_ldflags)
libquadpool_recorder_la_LIBADD = $(PTHREAD_LIBS) $(DL_LIBS)

libquadpool_runner_la_SOURCES = $(preload) preload/runner.c preload/heap.c preload/heap.h \
	preload/os_runner.c preload/tally.h
libquadpool_runner_la_CFLAGS = $(AM_CFLAGS) -fno-builtin
libquadpool_runner_la_LDFLAGS = $(preload_ldflags)
libquadpool_runner_la_LIBADD = $(top_builddir)/lib/libquadpool.la $(PTHREAD_LIBS) $(DL_LIBS)

test_scripts = tests/options.sh tests/syntax.sh tests/reader.sh tests/sizing.sh \
	tests/timing.sh tests/overview.sh tests/record.sh tests/broken.sh tests/peers.sh \
	tests/budget.sh tests/passes.sh tests/tickets.sh tests/names.sh \
	tests/threads.sh tests/processes.sh tests/other_user.sh tests/run.sh tests/advice.sh \
	tests/run_bash.sh tests/run_sort.sh tests/run_sqlite.sh tests/run_python.sh
TESTS = tests/histogram_test tests/geometry_test $(test_scripts)
AM_TESTS_ENVIRONMENT = export BUILD_FLAGS='$(CC) $(CFLAGS) $(LDFLAGS)';
EXTRA_DIST = layers.txt $(test_scripts) tests/common.sh tests/fuzz_trace.c \
	tests/format-1.trace

check_PROGRAMS = tests/histogram_test tests/geometry_test tests/subject
tests_histogram_test_SOURCES = tests/histogram_test.c support/histogram.c support/fail.c \
	support/text.c
tests_histogram_test_LDADD = $(BENCH_LIBS)
tests_geometry_test_SOURCES = tests/geometry_test.c run/geometry.c support/fail.c support/text.c
tests_geometry_test_LDADD = $(BENCH_LIBS)
tests_subject_SOURCES = tests/subject.c tests/os.h
tests_subject_CFLAGS = $(AM_CFLAGS) -fno-builtin
tests_subject_LDADD = $(PTHREAD_LIBS)

TESTS += tests/digest_test
check_PROGRAMS += tests/digest_test
tests_digest_test_SOURCES = tests/digest_test.c $(digest) report/report.c support/fail.c \
	support/statistics.c support/text.c
tests_digest_test_LDADD = $(BENCH_LIBS)

if BUILD_RECORDER
check_LTLIBRARIES = tests/libfailing-check.la tests/libown-malloc.la tests/libno-malloc.la \
	tests/libpassed-malloc.la tests/liblate-refusal.la tests/libearly-handlers.la
endif
# Without -rpath, libtool makes no shared library of one that is not installed.
mock_ldflags = -avoid-version -shared -rpath $(pkglibdir)
tests_libfailing_check_la_SOURCES = tests/failing_check.c
tests_libfailing_check_la_LDFLAGS = $(mock_ldflags)
tests_libown_malloc_la_SOURCES = tests/own_malloc.c
tests_libown_malloc_la_LDFLAGS = $(mock_ldflags)
tests_libno_malloc_la_SOURCES = tests/no_malloc.c
tests_libno_malloc_la_LDFLAGS = $(mock_ldflags)
tests_libpassed_malloc_la_SOURCES = tests/passed_malloc.c
tests_libpassed_malloc_la_LDFLAGS = $(mock_ldflags)
tests_libpassed_malloc_la_LIBADD = $(DL_LIBS)
tests_liblate_refusal_la_SOURCES = tests/late_refusal.c
tests_liblate_refusal_la_LDFLAGS = $(mock_ldflags)
tests_liblate_refusal_la_LIBADD = $(DL_LIBS)
tests_libearly_handlers_la_SOURCES = tests/early_handlers.c
tests_libearly_handlers_la_LDFLAGS = $(mock_ldflags)
tests_libearly_handlers_la_LIBADD = $(PTHREAD_LIBS)

FUZZ_CC = clang
FUZZ_SECONDS = 30
trace_reader = trace/trace.c trace/lines.c trace/idmap.c trace/turns.c support/text.c support/fail.c

fuzz:
	cd $(srcdir) && $(FUZZ_CC) -g -O1 -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all \
		-I. -I'$(abs_top_builddir)' -o '$(abs_builddir)/fuzz-trace' tests/fuzz_trace.c \
		$(trace_reader) -lm
	$(MKDIR_P) fuzz-corpus
	head -n 200 $(srcdir)/sqlite.trace >fuzz-corpus/seed
	./fuzz-trace -max_total_time=$(FUZZ_SECONDS) -max_len=20000 fuzz-corpus

clean-local:
	rm -rf fuzz-trace fuzz-corpus

.PHONY: fuzz
