EXTRA_PROGRAMS += tests/bench/turbo
tests_bench_turbo_SOURCES = tests/bench/turbo.cpp
tests_bench_turbo_LDADD = -litpp
CLEANFILES += tests/bench/turbo

EXTRA_PROGRAMS += tests/bench/turbo-link
tests_bench_turbo_link_SOURCES = tests/bench/turbo_link.c
tests_bench_turbo_link_CFLAGS = $(TEST_CFLAGS)
tests_bench_turbo_link_LDADD = codec/libcodec.la -lm
CLEANFILES += tests/bench/turbo-link

EXTRA_PROGRAMS += tests/bench/concatenated
tests_bench_concatenated_SOURCES = tests/bench/concatenated.c
tests_bench_concatenated_CFLAGS = $(TEST_CFLAGS)
tests_bench_concatenated_LDADD = -lvolk -lfec -lm
CLEANFILES += tests/bench/concatenated

# BENCH_FLAGS chooses rows and pictures: make bench BENCH_FLAGS=--help
.PHONY: bench
bench:
	+JSCC_BUILD='$(abs_top_builddir)' PYTHON='$(PYTHON)' $(srcdir)/tests/bench/run speed $(BENCH_FLAGS)

EXTRA_DIST += \
	tests/bench/acquisition-release-2.tsv \
	tests/bench/acquisition.py \
	tests/bench/asking.py \
	tests/bench/comparison.py \
	tests/bench/flight.py \
	tests/bench/ideal.py \
	tests/bench/instructions \
	tests/bench/instructions.c \
	tests/bench/library_station.py \
	tests/bench/noise.py \
	tests/bench/paper.py \
	tests/bench/paper_plot.py \
	tests/bench/peers.py \
	tests/bench/run \
	tests/bench/sender.py \
	tests/bench/speed.py \
	tests/bench/voice.py \
	tests/bench/workloads.py
