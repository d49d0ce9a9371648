# The guides, and the test that runs their commands and those of the README and the manual.
dist_doc_DATA += docs/asking-for-more.md docs/comparison.jpg docs/results.md \
	docs/camera-to-ground.md docs/from-ssdv.md docs/from-sstv.md
EXTRA_DIST += tests/e2e/documents.py tests/e2e/mock_radios.py
E2E_TESTS += tests/e2e/test_manual_examples.py
