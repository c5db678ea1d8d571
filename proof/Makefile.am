EXTRA_DIST = README.md division.gen mutants.sh probes.h prove.sh wp.sh buddy

# PARTS may name some proofs, or parts of them.
prove:
	$(SHELL) $(srcdir)/prove.sh $(top_srcdir) $(PARTS)

# ONLY may be a pattern of names.
proof-mutants:
	$(SHELL) $(srcdir)/mutants.sh $(top_srcdir) '$(ONLY)'

clean-local:
	rm -rf wp mutant all-mutants.txt

.PHONY: prove proof-mutants
