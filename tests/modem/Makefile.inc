check_LTLIBRARIES += tests/modem/liblistener.la
tests_modem_liblistener_la_SOURCES = tests/modem/listener.c tests/modem/listener.h

if HAVE_CMOCKA
check_PROGRAMS += tests/modem/test_reception tests/modem/test_waveform
TESTS += tests/modem/test_reception tests/modem/test_waveform
tests_modem_test_reception_CFLAGS = $(TEST_CFLAGS)
tests_modem_test_reception_LDADD = tests/modem/liblistener.la $(FORMAT_TEST_LIBS)
tests_modem_test_waveform_CFLAGS = $(TEST_CFLAGS)
tests_modem_test_waveform_LDADD = tests/modem/liblistener.la $(FORMAT_TEST_LIBS)
endif
