noinst_LTLIBRARIES += codec/libcodec.la
codec_libcodec_la_LIBADD =
codec_libcodec_la_SOURCES = \
	codec/base/arena.c \
	codec/base/arena.h \
	codec/base/arithmetic.c \
	codec/base/arithmetic.h \
	codec/base/bits.h \
	codec/base/crc.c \
	codec/base/crc.h \
	codec/base/error.c \
	codec/base/error.h \
	codec/base/maths.c \
	codec/base/maths.h \
	codec/base/memory.c \
	codec/base/memory.h \
	codec/base/pool.c \
	codec/base/pool.h \
	codec/base/random.h \
	codec/base/workshop.c \
	codec/base/workshop.h \
	codec/block.c \
	codec/block.h \
	codec/channel.c \
	codec/channel.h \
	codec/code/checks.c \
	codec/code/checks.h \
	codec/code/generate.c \
	codec/code/generate.h \
	codec/code/graph.c \
	codec/code/graph.h \
	codec/code/propagate.c \
	codec/code/propagate.h \
	codec/code/recursive.c \
	codec/code/recursive.h \
	codec/code/suspects.c \
	codec/code/suspects.h \
	codec/code/windows.c \
	codec/code/windows.h \
	codec/codec.h \
	codec/decode/calibration.c \
	codec/decode/calibration.h \
	codec/decode/decode.c \
	codec/decode/evidence.c \
	codec/decode/evidence.h \
	codec/decode/gather.c \
	codec/decode/gather.h \
	codec/decode/multistage.c \
	codec/decode/multistage.h \
	codec/decode/retry.c \
	codec/decode/retry.h \
	codec/encode/design.c \
	codec/encode/design.h \
	codec/encode/designs.c \
	codec/encode/encode.c \
	codec/encode/outline.c \
	codec/encode/outline.h \
	codec/encode/protect.c \
	codec/encode/protect.h \
	codec/encode/quality.c \
	codec/encode/quality.h \
	codec/encode/search.c \
	codec/encode/search.h \
	codec/encode/trial.c \
	codec/encode/trial.h \
	codec/header.h \
	codec/header/header.c \
	codec/header/internal.h \
	codec/header/pack.c \
	codec/header/syntax.c \
	codec/header/syntax.h \
	codec/header/syntax_layers.c \
	codec/header/syntax_model.c \
	codec/header/validate.c \
	codec/kernels/generic/chain.h \
	codec/kernels/generic/check_nodes.h \
	codec/kernels/generic/likelihood.h \
	codec/kernels/generic/planes.h \
	codec/kernels/generic/predict.h \
	codec/kernels/generic/rows.h \
	codec/kernels/generic/survey.h \
	codec/kernels/generic/table.h \
	codec/kernels/generic/trellis.h \
	codec/kernels/generic/vector.h \
	codec/kernels/kernels.h \
	codec/kernels/network.h \
	codec/kernels/plain.c \
	codec/kernels/select.c \
	codec/model/analyse.h \
	codec/model/census.c \
	codec/model/census.h \
	codec/model/draft.c \
	codec/model/draft.h \
	codec/model/llr.c \
	codec/model/llr.h \
	codec/model/model.h \
	codec/model/stripes/analyse.c \
	codec/model/stripes/contexts.c \
	codec/model/stripes/contexts.h \
	codec/model/stripes/grouping.c \
	codec/model/stripes/grouping.h \
	codec/model/stripes/model.c \
	codec/model/stripes/scan.c \
	codec/model/stripes/scan.h \
	codec/model/stripes/segments.c \
	codec/model/stripes/segments.h \
	codec/model/stripes/state.h \
	codec/model/trained/analyse.c \
	codec/model/trained/blocks.c \
	codec/model/trained/blocks.h \
	codec/model/trained/context.c \
	codec/model/trained/context.h \
	codec/model/trained/correction.c \
	codec/model/trained/correction.h \
	codec/model/trained/estimate.c \
	codec/model/trained/estimate.h \
	codec/model/trained/fit.c \
	codec/model/trained/fit.h \
	codec/model/trained/model.c \
	codec/model/trained/networks.c \
	codec/model/trained/quantise.c \
	codec/model/trained/quantise.h \
	codec/model/trained/thumbnail.c \
	codec/model/trained/thumbnail.h \
	codec/model/trained/walk.c \
	codec/model/trained/walk.h \
	codec/transform/colour.c \
	codec/transform/colour.h \
	codec/transform/lifting.c \
	codec/transform/lifting.h \
	codec/transform/statistics.c \
	codec/transform/statistics.h \
	codec/transform/subbands.c \
	codec/transform/subbands.h \
	codec/transform/wavelet.c \
	codec/transform/wavelet.h \
	codec/words.c

# Each instruction set has a library of its own, so that its flags reach no other file.
if ARCH_X86_64
noinst_LTLIBRARIES += codec/libavx2.la codec/libavx512.la
codec_libcodec_la_LIBADD += codec/libavx2.la codec/libavx512.la
endif
codec_libavx2_la_SOURCES = codec/kernels/x86/avx2.c
codec_libavx2_la_CFLAGS = $(AM_CFLAGS) $(AVX2_CFLAGS)
codec_libavx512_la_SOURCES = codec/kernels/x86/avx512.c
codec_libavx512_la_CFLAGS = $(AM_CFLAGS) $(AVX512_CFLAGS) -mavx512vnni

if ARCH_AARCH64
codec_libcodec_la_SOURCES += codec/kernels/arm/neon.c
endif
