# These link only in the tree that tests/fuzz/run configures for them.
FUZZERS = tests/fuzz/seeds \
	tests/fuzz/container tests/fuzz/decoder tests/fuzz/encoder \
	tests/fuzz/packets tests/fuzz/stream tests/fuzz/xml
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
tests_fuzz_packets_LDADD = $(FUZZ_LIBS)
tests_fuzz_packets_LDFLAGS = -fsanitize=fuzzer
tests_fuzz_stream_LDADD = $(FUZZ_LIBS)
tests_fuzz_stream_LDFLAGS = -fsanitize=fuzzer
tests_fuzz_xml_LDADD = $(FUZZ_LIBS)
tests_fuzz_xml_LDFLAGS = -fsanitize=fuzzer

.PHONY: fuzz-targets
fuzz-targets: $(BUILT_SOURCES)
	$(MAKE) $(AM_MAKEFLAGS) $(FUZZERS)
