if HAVE_MAGICK
noinst_LTLIBRARIES += format/magick/libmagick.la
format_magick_libmagick_la_CFLAGS = $(AM_CFLAGS) $(MAGICK_CFLAGS)
format_magick_libmagick_la_SOURCES = \
	format/magick/channels.h \
	format/magick/convert.h \
	format/magick/export.c \
	format/magick/failure.c \
	format/magick/failure.h \
	format/magick/import.c \
	format/magick/metadata.c \
	format/magick/metadata.h \
	format/magick/origin.c \
	format/magick/stored.c \
	format/magick/stored.h \
	format/magick/versions.h
endif
