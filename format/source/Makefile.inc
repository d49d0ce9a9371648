# What the utility, its modules and the coder know about pictures in other types of file. They see
# only the public functions of libjscc, so this has its own copy of the few tools that it shares.
noinst_LTLIBRARIES += format/source/libsource.la
format_source_libsource_la_SOURCES = \
	format/source/colour.c format/source/colour.h \
	format/source/export.c \
	format/source/form.c format/source/form.h \
	format/source/import.c \
	format/source/losses.c format/source/losses.h \
	format/source/mapping.c format/source/mapping.h \
	format/source/metadata.c format/source/metadata.h \
	format/source/range.c format/source/range.h \
	format/source/raster.c format/source/raster.h \
	format/source/samples.h format/source/source.h \
	format/source/survey.c format/source/survey.h \
	format/source/traits.c format/source/traits.h \
	format/source/upright.c format/source/upright.h

noinst_LTLIBRARIES += format/source/libtools.la
format_source_libtools_la_CPPFLAGS = $(AM_CPPFLAGS)
format_source_libtools_la_SOURCES = codec/base/arithmetic.c codec/base/memory.c \
	codec/base/system/pages.c \
	format/base/buffer.c format/base/number.c format/picture/exceptions.c

SOURCE_LIBS = format/source/libsource.la format/source/libtools.la format/system/libfiles.la
