# These link only in the tree that tests/fuzz/run configures for them.
FUZZERS = tests/fuzz/seeds tests/fuzz/jpeg \
	tests/fuzz/container tests/fuzz/decoder tests/fuzz/encoder \
	tests/fuzz/modem tests/fuzz/packets tests/fuzz/scrap tests/fuzz/stream tests/fuzz/xml \
	tests/fuzz/wav tests/fuzz/fits tests/fuzz/png tests/fuzz/pnm tests/fuzz/tiff
FUZZ_LIBS = tests/fuzz/libfuzz.la tests/format/libsamples.la $(INTERNAL_LIBS)
EXTRA_PROGRAMS += $(FUZZERS)
CLEANFILES += $(FUZZERS)
EXTRA_DIST += tests/fuzz/run

check_LTLIBRARIES += tests/fuzz/libfuzz.la
tests_fuzz_libfuzz_la_SOURCES = tests/fuzz/fuzz.c tests/fuzz/fuzz.h

tests_fuzz_seeds_LDADD = $(FUZZ_LIBS)
tests_fuzz_container_LDADD = $(FUZZ_LIBS)
tests_fuzz_container_LDFLAGS = -fsanitize=fuzzer
tests_fuzz_decoder_LDADD = $(FUZZ_LIBS)
tests_fuzz_decoder_LDFLAGS = -fsanitize=fuzzer
tests_fuzz_encoder_LDADD = $(FUZZ_LIBS)
tests_fuzz_encoder_LDFLAGS = -fsanitize=fuzzer
tests_fuzz_jpeg_LDADD = libjscc-sender.a
tests_fuzz_jpeg_LDFLAGS = -fsanitize=fuzzer
tests_fuzz_modem_LDADD = tests/modem/liblistener.la $(FUZZ_LIBS)
tests_fuzz_modem_LDFLAGS = -fsanitize=fuzzer
tests_fuzz_packets_LDADD = $(FUZZ_LIBS)
tests_fuzz_packets_LDFLAGS = -fsanitize=fuzzer
tests_fuzz_scrap_LDADD = $(FUZZ_LIBS)
tests_fuzz_scrap_LDFLAGS = -fsanitize=fuzzer
tests_fuzz_stream_LDADD = $(FUZZ_LIBS)
tests_fuzz_stream_LDFLAGS = -fsanitize=fuzzer
tests_fuzz_wav_LDADD = $(FUZZ_LIBS)
tests_fuzz_wav_LDFLAGS = -fsanitize=fuzzer
tests_fuzz_xml_LDADD = $(FUZZ_LIBS)
tests_fuzz_xml_LDFLAGS = -fsanitize=fuzzer

FUZZ_PICTURE_SOURCES = tests/fuzz/pictures.c tests/fuzz/pictures.h
FUZZ_PICTURE_LIBS = imageio/libimageio.la $(FUZZ_LIBS)
tests_fuzz_fits_SOURCES = tests/fuzz/fits.c $(FUZZ_PICTURE_SOURCES)
tests_fuzz_fits_CPPFLAGS = $(AM_CPPFLAGS)
tests_fuzz_fits_LDADD = $(FUZZ_PICTURE_LIBS)
tests_fuzz_fits_LDFLAGS = -fsanitize=fuzzer
tests_fuzz_png_SOURCES = tests/fuzz/png.c $(FUZZ_PICTURE_SOURCES) $(PNG_MODULE_SOURCES)
tests_fuzz_png_CPPFLAGS = $(AM_CPPFLAGS) $(PNG_CFLAGS)
tests_fuzz_png_LDADD = $(FUZZ_PICTURE_LIBS) $(PNG_LIBS)
tests_fuzz_png_LDFLAGS = -fsanitize=fuzzer
tests_fuzz_pnm_SOURCES = tests/fuzz/pnm.c $(FUZZ_PICTURE_SOURCES)
tests_fuzz_pnm_CPPFLAGS = $(AM_CPPFLAGS)
tests_fuzz_pnm_LDADD = $(FUZZ_PICTURE_LIBS)
tests_fuzz_pnm_LDFLAGS = -fsanitize=fuzzer
tests_fuzz_tiff_SOURCES = tests/fuzz/tiff.c $(FUZZ_PICTURE_SOURCES) $(TIFF_MODULE_SOURCES)
tests_fuzz_tiff_CPPFLAGS = $(AM_CPPFLAGS) $(TIFF_CFLAGS)
tests_fuzz_tiff_LDADD = $(FUZZ_PICTURE_LIBS) $(TIFF_LIBS)
tests_fuzz_tiff_LDFLAGS = -fsanitize=fuzzer

.PHONY: fuzz-targets
fuzz-targets: $(BUILT_SOURCES)
	$(MAKE) $(AM_MAKEFLAGS) $(FUZZERS)
