ACLOCAL_AMFLAGS = -I m4
SUBDIRS = lib bench examples tests tests/explore proof

include_HEADERS = include/quadpool.h
EXTRA_DIST = LICENSE README.md

explore explore-deep mutants:
	$(MAKE) $(AM_MAKEFLAGS) -C tests/explore $@

soak: all
	$(MAKE) $(AM_MAKEFLAGS) -C tests $@

prove:
	$(MAKE) $(AM_MAKEFLAGS) -C proof $@

.PHONY: explore explore-deep mutants soak prove
