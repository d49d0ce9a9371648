include_HEADERS += format/jscc.h

noinst_LTLIBRARIES += format/libformat.la
format_libformat_la_CFLAGS = $(AM_CFLAGS) $(XML_CFLAGS)
format_libformat_la_SOURCES = \
	format/buffer.c format/buffer.h \
	format/channel_spec.c format/channel_spec.h \
	format/compare.c \
	format/decode.c \
	format/encode.c \
	format/error.c format/error.h \
	format/file.c format/file.h \
	format/library.c \
	format/merge.c \
	format/number.c format/number.h \
	format/packet_loss.c format/packet_loss.h \
	format/picture.c format/picture.h \
	format/reception.c format/reception.h \
	format/settings.c format/settings.h \
	format/simulate.c \
	format/container/chunk.c format/container/chunk.h \
	format/container/coded_header.c format/container/coded_header.h \
	format/container/denoise.c format/container/denoise.h \
	format/container/directory.c format/container/directory.h \
	format/container/foreign.c format/container/foreign.h \
	format/container/pattern.c format/container/pattern.h \
	format/container/piece.c format/container/piece.h \
	format/container/read.c \
	format/container/read_evidence.c \
	format/container/read_header.c \
	format/container/reader.h \
	format/container/records.c format/container/records.h \
	format/container/salvage.c format/container/salvage.h \
	format/container/write.c \
	format/container/xml.h \
	format/container/xml_draft.c format/container/xml_draft.h \
	format/container/xml_fields.c format/container/xml_fields.h \
	format/container/xml_read.c \
	format/container/xml_session.c format/container/xml_session.h \
	format/container/xml_validate.c \
	format/container/xml_write.c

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
