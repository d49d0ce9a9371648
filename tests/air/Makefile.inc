check_PROGRAMS += tests/air/check_search
TESTS += tests/air/check_search
tests_air_check_search_LDADD = radio/libair.la format/libframing.la codec/libcodec.la -lm

if HAVE_CMOCKA
check_PROGRAMS += tests/air/test_framing tests/air/test_receiver
TESTS += tests/air/test_framing tests/air/test_receiver
tests_air_test_framing_CFLAGS = $(TEST_CFLAGS)
tests_air_test_framing_LDADD = $(FORMAT_TEST_LIBS)
tests_air_test_receiver_CFLAGS = $(TEST_CFLAGS)
tests_air_test_receiver_LDADD = $(FORMAT_TEST_LIBS)
check_PROGRAMS += tests/air/test_voice
TESTS += tests/air/test_voice
tests_air_test_voice_CFLAGS = $(TEST_CFLAGS)
tests_air_test_voice_LDADD = $(FORMAT_TEST_LIBS)
endif

E2E_TESTS += tests/e2e/test_air_commands.py tests/e2e/test_air_links.py \
	tests/e2e/test_air_logs.py tests/e2e/test_air_modems.py tests/e2e/test_air_stations.py \
	tests/e2e/test_air_packets.py tests/e2e/test_air_streams.py \
	tests/e2e/test_air_flights.py tests/e2e/test_air_modulations.py
EXTRA_DIST += tests/air/measure.py tests/e2e/air/captures.py tests/e2e/air/fixtures.py tests/e2e/air/links.py \
	tests/e2e/air/flights.py tests/e2e/air/station.py

check_PROGRAMS += tests/air/short_trials
tests_air_short_trials_LDADD = tests/support/libsupport.la libjscc.la -lm
