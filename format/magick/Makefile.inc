if HAVE_MAGICK
noinst_LTLIBRARIES += format/magick/libmagick.la
format_magick_libmagick_la_CFLAGS = $(AM_CFLAGS) $(MAGICK_CFLAGS)
format_magick_libmagick_la_SOURCES = format/magick/convert.h
endif
