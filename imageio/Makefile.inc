# Picture files, for the utility, the coder and the bindings. It sees only the public functions of
# libjscc, so it has its own copy of the few tools that it shares with the library.

noinst_LTLIBRARIES += imageio/libimageio.la imageio/libshared.la
IMAGEIO_LIBS = imageio/libimageio.la imageio/libshared.la

imageio_libimageio_la_SOURCES = \
	imageio/fits.c \
	imageio/format.h \
	imageio/png/scanlines.c imageio/png/scanlines.h \
	imageio/pnm/pnm.h \
	imageio/pnm/read.c \
	imageio/pnm/write.c \
	imageio/reshape.c imageio/reshape.h \
	imageio/source/colour.c imageio/source/colour.h \
	imageio/source/export.c \
	imageio/source/form.c imageio/source/form.h \
	imageio/source/import.c \
	imageio/source/losses.c imageio/source/losses.h \
	imageio/source/mapping.c imageio/source/mapping.h \
	imageio/source/metadata.c imageio/source/metadata.h \
	imageio/source/provenance.c imageio/source/provenance.h \
	imageio/source/raster.c imageio/source/raster.h \
	imageio/source/samples.h \
	imageio/source/source.h \
	imageio/source/traits.c imageio/source/traits.h

imageio_libshared_la_CPPFLAGS = $(AM_CPPFLAGS)
imageio_libshared_la_SOURCES = codec/base/arithmetic.c codec/base/memory.c \
	codec/base/system/pages.c format/base/buffer.c format/base/number.c format/base/text.c \
	codec/base/error.c format/picture/exceptions.c format/picture/roles.c \
	format/base/foreign.c format/base/tiff_directory.c radio/link/wav.c

TIFF_MODULE_SOURCES = \
	imageio/tiff/form.c \
	imageio/tiff/geotiff.c \
	imageio/tiff/metadata.c \
	imageio/tiff/raster.c \
	imageio/tiff/read.c \
	imageio/tiff/stream.c \
	imageio/tiff/tiff.h \
	imageio/tiff/write.c
PNG_MODULE_SOURCES = imageio/png/metadata.c imageio/png/png.h imageio/png/read.c imageio/png/write.c

# What only the utility links. On Windows that is every format, since the program is one file.
noinst_LTLIBRARIES += imageio/liblinked.la
imageio_liblinked_la_SOURCES = imageio/camera.c
imageio_liblinked_la_CPPFLAGS = $(AM_CPPFLAGS) $(TIFF_CFLAGS) $(PNG_CFLAGS)
imageio_liblinked_la_LIBADD = format/libcamera.la $(ZLIB_LIBS)
if HAVE_PLAIN_PNG
imageio_liblinked_la_SOURCES += imageio/png/plain.c
endif

# Elsewhere the formats that need a library are modules. They are built beside libjscc, which is
# where the utility looks for them.
picturemoduledir = $(pkglibdir)
picturemodule_LTLIBRARIES =
# Installing relinks them against the installed library. The variable keeps automake's own rule.
install_picture_modules = install-picturemoduleLTLIBRARIES
$(install_picture_modules): install-libLTLIBRARIES
MODULE_LDFLAGS = -module -avoid-version -shared -export-symbols-regex \
	'^(imageio_(tiff|png|magick)|sound_sndfile)$$'

if HAVE_TIFF
if WINDOWS
imageio_liblinked_la_SOURCES += $(TIFF_MODULE_SOURCES)
imageio_liblinked_la_LIBADD += $(TIFF_LIBS)
else
picturemodule_LTLIBRARIES += picture-tiff.la
picture_tiff_la_SOURCES = $(TIFF_MODULE_SOURCES)
picture_tiff_la_CPPFLAGS = $(AM_CPPFLAGS) $(TIFF_CFLAGS)
picture_tiff_la_LDFLAGS = $(MODULE_LDFLAGS)
picture_tiff_la_LIBADD = $(IMAGEIO_LIBS) libjscc.la $(TIFF_LIBS) -lm
endif
endif

if HAVE_PNG
if WINDOWS
imageio_liblinked_la_SOURCES += $(PNG_MODULE_SOURCES)
imageio_liblinked_la_LIBADD += $(PNG_LIBS)
else
picturemodule_LTLIBRARIES += picture-png.la
picture_png_la_SOURCES = $(PNG_MODULE_SOURCES)
picture_png_la_CPPFLAGS = $(AM_CPPFLAGS) $(PNG_CFLAGS)
picture_png_la_LDFLAGS = $(MODULE_LDFLAGS)
picture_png_la_LIBADD = $(IMAGEIO_LIBS) libjscc.la $(PNG_LIBS) -lm
endif
endif

if HAVE_MAGICK
noinst_LTLIBRARIES += imageio/libmagick.la
imageio_libmagick_la_CFLAGS = $(AM_CFLAGS) $(MAGICK_CFLAGS)
imageio_libmagick_la_SOURCES = \
	imageio/magick/convert.h \
	imageio/magick/export.c \
	imageio/magick/import.c \
	imageio/magick/metadata.c \
	imageio/magick/origin.c \
	imageio/magick/versions.h

picturemodule_LTLIBRARIES += picture-magick.la
picture_magick_la_SOURCES = imageio/magick/module.c
picture_magick_la_CFLAGS = $(AM_CFLAGS) $(MAGICK_CFLAGS)
picture_magick_la_LDFLAGS = $(MODULE_LDFLAGS)
picture_magick_la_LIBADD = imageio/libmagick.la $(IMAGEIO_LIBS) libjscc.la $(MAGICK_LIBS) -lm
endif
