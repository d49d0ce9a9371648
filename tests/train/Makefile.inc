# The programs that generate the codec's tables, and that reproduce the paper. `make check` builds
# them; tests/train/README.md says how to run them.
check_LTLIBRARIES += tests/support/libsupport.la
tests_support_libsupport_la_SOURCES = \
	tests/support/must.h \
	tests/support/pnm.c \
	tests/support/pnm.h \
	tests/support/subject.c \
	tests/support/subject.h \
	tests/support/uniform.h \
	tests/train/specimens.c \
	tests/train/specimens.h \
	tests/train/weights_text.c \
	tests/train/weights_text.h
tests_support_libsupport_la_CFLAGS = $(TEST_CFLAGS)
TRAIN_LIBS = tests/support/libsupport.la codec/libcodec.la -lm

GENERATORS = tests/train/train-networks tests/train/design-codes tests/train/paper-figures \
	tests/train/measure-light tests/train/restore-examples
EXTRA_PROGRAMS += $(GENERATORS)
CLEANFILES += $(GENERATORS)
check-local: $(GENERATORS)

tests_train_train_networks_SOURCES = \
	tests/train/learner.c \
	tests/train/learner.h \
	tests/train/samples.c \
	tests/train/samples.h \
	tests/train/train_networks.c
tests_train_train_networks_CFLAGS = $(TEST_CFLAGS)
tests_train_train_networks_LDADD = $(TRAIN_LIBS)

check_PROGRAMS += tests/train/check_weights
TESTS += tests/train/check_weights
tests_train_check_weights_CFLAGS = $(TEST_CFLAGS)
tests_train_check_weights_LDADD = $(TRAIN_LIBS)

tests_train_design_codes_SOURCES = tests/train/design_codes.c
tests_train_design_codes_CFLAGS = $(TEST_CFLAGS)
tests_train_design_codes_LDADD = $(TRAIN_LIBS)

tests_train_paper_figures_SOURCES = \
	tests/train/bernoulli.c \
	tests/train/bernoulli.h \
	tests/train/paper_figures.c
tests_train_paper_figures_CFLAGS = $(TEST_CFLAGS)
tests_train_paper_figures_LDADD = $(TRAIN_LIBS)

tests_train_measure_light_SOURCES = tests/train/measure_light.c
tests_train_measure_light_CFLAGS = $(TEST_CFLAGS)
tests_train_measure_light_LDADD = $(TRAIN_LIBS)

tests_train_restore_examples_SOURCES = tests/train/restore_examples.c
tests_train_restore_examples_CFLAGS = $(TEST_CFLAGS)
tests_train_restore_examples_LDADD = $(TRAIN_LIBS)

EXTRA_DIST += tests/train/filter_source.py tests/train/restore_views.py tests/train/soap.py tests/train/train_filter.py
EXTRA_DIST += tests/train/fit_light_costs.py tests/train/light_pictures.py
EXTRA_DIST += tests/train/README.md tests/train/corpus.tsv tests/train/fetch-corpus
