# The model of macOS, and tests of what is hard there. configure puts the model under the library.
AM_CPPFLAGS = -I$(top_srcdir)/include -I$(top_srcdir)/tests -I$(top_srcdir)/lib
AM_CFLAGS = $(BASE_CFLAGS)
AM_LDFLAGS = $(NO_INSTALL_LDFLAGS)
LDADD = ../libsupport.a $(top_builddir)/lib/libasserting.la $(PTHREAD_LIBS)
EXTRA_DIST = constructors.h model.h

TESTS = $(check_PROGRAMS)
check_PROGRAMS = waits

if SHARED_LIBRARY
check_PROGRAMS += atfork_shared
endif
atfork_shared_LDADD = ../libsupport.a $(top_builddir)/lib/libquadpool.la $(PTHREAD_LIBS)

if MACOS_MODEL
check_PROGRAMS += self_test
endif
