include_HEADERS += format/jscc.h format/jscc-status.h

noinst_LTLIBRARIES += format/libformat.la
format_libformat_la_CFLAGS = $(AM_CFLAGS) $(XML_CFLAGS)
format_libformat_la_SOURCES = \
	format/base/buffer.c format/base/buffer.h \
	format/base/channel_spec.c format/base/channel_spec.h \
	format/base/library.c \
	format/base/list.h \
	format/base/foreign.c format/base/foreign.h \
	format/base/number.c format/base/number.h \
	format/base/scoped.h \
	format/base/text.c format/base/text.h \
	format/base/tiff_directory.c format/base/tiff_directory.h \
	format/coding/attachment.c format/coding/attachment.h \
	format/coding/records/gaps.c format/coding/records/gaps.h \
	format/coding/records/low_bits.c format/coding/records/low_bits.h \
	format/coding/decode.c \
	format/coding/encode.c \
	format/coding/exif.c format/coding/exif.h \
	format/container/chunk.c format/container/chunk.h \
	format/container/coded_header.c format/container/coded_header.h \
	format/container/denoise.c format/container/denoise.h \
	format/container/directory.c format/container/directory.h \
	format/container/pattern.c format/container/pattern.h \
	format/container/piece.c format/container/piece.h \
	format/container/read.c \
	format/container/read_evidence.c \
	format/container/read_header.c \
	format/container/reader.h \
	format/container/records.c format/container/records.h \
	format/container/salvage.c format/container/salvage.h \
	format/container/splice.c format/container/splice.h \
	format/container/write.c \
	format/container/xml.h \
	format/container/xml_fields.c format/container/xml_fields.h \
	format/container/xml_read.c \
	format/container/xml_syntax.c format/container/xml_syntax.h \
	format/container/xml_write.c \
	format/file/cells.c format/file/cells.h \
	format/file/file.c format/file/file.h \
	format/file/history.c \
	format/file/merge.c \
	format/file/reception.c format/file/reception.h \
	format/picture/compare.c \
	format/picture/exceptions.c format/picture/exceptions.h \
	format/picture/fit.c \
	format/picture/items.h format/picture/rows.h \
	format/picture/picture.c format/picture/picture.h \
	format/picture/roles.c format/picture/roles.h \
	format/picture/turn.h \
	format/settings/option.c format/settings/option.h \
	format/settings/options.c \
	format/settings/settings.c format/settings/settings.h

# The library carries the schema, so that checking a file needs nothing installed beside it.
nodist_format_libformat_la_SOURCES = format/container/xml_schema.c
CLEANFILES += format/container/xml_schema.c
format/container/xml_schema.c: $(srcdir)/spec/jscc.xsd
	$(AM_V_GEN)$(MKDIR_P) format/container && { \
		echo '#include "format/container/xml.h"'; \
		echo 'const unsigned char xml_schema[] = {'; \
		od -An -v -tu1 $(srcdir)/spec/jscc.xsd | sed 's/[0-9][0-9]*/&,/g'; \
		echo '};'; \
		echo 'const size_t xml_schema_size = sizeof xml_schema;'; \
	} > $@.new && mv $@.new $@

noinst_LTLIBRARIES += format/libframing.la
format_libframing_la_SOURCES = \
	radio/framing/budget.c radio/framing/budget.h \
	radio/framing/caption.c radio/framing/caption.h \
	radio/framing/label.c radio/framing/label.h \
	radio/framing/layout.c radio/framing/layout.h \
	radio/framing/packet.c radio/framing/packet.h \
	radio/framing/staging.c radio/framing/staging.h \
	radio/framing/stream.c radio/framing/stream.h \
	radio/framing/units.c radio/framing/units.h \
	radio/framing/whitening.h
