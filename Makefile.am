ACLOCAL_AMFLAGS = -I m4
SUBDIRS = lib bench man examples tests tests/macos tests/interfaces tests/released \
	tests/explore proof

include_HEADERS = include/quadpool.h
pkginclude_HEADERS = include/quadpool/resource.hpp include/quadpool/zephyr.h \
	include/quadpool/zephyr_kernel.h

pkgconfigdir = $(libdir)/pkgconfig
pkgconfig_DATA = quadpool.pc

EXTRA_DIST = .clang-format .clang-tidy LICENSE README.md doc quickstart

# These directories are ours, but may hold files that are not.
uninstall-hook:
	rmdir "$(DESTDIR)$(pkgincludedir)" "$(DESTDIR)$(pkglibdir)" "$(DESTDIR)$(pkgdatadir)" \
		2>/dev/null || :

explore explore-deep mutants:
	$(MAKE) $(AM_MAKEFLAGS) -C tests/explore $@

soak: all
	$(MAKE) $(AM_MAKEFLAGS) -C tests $@

prove:
	$(MAKE) $(AM_MAKEFLAGS) -C proof $@

.PHONY: explore explore-deep mutants soak prove
