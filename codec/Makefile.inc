noinst_LTLIBRARIES += codec/libcodec.la
codec_libcodec_la_SOURCES = \
	codec/base/crc.c \
	codec/base/crc.h \
	codec/base/error.c \
	codec/base/error.h \
	codec/base/maths.c \
	codec/base/maths.h \
	codec/base/memory.c \
	codec/base/memory.h \
	codec/base/random.h \
	codec/block.h \
	codec/channel.c \
	codec/channel.h \
	codec/codec.h \
	codec/header.h
