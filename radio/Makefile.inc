include_HEADERS += format/jscc-air.h

noinst_LTLIBRARIES += radio/libair.la
radio_libair_la_LIBADD =
# Flags of its own put "libair" before the names of its objects. An archive knows its members by
# those names alone, so no two of these sources may share one either.
radio_libair_la_CFLAGS = $(AM_CFLAGS)
radio_libair_la_SOURCES = \
	radio/channel/channels.h \
	radio/channel/packet_loss.c \
	radio/channel/sideband.c \
	radio/channel/simulate.c \
	radio/channel/voice_radio.c \
	radio/detect/detect.c radio/detect/detect.h \
	radio/detect/diagnose.c radio/detect/diagnose.h \
	radio/detect/framing.c \
	radio/detect/line_codes.c \
	radio/detect/loudness.c \
	radio/detect/readings.h \
	radio/detect/recording.c radio/detect/recording.h \
	radio/detect/samples.c \
	radio/detect/traits.c \
	radio/evidence/track.c radio/evidence/track.h \
	radio/file_layout.c radio/file_layout.h \
	radio/forms/forms.c radio/forms/forms.h \
	radio/forms/packet/candidates.c \
	radio/forms/packet/extent.c \
	radio/forms/packet/flow.c radio/forms/packet/flow.h \
	radio/forms/packet/follow.c \
	radio/forms/packet/form.h \
	radio/forms/packet/packets.c \
	radio/forms/packet/pairs.c \
	radio/forms/packet/read_packets.c \
	radio/forms/packet/sync.c \
	radio/forms/stream/clock.c \
	radio/forms/stream/form.h \
	radio/forms/stream/lead.c \
	radio/forms/stream/lock.c radio/forms/stream/lock.h \
	radio/forms/stream/marks.c \
	radio/forms/stream/path.c \
	radio/forms/stream/probe.c \
	radio/forms/stream/read_cells.c \
	radio/forms/stream/search.c radio/forms/stream/search.h \
	radio/forms/stream/search_template.h \
	radio/forms/stream/streams.c \
	radio/forms/voice/bursts.c radio/forms/voice/bursts.h \
	radio/forms/voice/make_burst.c \
	radio/forms/voice/read_burst.c \
	radio/framing/voice.c radio/framing/voice.h \
	radio/link/ax25.c radio/link/ax25.h \
	radio/link/frames.c radio/link/frames.h \
	radio/link/instant.c radio/link/instant.h \
	radio/link/kiss.c \
	radio/link/letters.h \
	radio/link/log.c radio/link/log.h \
	radio/link/origin.c \
	radio/link/page.c radio/link/page.h \
	radio/link/spelling.c \
	radio/link/wav.c radio/link/wav.h \
	radio/link/writer.c \
	radio/modem/acquisition.c \
	radio/modem/baseband.c radio/modem/baseband.h \
	radio/modem/beacon.c \
	radio/modem/delivery.c radio/modem/delivery.h \
	radio/modem/demodulator.c \
	radio/modem/doppler.c \
	radio/modem/dsp.h \
	radio/modem/echoes.c \
	radio/modem/equaliser.c radio/modem/equaliser.h \
	radio/modem/fft.c \
	radio/modem/frame.c radio/modem/frame.h \
	radio/modem/lowpass.c \
	radio/modem/matrix.c \
	radio/modem/modem.h \
	radio/modem/modulator.c \
	radio/modem/noise.c \
	radio/modem/notch.c \
	radio/modem/peaks.c \
	radio/modem/refine.c \
	radio/modem/window.h \
	radio/options.c radio/options.h \
	radio/receive/assemble.c \
	radio/receive/assign.c \
	radio/receive/deliver.c \
	radio/receive/header.c \
	radio/receive/identify.c \
	radio/receive/input.c radio/receive/input.h \
	radio/receive/receiver.c \
	radio/receive/reception.c \
	radio/receive/scrap.c \
	radio/receive/solve.c \
	radio/receive/spans.c \
	radio/receive/stages.h \
	radio/receive/store.c radio/receive/store.h \
	radio/receive/weigh.c \
	radio/send/codewords.c \
	radio/send/morse.c \
	radio/send/parts.h \
	radio/send/payload.c \
	radio/send/sound.c \
	radio/send/transmit.c \
	radio/symbols/gain.c radio/symbols/gain.h \
	radio/symbols/level.c radio/symbols/level.h \
	radio/symbols/row.c radio/symbols/row.h \
	radio/symbols/view.c radio/symbols/view.h

if ARCH_X86_64
noinst_LTLIBRARIES += radio/libsearch_avx2.la radio/libsearch_avx512.la
radio_libair_la_LIBADD += radio/libsearch_avx2.la radio/libsearch_avx512.la
radio_libsearch_avx2_la_SOURCES = radio/forms/stream/x86/search_avx2.c
radio_libsearch_avx2_la_CFLAGS = $(AM_CFLAGS) $(AVX2_CFLAGS)
radio_libsearch_avx512_la_SOURCES = radio/forms/stream/x86/search_avx512.c
radio_libsearch_avx512_la_CFLAGS = $(AM_CFLAGS) $(AVX512_CFLAGS)
endif

if ARCH_AARCH64
radio_libair_la_SOURCES += radio/forms/stream/arm/search_neon.c
endif

if ARCH_ARMV7
noinst_LTLIBRARIES += radio/libsearch_armv7.la
radio_libair_la_LIBADD += radio/libsearch_armv7.la
radio_libsearch_armv7_la_SOURCES = radio/forms/stream/arm/search_neon.c
radio_libsearch_armv7_la_CFLAGS = $(AM_CFLAGS) $(ARMV7_CFLAGS)
endif

if ARCH_WASM32
radio_libair_la_SOURCES += radio/forms/stream/wasm/search_simd128.c
endif
