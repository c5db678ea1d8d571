EXTRA_DIST = README.md build-library.sh explore.test mutants.sh mutants.txt

if EXPLORER
# The library's static variables are part of every state, so its roster has to be short.
EXPLORED_CPPFLAGS = -I$(srcdir)/shim -I$(top_srcdir)/include -DMOST_THREADS=5
AM_CPPFLAGS = $(EXPLORED_CPPFLAGS) -I$(top_srcdir)/lib
# A fortified longjmp refuses to leave a fiber.
AM_CFLAGS = $(BASE_CFLAGS) -U_FORTIFY_SOURCE

TESTS = explore.test
check_PROGRAMS = explorer
explorer_SOURCES = \
	main.c scenario.h scenarios.c \
	search.c search.h visited.c visited.h sharing.c sharing.h schedule.c schedule.h \
	scheduler.c scheduler.h store_buffer.c store_buffer.h stale.c stale.h world.c world.h \
	thread.c thread.h fiber.c fiber.h reclaimer.c reclaimer.h system.c shim/stdatomic.h \
	ledger.c ledger.h budget.c budget.h turns.c turns.h \
	invariants.c invariants.h coverage.c coverage.h unit_set.h \
	view.c view.h view_buddy.c view_caches.c view_exact.c view_queue.c \
	report.c report.h
explorer_LDADD = library.a

EXPLORE_ENVIRONMENT = OBJCOPY='$(OBJCOPY)' \
	EXPLORE_COMPILE='$(CC) -I$(top_builddir) $(EXPLORED_CPPFLAGS) \
	-DQUADPOOL_ASSERTIONS $(CPPFLAGS) $(BASE_CFLAGS) $(CFLAGS) $(EXPLORED_CFLAGS)'

library.a: $(top_srcdir)/lib/*/*.[ch] $(top_srcdir)/lib/*/*/*.[ch] \
	$(top_srcdir)/include/quadpool.h shim/stdatomic.h build-library.sh
	$(AM_V_GEN)rm -rf $@ library && $(EXPLORE_ENVIRONMENT) \
	    $(SHELL) $(srcdir)/build-library.sh library $(top_srcdir)/lib
	$(AM_V_at)$(AR) cr $@ library/*.o && $(RANLIB) $@

explore: explorer$(EXEEXT)
	./explorer

explore-deep: explorer$(EXEEXT)
	./explorer --deep

mutants: explorer$(EXEEXT)
	$(AM_V_at)$(EXPLORE_ENVIRONMENT) EXPLORE_LINK='$(CC) $(CFLAGS) $(LDFLAGS) $(explorer_OBJECTS)' \
	    $(SHELL) $(srcdir)/mutants.sh $(top_srcdir)/lib '$(ONLY)'

clean-local:
	rm -rf library library.a mutant
else
explore explore-deep mutants:
	@echo "The explorer is not built: $(EXPLORER_OBSTACLE)." >&2; exit 1
endif

.PHONY: explore explore-deep mutants
