E2E_TESTS += tests/e2e/test_caption.py tests/e2e/test_sender.py tests/e2e/test_sender_boards.py
EXTRA_DIST += tests/sender/arduino.hpp

if HAVE_CMOCKA
SENDER_TESTS = tests/sender/test_calls tests/sender/test_figures
check_PROGRAMS += $(SENDER_TESTS)
TESTS += $(SENDER_TESTS)
tests_sender_test_calls_CFLAGS = $(TEST_CFLAGS)
tests_sender_test_calls_LDADD = libjscc-sender.a libjscc.la $(CMOCKA_LIBS)
tests_sender_test_figures_CFLAGS = $(TEST_CFLAGS)
tests_sender_test_figures_LDADD = codec/libcodec.la -lm $(CMOCKA_LIBS)
endif
