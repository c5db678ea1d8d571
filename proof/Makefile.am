EXTRA_DIST = README.md call_contracts.h division.gen lemmas.h list_contracts.h mutants.sh \
	mutants.txt probes.h proof.c prove.sh step_contracts.h

# PARTS may name some of the parts that prove.sh lists.
prove:
	$(SHELL) $(srcdir)/prove.sh $(top_srcdir) $(PARTS)

# ONLY may be a pattern of names.
proof-mutants:
	$(SHELL) $(srcdir)/mutants.sh $(top_srcdir) '$(ONLY)'

clean-local:
	rm -rf wp mutant

.PHONY: prove proof-mutants
