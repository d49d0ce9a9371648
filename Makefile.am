# One Makefile for the whole tree: each folder adds to the variables below in its Makefile.inc.

ACLOCAL_AMFLAGS = -I m4

AM_CPPFLAGS = -include config.h -D_DEFAULT_SOURCE \
	-I$(top_srcdir) -I$(top_srcdir)/format
BASE_CFLAGS = -std=c11 -pthread $(SYSTEM_CFLAGS) $(FLOAT_CFLAGS)
AM_CFLAGS = $(BASE_CFLAGS) $(WARNING_CFLAGS)
TEST_CFLAGS = $(BASE_CFLAGS) -Wall -Wextra $(CMOCKA_CFLAGS)
# For tests of what libjscc.la does not export.
INTERNAL_LIBS = libinternal.la $(XML_LIBS) -lm

bin_PROGRAMS =
noinst_PROGRAMS =
check_PROGRAMS =
EXTRA_PROGRAMS =
noinst_LTLIBRARIES =
check_LTLIBRARIES =
include_HEADERS =
dist_man_MANS =
dist_pkgdata_DATA =
dist_doc_DATA = NEWS
BUILT_SOURCES =
CLEANFILES =
TESTS =
# pytest files.
E2E_TESTS =
# Those of either kind that `make check-threads` runs.
THREAD_TESTS =
EXTRA_DIST = CONTRIBUTING.md README.md LICENSE quickstart .ci .clang-format .clang-tidy .flake8

# One archive, since a static link would otherwise depend on the order of its parts.
noinst_LTLIBRARIES += libinternal.la
libinternal_la_SOURCES =
libinternal_la_LIBADD = format/libformat.la radio/libair.la format/libframing.la codec/libcodec.la

lib_LTLIBRARIES = libjscc.la
libjscc_la_SOURCES =
libjscc_la_LIBADD = $(INTERNAL_LIBS)
libjscc_la_LDFLAGS = -version-info $(LIBJSCC_VERSION) -no-undefined
if WINDOWS
# MinGW's own libraries go into the DLL, so that it needs only what Windows has.
libjscc_la_LDFLAGS += -Wc,-static
endif
if HAVE_GNU_LD
EXTRA_libjscc_la_DEPENDENCIES = packaging/libjscc.map
libjscc_la_LDFLAGS += -Wl,--version-script=$(srcdir)/packaging/libjscc.map
else
libjscc_la_LDFLAGS += -export-symbols-regex '^jscc_'
endif

include codec/Makefile.inc
include format/Makefile.inc
include radio/Makefile.inc
include radio/sender/Makefile.inc
include imageio/Makefile.inc
include tools/system/Makefile.inc
include tools/Makefile.inc
include magick-coder/Makefile.inc
include man/Makefile.inc
include docs/Makefile.inc
include spec/Makefile.inc
include packaging/Makefile.inc
include examples/Makefile.inc
include bindings/Makefile.inc
include tests/Makefile.inc
include tests/codec/Makefile.inc
include tests/format/Makefile.inc
include tests/air/Makefile.inc
include tests/modem/Makefile.inc
include tests/sender/Makefile.inc
include tests/fuzz/Makefile.inc
include tests/train/Makefile.inc
include tests/bench/Makefile.inc
include tests/reference/Makefile.inc
