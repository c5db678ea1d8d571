EXTRA_DIST = README.md call_contracts.h division.gen lemmas.h list_contracts.h proof.c prove.sh \
	step_contracts.h

# PARTS may name some of the parts that prove.sh lists.
prove:
	$(SHELL) $(srcdir)/prove.sh $(top_srcdir) $(PARTS)

clean-local:
	rm -rf wp

.PHONY: prove
