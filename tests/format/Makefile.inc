# The first library is shared with the fuzz targets, which do without cmocka.
check_LTLIBRARIES += tests/format/libsamples.la
tests_format_libsamples_la_SOURCES = tests/format/samples.c tests/format/samples.h \
	tests/format/round_trip.c tests/format/round_trip.h

E2E_TESTS += tests/e2e/test_container_spec.py \
	tests/e2e/test_library.py tests/e2e/test_whole_files.py

if HAVE_CMOCKA
check_LTLIBRARIES += tests/format/libsupport.la
tests_format_libsupport_la_SOURCES = tests/format/support.c tests/format/support.h
tests_format_libsupport_la_CFLAGS = $(TEST_CFLAGS)
FORMAT_TEST_LIBS = tests/format/libsupport.la tests/format/libsamples.la $(INTERNAL_LIBS) \
	$(CMOCKA_LIBS)

FORMAT_TESTS = \
	tests/format/test_channel \
	tests/format/test_container \
	tests/format/test_memory \
	tests/format/test_picture \
	tests/format/test_properties \
	tests/format/test_recovery \
	tests/format/test_residual \
	tests/format/test_sender \
	tests/format/test_settings \
	tests/format/test_typed \
	tests/format/test_xml
if HAVE_GNU_LD
FORMAT_TESTS += tests/format/test_allocation tests/format/test_context
THREAD_TESTS += tests/format/test_context
endif
check_PROGRAMS += $(FORMAT_TESTS)
TESTS += $(FORMAT_TESTS)
THREAD_TESTS += tests/format/test_xml

tests_format_test_allocation_CFLAGS = $(TEST_CFLAGS) $(XML_CFLAGS)
tests_format_test_allocation_LDADD = $(FORMAT_TEST_LIBS)
tests_format_test_allocation_LDFLAGS = \
	-Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=aligned_alloc,--wrap=free

tests_format_test_channel_CFLAGS = $(TEST_CFLAGS)
tests_format_test_channel_LDADD = $(FORMAT_TEST_LIBS)

tests_format_test_container_CFLAGS = $(TEST_CFLAGS)
tests_format_test_container_LDADD = $(FORMAT_TEST_LIBS)

tests_format_test_context_CFLAGS = $(TEST_CFLAGS)
tests_format_test_context_LDADD = $(FORMAT_TEST_LIBS)
tests_format_test_context_LDFLAGS = -Wl,--wrap=pthread_create

tests_format_test_memory_CFLAGS = $(TEST_CFLAGS)
tests_format_test_memory_LDADD = $(FORMAT_TEST_LIBS)

tests_format_test_picture_CFLAGS = $(TEST_CFLAGS)
tests_format_test_picture_LDADD = $(FORMAT_TEST_LIBS)

tests_format_test_properties_CFLAGS = $(TEST_CFLAGS)
tests_format_test_properties_LDADD = $(FORMAT_TEST_LIBS)

tests_format_test_recovery_CFLAGS = $(TEST_CFLAGS)
tests_format_test_recovery_LDADD = $(FORMAT_TEST_LIBS)

tests_format_test_residual_CFLAGS = $(TEST_CFLAGS)
tests_format_test_residual_LDADD = $(FORMAT_TEST_LIBS)

tests_format_test_sender_CFLAGS = $(TEST_CFLAGS)
tests_format_test_sender_LDADD = tests/format/libsamples.la $(INTERNAL_LIBS) $(CMOCKA_LIBS)

tests_format_test_settings_CFLAGS = $(TEST_CFLAGS)
tests_format_test_settings_LDADD = $(FORMAT_TEST_LIBS)

tests_format_test_typed_CFLAGS = $(TEST_CFLAGS)
tests_format_test_typed_LDADD = $(FORMAT_TEST_LIBS)

tests_format_test_xml_CFLAGS = $(TEST_CFLAGS) $(XML_CFLAGS)
tests_format_test_xml_LDADD = $(FORMAT_TEST_LIBS)
endif
