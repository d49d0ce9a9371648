if HAVE_PYTHON
pythonpackagedir = $(pythondir)/jscc
dist_pythonpackage_DATA = \
	bindings/python/jscc/__init__.py \
	bindings/python/jscc/_arrays.py \
	bindings/python/jscc/_channel.py \
	bindings/python/jscc/_codewords.py \
	bindings/python/jscc/_coding.py \
	bindings/python/jscc/_errors.py \
	bindings/python/jscc/_file.py \
	bindings/python/jscc/_job.py \
	bindings/python/jscc/_native.py \
	bindings/python/jscc/_options.py \
	bindings/python/jscc/_picture.py \
	bindings/python/jscc/_pillow_pictures.py \
	bindings/python/jscc/_pillow_plugin.py \
	bindings/python/jscc/_receiver.py \
	bindings/python/jscc/_records.py \
	bindings/python/jscc/_replace.py \
	bindings/python/jscc/_transmit.py \
	bindings/python/jscc/py.typed
pythonpackage_DATA = bindings/python/library-path
pythondocdir = $(docdir)/python
dist_pythondoc_DATA = bindings/python/README.md
endif

# So that the package finds its library under any prefix.
bindings/python/library-path: libjscc.la Makefile
	$(AM_V_GEN)$(MKDIR_P) bindings/python && . ./libjscc.la && echo "$(libdir)/$$dlname" >$@
CLEANFILES += bindings/python/library-path

E2E_TESTS += tests/e2e/test_bindings_stored_files.py tests/e2e/test_python.py \
	tests/e2e/test_python_pillow.py tests/e2e/test_python_sound.py
EXTRA_DIST += pyproject.toml bindings/python/backend/jscc_backend.py \
	bindings/python/check-install tests/e2e/binding_fixtures.py tests/e2e/binding_tools.py
