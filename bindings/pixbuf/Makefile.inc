if HAVE_PIXBUF
pixbufloader_LTLIBRARIES = bindings/pixbuf/libpixbufloader-jscc.la
bindings_pixbuf_libpixbufloader_jscc_la_SOURCES = \
	bindings/pixbuf/loader.c \
	bindings/pixbuf/pixels.c bindings/pixbuf/pixels.h
bindings_pixbuf_libpixbufloader_jscc_la_CFLAGS = $(AM_CFLAGS) $(PIXBUF_CFLAGS)
bindings_pixbuf_libpixbufloader_jscc_la_LIBADD = $(IMAGEIO_LIBS) libjscc.la $(PIXBUF_LIBS) -lm
bindings_pixbuf_libpixbufloader_jscc_la_LDFLAGS = -module -avoid-version -shared -no-undefined \
	-export-symbols-regex '^fill_(info|vtable)$$'
pixbufdocdir = $(docdir)/pixbuf
dist_pixbufdoc_DATA = bindings/pixbuf/README.md
endif

if HAVE_THUMBNAILER
thumbnailerdir = $(datadir)/thumbnailers
thumbnailer_DATA = bindings/pixbuf/jscc.thumbnailer
endif

bindings/pixbuf/jscc.thumbnailer: $(srcdir)/bindings/pixbuf/jscc.thumbnailer.in Makefile
	$(AM_V_GEN)$(MKDIR_P) bindings/pixbuf && sed 's|@PROGRAM[@]|$(PIXBUF_THUMBNAILER)|' \
		$(srcdir)/bindings/pixbuf/jscc.thumbnailer.in >$@
CLEANFILES += bindings/pixbuf/jscc.thumbnailer

E2E_TESTS += tests/e2e/test_pixbuf.py
EXTRA_DIST += bindings/pixbuf/jscc.thumbnailer.in tests/e2e/pixbuf_load.c
