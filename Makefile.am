ACLOCAL_AMFLAGS = -I m4
SUBDIRS = lib bench man examples tests tests/macos tests/interfaces tests/released \
	tests/explore proof

include_HEADERS = include/quadpool.h
pkginclude_HEADERS = include/quadpool/resource.hpp include/quadpool/zephyr.h \
	include/quadpool/zephyr_kernel.h

pkgconfigdir = $(libdir)/pkgconfig
pkgconfig_DATA = quadpool.pc

cmakedir = $(libdir)/cmake/quadpool
cmake_DATA = cmake/quadpool-config-version.cmake
cmake_config = $(DESTDIR)$(cmakedir)/quadpool-config.cmake

EXTRA_DIST = .clang-format .clang-tidy CMakeLists.txt LICENSE README.md doc quickstart \
	build-aux/amalgamate build-aux/mutants.sh build-aux/sum-up-tests cmake/quadpool-config.cmake.in

# So that make writes it again when configure has run again.
noinst_DATA = unbuilt-tests

# Written only now, because `make install` may be given other directories than configure was.
# Libtool's file has the names of the libraries, and leaves empty that of one that was not built.
install-data-local:
	$(MKDIR_P) "$(DESTDIR)$(cmakedir)"
	rm -f "$(cmake_config)"
	. ./lib/libquadpool.la && $(SED) -e 's|%libdir%|$(libdir)|' -e 's|%includedir%|$(includedir)|' \
		-e "s|%shared%|$$dlname|" -e "s|%static%|$$old_library|" \
		$(srcdir)/cmake/quadpool-config.cmake.in >"$(cmake_config)"
	chmod 644 "$(cmake_config)"

uninstall-local:
	rm -f "$(cmake_config)"

# These directories are ours, but may hold files that are not.
uninstall-hook:
	rmdir "$(DESTDIR)$(pkgincludedir)" "$(DESTDIR)$(pkglibdir)" "$(DESTDIR)$(pkgdatadir)" \
		"$(DESTDIR)$(cmakedir)" 2>/dev/null || :

amalgamation:
	$(AM_V_GEN)$(SHELL) $(srcdir)/build-aux/amalgamate $@

clean-local:
	rm -rf amalgamation

explore explore-deep mutants:
	$(MAKE) $(AM_MAKEFLAGS) -C tests/explore $@

soak: all
	$(MAKE) $(AM_MAKEFLAGS) -C tests $@

prove prove-changed proof-record proof-mutants:
	$(MAKE) $(AM_MAKEFLAGS) -C proof $@

.PHONY: amalgamation explore explore-deep mutants soak prove prove-changed proof-record \
	proof-mutants
