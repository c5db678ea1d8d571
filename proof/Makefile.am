EXTRA_DIST = README.md division.gen mutants.sh passed.txt probes.h prove.sh wp.sh \
	buddy exact max_tree pool

# PARTS may name some proofs, or parts of them.
prove:
	$(SHELL) $(srcdir)/prove.sh $(top_srcdir) $(PARTS)

prove-changed:
	ONLY_CHANGED=1 $(SHELL) $(srcdir)/prove.sh $(top_srcdir) $(PARTS)

proof-record:
	rm -f wp/*/*/passed
	ONLY_CHANGED=1 $(SHELL) $(srcdir)/prove.sh $(top_srcdir)
	cat wp/*/*/passed | LC_ALL=C sort -s -k 2,2 >$(srcdir)/passed.txt

# ONLY may be a pattern of names.
proof-mutants:
	$(SHELL) $(srcdir)/mutants.sh $(top_srcdir) '$(ONLY)'

clean-local:
	rm -rf wp mutant all-mutants.txt

.PHONY: prove prove-changed proof-record proof-mutants
