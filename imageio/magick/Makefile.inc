if HAVE_MAGICK
noinst_LTLIBRARIES += imageio/magick/libmagick.la
imageio_magick_libmagick_la_CFLAGS = $(AM_CFLAGS) $(MAGICK_CFLAGS)
imageio_magick_libmagick_la_SOURCES = \
	imageio/magick/channels.h \
	imageio/magick/convert.h \
	imageio/magick/export.c \
	imageio/magick/failure.c \
	imageio/magick/failure.h \
	imageio/magick/import.c \
	imageio/magick/metadata.c \
	imageio/magick/metadata.h \
	imageio/magick/origin.c \
	imageio/magick/stored.c \
	imageio/magick/stored.h \
	imageio/magick/versions.h
endif
