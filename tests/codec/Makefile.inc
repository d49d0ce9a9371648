check_PROGRAMS += tests/codec/check_kernels
TESTS += tests/codec/check_kernels
tests_codec_check_kernels_CFLAGS = $(TEST_CFLAGS)
tests_codec_check_kernels_LDADD = codec/libcodec.la -lm

E2E_TESTS += tests/e2e/test_gentle_fall.py tests/e2e/test_plans.py tests/e2e/test_restore.py

if HAVE_CMOCKA
check_LTLIBRARIES += tests/codec/libpictures.la
tests_codec_libpictures_la_SOURCES = tests/codec/pictures.c tests/codec/pictures.h tests/codec/unit.h
tests_codec_libpictures_la_CFLAGS = $(TEST_CFLAGS)
CODEC_TEST_LIBS = tests/codec/libpictures.la codec/libcodec.la $(CMOCKA_LIBS) -lm

CODEC_TESTS = \
	tests/codec/test_paper_facts \
	tests/codec/test_marginals \
	tests/codec/test_doubt \
	tests/codec/test_reweigh \
	tests/codec/test_targets \
	tests/codec/test_filter \
	tests/codec/test_joint \
	tests/codec/test_noise \
	tests/codec/test_determinism \
	tests/codec/test_error_floor \
	tests/codec/test_header \
	tests/codec/test_work
check_PROGRAMS += $(CODEC_TESTS)
TESTS += $(CODEC_TESTS)
THREAD_TESTS += tests/codec/test_determinism

tests_codec_test_paper_facts_CFLAGS = $(TEST_CFLAGS)
tests_codec_test_paper_facts_LDADD = $(CODEC_TEST_LIBS)
tests_codec_test_marginals_CFLAGS = $(TEST_CFLAGS)
tests_codec_test_marginals_LDADD = $(CODEC_TEST_LIBS)
tests_codec_test_doubt_CFLAGS = $(TEST_CFLAGS)
tests_codec_test_doubt_LDADD = $(CODEC_TEST_LIBS)
tests_codec_test_reweigh_CFLAGS = $(TEST_CFLAGS)
tests_codec_test_reweigh_LDADD = $(CODEC_TEST_LIBS)
tests_codec_test_targets_CFLAGS = $(TEST_CFLAGS)
tests_codec_test_targets_LDADD = $(CODEC_TEST_LIBS)
tests_codec_test_filter_CFLAGS = $(TEST_CFLAGS)
tests_codec_test_filter_LDADD = $(CODEC_TEST_LIBS)
tests_codec_test_joint_CFLAGS = $(TEST_CFLAGS)
tests_codec_test_joint_LDADD = tests/support/libsupport.la $(CODEC_TEST_LIBS)
tests_codec_test_noise_CFLAGS = $(TEST_CFLAGS)
tests_codec_test_noise_LDADD = $(CODEC_TEST_LIBS)
tests_codec_test_determinism_CFLAGS = $(TEST_CFLAGS)
tests_codec_test_determinism_LDADD = $(CODEC_TEST_LIBS)
tests_codec_test_error_floor_CFLAGS = $(TEST_CFLAGS)
tests_codec_test_error_floor_LDADD = $(CODEC_TEST_LIBS)
tests_codec_test_header_CFLAGS = $(TEST_CFLAGS)
tests_codec_test_header_LDADD = $(CODEC_TEST_LIBS)
tests_codec_test_work_CFLAGS = $(TEST_CFLAGS)
tests_codec_test_work_LDADD = $(CODEC_TEST_LIBS)
endif

EXTRA_DIST += \
	tests/portable/avx512/available.c \
	tests/portable/avx512/check \
	tests/portable/avx512/immintrin.h
