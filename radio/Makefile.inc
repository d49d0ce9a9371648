include_HEADERS += format/jscc-air.h

noinst_LTLIBRARIES += radio/libair.la
radio_libair_la_LIBADD =
radio_libair_la_SOURCES = \
	radio/file_layout.c radio/file_layout.h \
	radio/lead.c radio/lead.h \
	radio/detect/diagnose.c radio/detect/diagnose.h \
	radio/forms/voice/gather.c radio/forms/voice/gather.h \
	radio/forms/voice/layout.c radio/forms/voice/layout.h \
	radio/forms/voice/listen.c radio/forms/voice/listen.h \
	radio/forms/voice/write.c radio/forms/voice/write.h \
	radio/framing/voice.c radio/framing/voice.h \
	radio/link/air_format.h \
	radio/link/ax25.c radio/link/ax25.h \
	radio/link/frames.c radio/link/frames.h \
	radio/link/instant.c radio/link/instant.h \
	radio/link/kiss.c radio/link/kiss.h \
	radio/link/letters.h \
	radio/link/log.c radio/link/log.h \
	radio/link/origin.c radio/link/origin.h \
	radio/link/page.c radio/link/page.h \
	radio/link/spelling.c radio/link/spelling.h \
	radio/options.c radio/options.h \
	radio/receive/packets/family.c radio/receive/packets/family.h \
	radio/receive/packets/locate.c radio/receive/packets/locate.h \
	radio/receive/packets/packets.c radio/receive/packets/packets.h \
	radio/receive/pictures/assemble.c radio/receive/pictures/assemble.h \
	radio/receive/pictures/deliver.c radio/receive/pictures/deliver.h \
	radio/receive/pictures/identify.c radio/receive/pictures/identify.h \
	radio/receive/pictures/portions.c radio/receive/pictures/portions.h \
	radio/receive/pictures/scraps.c radio/receive/pictures/scraps.h \
	radio/receive/pictures/solve.c radio/receive/pictures/solve.h \
	radio/receive/pictures/spans.c radio/receive/pictures/spans.h \
	radio/receive/pictures/weigh.c radio/receive/pictures/weigh.h \
	radio/receive/readings.c radio/receive/readings.h \
	radio/receive/receiver.c \
	radio/receive/regroup.c radio/receive/regroup.h \
	radio/receive/state/orphans.c radio/receive/state/orphans.h \
	radio/receive/state/store.c radio/receive/state/store.h \
	radio/receive/state/window.h \
	radio/receive/streams/clock.c radio/receive/streams/clock.h \
	radio/receive/streams/gain.c radio/receive/streams/gain.h \
	radio/receive/streams/hits.c radio/receive/streams/hits.h \
	radio/receive/streams/lock.c radio/receive/streams/lock.h \
	radio/receive/streams/path.c radio/receive/streams/path.h \
	radio/receive/streams/probe.c radio/receive/streams/probe.h \
	radio/receive/streams/search.c radio/receive/streams/search.h \
	radio/receive/streams/search_template.h \
	radio/receive/streams/streams.c radio/receive/streams/streams.h \
	radio/receive/streams/tracker.c radio/receive/streams/tracker.h \
	radio/receive/symbols/level.c radio/receive/symbols/level.h \
	radio/receive/symbols/row.c radio/receive/symbols/row.h \
	radio/receive/symbols/samples.c radio/receive/symbols/samples.h \
	radio/receive/symbols/view.c radio/receive/symbols/view.h \
	radio/send/codewords.c \
	radio/send/morse.c radio/send/morse.h \
	radio/send/payload.c radio/send/payload.h \
	radio/send/sound.c radio/send/sound.h \
	radio/send/transmit.c \
	radio/send/writer.c radio/send/writer.h

if ARCH_X86_64
noinst_LTLIBRARIES += radio/libsearch_avx2.la radio/libsearch_avx512.la
radio_libair_la_LIBADD += radio/libsearch_avx2.la radio/libsearch_avx512.la
radio_libsearch_avx2_la_SOURCES = radio/receive/streams/x86/search_avx2.c
radio_libsearch_avx2_la_CFLAGS = $(AM_CFLAGS) $(AVX2_CFLAGS)
radio_libsearch_avx512_la_SOURCES = radio/receive/streams/x86/search_avx512.c
radio_libsearch_avx512_la_CFLAGS = $(AM_CFLAGS) $(AVX512_CFLAGS)
endif

if ARCH_AARCH64
radio_libair_la_SOURCES += radio/receive/streams/arm/search_neon.c
endif

if ARCH_ARMV7
noinst_LTLIBRARIES += radio/libsearch_armv7.la
radio_libair_la_LIBADD += radio/libsearch_armv7.la
radio_libsearch_armv7_la_SOURCES = radio/receive/streams/arm/search_neon.c
radio_libsearch_armv7_la_CFLAGS = $(AM_CFLAGS) $(ARMV7_CFLAGS)
endif

if ARCH_WASM32
radio_libair_la_SOURCES += radio/receive/streams/wasm/search_simd128.c
endif
