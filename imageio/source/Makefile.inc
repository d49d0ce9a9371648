# What the utility, its modules and the coder know about pictures in other types of file. They see
# only the public functions of libjscc, so this has its own copy of the few tools that it shares.
noinst_LTLIBRARIES += imageio/source/libsource.la
imageio_source_libsource_la_SOURCES = \
	imageio/source/colour.c imageio/source/colour.h \
	imageio/source/export.c \
	imageio/source/form.c imageio/source/form.h \
	imageio/source/import.c \
	imageio/source/losses.c imageio/source/losses.h \
	imageio/source/mapping.c imageio/source/mapping.h \
	imageio/source/metadata.c imageio/source/metadata.h \
	imageio/source/range.c imageio/source/range.h \
	imageio/source/raster.c imageio/source/raster.h \
	imageio/source/samples.h imageio/source/source.h \
	imageio/source/survey.c imageio/source/survey.h \
	imageio/source/traits.c imageio/source/traits.h \
	imageio/source/upright.c imageio/source/upright.h

noinst_LTLIBRARIES += imageio/source/libtools.la
imageio_source_libtools_la_CPPFLAGS = $(AM_CPPFLAGS)
imageio_source_libtools_la_SOURCES = codec/base/arithmetic.c codec/base/memory.c \
	codec/base/system/pages.c \
	format/base/buffer.c format/base/number.c format/picture/exceptions.c

SOURCE_LIBS = imageio/source/libsource.la imageio/source/libtools.la tools/system/libfiles.la
