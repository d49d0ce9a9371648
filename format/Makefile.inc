include_HEADERS += format/jscc.h

noinst_LTLIBRARIES += format/libformat.la
format_libformat_la_CFLAGS = $(AM_CFLAGS) $(XML_CFLAGS)
format_libformat_la_SOURCES =
