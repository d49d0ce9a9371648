if HAVE_MAGICK
magickcoder_LTLIBRARIES = magick-coder/jscc.la
magick_coder_jscc_la_SOURCES = \
	magick-coder/coder.h \
	magick-coder/luggage.c \
	magick-coder/job.c \
	magick-coder/properties.c \
	magick-coder/read.c \
	magick-coder/register.c \
	magick-coder/write.c
magick_coder_jscc_la_CFLAGS = $(AM_CFLAGS) $(MAGICK_CFLAGS)
magick_coder_jscc_la_LIBADD = imageio/libmagick.la $(IMAGEIO_LIBS) tools/system/libfiles.la \
	libjscc.la $(MAGICK_LIBS) -lm
magick_coder_jscc_la_LDFLAGS = -module -avoid-version -shared -export-symbols-regex 'JSCCImage$$'
if HAVE_GNU_LD
# ImageMagick unloads its modules at exit, when libxml2 must not go away under it.
magick_coder_jscc_la_LDFLAGS += -Wl,-z,nodelete
endif
endif

if HAVE_MAGIC_XML
install-data-local:
	$(SHELL) $(srcdir)/magick-coder/magic-entry add "$(DESTDIR)$(magickconfigdir)"
uninstall-local:
	$(SHELL) $(srcdir)/magick-coder/magic-entry remove "$(DESTDIR)$(magickconfigdir)"
endif

EXTRA_DIST += magick-coder/magic-entry magick-coder/magic.xml
