include_HEADERS += format/air/jscc-air.h

noinst_LTLIBRARIES += format/air/libair.la
format_air_libair_la_LIBADD =
format_air_libair_la_SOURCES = \
	format/air/ax25.c format/air/ax25.h \
	format/air/file_layout.c format/air/file_layout.h \
	format/air/lead.c format/air/lead.h \
	format/air/options.c format/air/options.h \
	format/air/receive/diagnose.c format/air/receive/diagnose.h \
	format/air/receive/frames/frames.c format/air/receive/frames/frames.h \
	format/air/receive/frames/page.c format/air/receive/frames/page.h \
	format/air/receive/frames/text.c format/air/receive/frames/text.h \
	format/air/receive/packets/family.c format/air/receive/packets/family.h \
	format/air/receive/packets/locate.c format/air/receive/packets/locate.h \
	format/air/receive/packets/packets.c format/air/receive/packets/packets.h \
	format/air/receive/pictures/assemble.c format/air/receive/pictures/assemble.h \
	format/air/receive/pictures/deliver.c format/air/receive/pictures/deliver.h \
	format/air/receive/pictures/identify.c format/air/receive/pictures/identify.h \
	format/air/receive/pictures/portions.c format/air/receive/pictures/portions.h \
	format/air/receive/pictures/scraps.c format/air/receive/pictures/scraps.h \
	format/air/receive/pictures/solve.c format/air/receive/pictures/solve.h \
	format/air/receive/pictures/spans.c format/air/receive/pictures/spans.h \
	format/air/receive/pictures/weigh.c format/air/receive/pictures/weigh.h \
	format/air/receive/readings.c format/air/receive/readings.h \
	format/air/receive/receiver.c \
	format/air/receive/regroup.c format/air/receive/regroup.h \
	format/air/receive/state/orphans.c format/air/receive/state/orphans.h \
	format/air/receive/state/store.c format/air/receive/state/store.h \
	format/air/receive/state/window.h \
	format/air/receive/streams/clock.c format/air/receive/streams/clock.h \
	format/air/receive/streams/gain.c format/air/receive/streams/gain.h \
	format/air/receive/streams/hits.c format/air/receive/streams/hits.h \
	format/air/receive/streams/lock.c format/air/receive/streams/lock.h \
	format/air/receive/streams/path.c format/air/receive/streams/path.h \
	format/air/receive/streams/probe.c format/air/receive/streams/probe.h \
	format/air/receive/streams/search.c format/air/receive/streams/search.h \
	format/air/receive/streams/search_template.h \
	format/air/receive/streams/streams.c format/air/receive/streams/streams.h \
	format/air/receive/streams/tracker.c format/air/receive/streams/tracker.h \
	format/air/receive/symbols/level.c format/air/receive/symbols/level.h \
	format/air/receive/symbols/row.c format/air/receive/symbols/row.h \
	format/air/receive/symbols/samples.c format/air/receive/symbols/samples.h \
	format/air/receive/symbols/view.c format/air/receive/symbols/view.h \
	format/air/send/codewords.c \
	format/air/send/payload.c format/air/send/payload.h \
	format/air/send/transmit.c \
	format/air/send/writer.c format/air/send/writer.h

if ARCH_X86_64
noinst_LTLIBRARIES += format/air/libsearch_avx2.la format/air/libsearch_avx512.la
format_air_libair_la_LIBADD += format/air/libsearch_avx2.la format/air/libsearch_avx512.la
format_air_libsearch_avx2_la_SOURCES = format/air/receive/streams/x86/search_avx2.c
format_air_libsearch_avx2_la_CFLAGS = $(AM_CFLAGS) $(AVX2_CFLAGS)
format_air_libsearch_avx512_la_SOURCES = format/air/receive/streams/x86/search_avx512.c
format_air_libsearch_avx512_la_CFLAGS = $(AM_CFLAGS) $(AVX512_CFLAGS)
endif

if ARCH_AARCH64
format_air_libair_la_SOURCES += format/air/receive/streams/arm/search_neon.c
endif

if ARCH_ARMV7
noinst_LTLIBRARIES += format/air/libsearch_armv7.la
format_air_libair_la_LIBADD += format/air/libsearch_armv7.la
format_air_libsearch_armv7_la_SOURCES = format/air/receive/streams/arm/search_neon.c
format_air_libsearch_armv7_la_CFLAGS = $(AM_CFLAGS) $(ARMV7_CFLAGS)
endif

if ARCH_WASM32
format_air_libair_la_SOURCES += format/air/receive/streams/wasm/search_simd128.c
endif
