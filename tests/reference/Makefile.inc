# The proof of the specification: a second implementation, and the conformance files.
E2E_TESTS += tests/e2e/test_conformance.py tests/e2e/test_recorded_bytes.py \
	tests/e2e/test_reference.py tests/e2e/test_residual_spec.py

EXTRA_DIST += tests/conformance \
	tests/reference/__init__.py \
	tests/reference/air.py \
	tests/reference/arithmetic.py \
	tests/reference/code.py \
	tests/reference/container.py \
	tests/reference/example.py \
	tests/reference/fields.py \
	tests/reference/header.py \
	tests/reference/model_default.py \
	tests/reference/model_paper.py \
	tests/reference/network.py \
	tests/reference/notation.py \
	tests/reference/picture.py \
	tests/reference/records.py \
	tests/reference/residual.py \
	tests/reference/solve.py \
	tests/reference/transform.py \
	tests/reference/voice.py \
	tests/reference/xml_header.py
