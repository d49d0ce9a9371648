# Each pytest file is one test to automake, so that `make -j check` runs them side by side.
TEST_EXTENSIONS = .py
PY_LOG_COMPILER = $(PYTHON) -m pytest
AM_TESTS_ENVIRONMENT = export JSCC_BUILD='$(abs_top_builddir)' PYTHONDONTWRITEBYTECODE=1;

if HAVE_PYTEST
TESTS += $(E2E_TESTS)
endif

.PHONY: check-threads
check-threads:
	$(MAKE) $(AM_MAKEFLAGS) check TESTS='$(THREAD_TESTS)' \
		check_PROGRAMS='$(THREAD_TESTS:tests/e2e/%=)' GENERATORS=

E2E_TESTS += \
	tests/e2e/test_coder_archives.py \
	tests/e2e/test_coder_corpus.py \
	tests/e2e/test_coder_options.py \
	tests/e2e/test_coder_pictures.py \
	tests/e2e/test_coder_tools.py \
	tests/e2e/test_headline.py \
	tests/e2e/test_spec_pages.py \
	tests/e2e/test_threads.py
THREAD_TESTS += tests/e2e/test_threads.py

EXTRA_DIST += $(E2E_TESTS) tests/pytest.ini tests/e2e/conftest.py tests/e2e/harness.py \
	tests/e2e/coder_checks.py tests/e2e/pictures.py tests/e2e/fetch-pictures tests/e2e/plain_decoder.py \
	tests/e2e/real-pictures.tsv tests/installed/against-release tests/installed/on-slurm

E2E_TESTS += tests/structure/test_structure_checks.py
EXTRA_DIST += tests/structure/circles.py tests/structure/profile_comparisons.py \
	tests/structure/sources.py tests/structure/system_headers.py tests/structure/unused.py
