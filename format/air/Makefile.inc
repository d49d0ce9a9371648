include_HEADERS += format/air/jscc-air.h

noinst_LTLIBRARIES += format/air/libair.la
format_air_libair_la_LIBADD =
format_air_libair_la_SOURCES = \
	format/air/receive/probe.c format/air/receive/probe.h \
	format/air/ax25.c format/air/ax25.h format/air/budget.c format/air/budget.h \
	format/air/label.c format/air/label.h format/air/layout.c format/air/layout.h \
	format/air/options.c format/air/options.h format/air/packet.c format/air/packet.h \
	format/air/receive/assemble.c format/air/receive/assemble.h format/air/receive/clock.c \
	format/air/receive/clock.h format/air/receive/deliver.c format/air/receive/diagnose.c \
	format/air/receive/diagnose.h format/air/receive/portions.c \
	format/air/receive/portions.h format/air/receive/frames.c format/air/receive/frames.h \
	format/air/receive/hex.c format/air/receive/hits.c format/air/receive/hits.h \
	format/air/receive/identify.c format/air/receive/identify.h format/air/receive/locate.c \
	format/air/receive/locate.h format/air/receive/packets.c format/air/receive/packets.h \
	format/air/receive/gain.c format/air/receive/gain.h format/air/receive/receiver.c \
	format/air/receive/receiver.h format/air/receive/search.c format/air/receive/search.h \
	format/air/receive/search_template.h format/air/receive/spans.c \
	format/air/receive/spans.h format/air/receive/store.c format/air/receive/store.h \
	format/air/receive/streams.c format/air/receive/streams.h format/air/receive/symbols.c \
	format/air/receive/symbols.h format/air/receive/tracker.c format/air/receive/tracker.h \
	format/air/receive/window.h format/air/send/payload.c format/air/send/payload.h \
	format/air/send/transmit.c format/air/send/writer.c format/air/send/writer.h \
	format/air/stream.c format/air/stream.h format/air/whitening.h

if ARCH_X86_64
noinst_LTLIBRARIES += format/air/libsearch_avx2.la format/air/libsearch_avx512.la
format_air_libair_la_LIBADD += format/air/libsearch_avx2.la format/air/libsearch_avx512.la
format_air_libsearch_avx2_la_SOURCES = format/air/receive/x86/search_avx2.c
format_air_libsearch_avx2_la_CFLAGS = $(AM_CFLAGS) $(AVX2_CFLAGS)
format_air_libsearch_avx512_la_SOURCES = format/air/receive/x86/search_avx512.c
format_air_libsearch_avx512_la_CFLAGS = $(AM_CFLAGS) $(AVX512_CFLAGS)
endif

if ARCH_AARCH64
format_air_libair_la_SOURCES += format/air/receive/arm/search_neon.c
endif
