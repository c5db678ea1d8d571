sources = \
	base/assertions.c base/assertions.h base/atomics.h base/bits.h base/compiler.h \
	base/costs.c base/costs.h base/lanes.h base/tree.c base/tree.h \
	os/barrier.c os/checker.c os/checker.h os/exit_key.c os/memory.c os/os.h os/platform.h \
	os/prelude.h os/process.c os/sync.c \
	placement/pages.c placement/pages.h placement/placement.h placement/space.c \
	placement/space.h \
	placement/exact/check.c placement/exact/check.h placement/exact/dimensions.c \
	placement/exact/dimensions.h placement/exact/exact.c placement/exact/exact.h \
	placement/exact/holes.h placement/exact/map.h placement/exact/max_tree.h \
	placement/buddy/buddy.c placement/buddy/buddy.h placement/buddy/check.c \
	placement/buddy/check.h placement/buddy/dimensions.c placement/buddy/dimensions.h \
	placement/buddy/free_list.h placement/buddy/idle.c placement/buddy/idle.h \
	placement/buddy/search.c placement/buddy/search.h \
	placement/buddy/tree.h \
	account/account.h account/charge.c account/charge.h account/room.c account/room.h \
	thread/barrier.c thread/barrier.h thread/roster.c thread/roster.h thread/seat.h \
	thread/thread.c thread/thread.h \
	wait/queue.c wait/queue.h wait/ranking.c wait/ranking.h wait/request.h wait/shortage.c \
	wait/shortage.h wait/sleeper.c wait/sleeper.h wait/stall.c wait/stall.h wait/turn.c \
	wait/turn.h wait/waiter.h wait/waitlist.h \
	cache/assign.c cache/assign.h cache/caches.h cache/classes.h cache/depot.c cache/depot.h \
	cache/fast.h cache/flush.c cache/flush.h cache/inspect.c cache/inspect.h cache/layout.c \
	cache/layout.h cache/limits.c cache/limits.h cache/lists.h cache/policy.h cache/refill.c \
	cache/refill.h cache/seat.h cache/tags.h cache/take_back.c cache/take_back.h \
	pool/alloc.c pool/alloc.h pool/block.c pool/block.h pool/busy.c pool/busy.h pool/cordon.c \
	pool/cordon.h pool/family.c pool/family.h pool/owners.h pool/pool.h pool/reclaim.c \
	pool/reclaim.h pool/stepwise.c pool/stepwise.h pool/trim.c pool/trim.h pool/wait.c \
	pool/wait.h pool/walk.h \
	request/resize.c request/resize.h request/set.c request/set.h request/ticket.c \
	request/ticket.h \
	inspect/audit.c inspect/audit.h inspect/check.c inspect/check.h inspect/holdings.c \
	inspect/holdings.h inspect/name.c inspect/name.h inspect/report.c inspect/report.h \
	inspect/stats.c inspect/stats.h inspect/survey.c inspect/survey.h \
	tenant/limit.c tenant/limit.h tenant/subpool.c tenant/subpool.h \
	process/exit.c process/exit.h process/fork.c process/fork.h process/gate.c process/gate.h \
	process/pools.c process/pools.h \
	api/alloc.c api/cached.c api/cached.h api/calloc.c api/create.c api/errors.c api/errors.h \
	api/free.c api/inspect.c api/layout.c api/layout.h api/limits.c api/locked.h api/many.c \
	api/owners.c api/realloc.c api/request.c api/request.h api/shutdown.c api/subpool.c \
	api/subpool.h api/tickets.c

AM_CPPFLAGS = -I$(top_srcdir)/include -I$(srcdir)
# The static library is position-independent too, so that a plug-in can hold it.
AM_CFLAGS = $(BASE_CFLAGS) -fvisibility=hidden -prefer-pic
EXTRA_DIST = layers.txt

lib_LTLIBRARIES = libquadpool.la
libquadpool_la_SOURCES = $(sources)
# current:revision:age, which follows the interface and not the package's version.
libquadpool_la_LDFLAGS = -version-info 1:0:1 -no-undefined $(NODELETE_LDFLAGS)
libquadpool_la_LIBADD = $(PTHREAD_LIBS)

# The same with assertions, for the tests. It is never installed.
check_LTLIBRARIES = libasserting.la
libasserting_la_SOURCES = $(sources)
libasserting_la_CPPFLAGS = $(AM_CPPFLAGS) -DQUADPOOL_ASSERTIONS
libasserting_la_LDFLAGS = -static
