noinst_LTLIBRARIES += codec/libcodec.la
codec_libcodec_la_LIBADD =
codec_libcodec_la_SOURCES = \
	codec/base/arena.c \
	codec/base/arena.h \
	codec/base/arithmetic.c \
	codec/base/arithmetic.h \
	codec/base/bits.h \
	codec/base/build.h \
	codec/base/carve.c \
	codec/base/carve.h \
	codec/base/crc.c \
	codec/base/crc.h \
	codec/base/error.c \
	codec/base/error.h \
	codec/base/fixed.c \
	codec/base/fixed.h \
	codec/base/maths.c \
	codec/base/maths.h \
	codec/base/memory.c \
	codec/base/memory.h \
	codec/base/pool.c \
	codec/base/pool.h \
	codec/base/random.h \
	codec/base/system/pages.c \
	codec/base/system/pages.h \
	codec/base/system/target.h \
	codec/base/system/threads.h \
	codec/base/system/threads_none.c \
	codec/base/system/threads_posix.c \
	codec/base/system/threads_windows.c \
	codec/code/block.c \
	codec/code/block.h \
	codec/code/branch.c \
	codec/code/branch.h \
	codec/code/checks.c \
	codec/code/checks.h \
	codec/code/generate.c \
	codec/code/generate.h \
	codec/code/graph.c \
	codec/code/graph.h \
	codec/code/hosted.c \
	codec/code/hosted.h \
	codec/code/mend.c \
	codec/code/mend.h \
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
	codec/decode/reweigh.c \
	codec/decode/reweigh.h \
	codec/encode/design.c \
	codec/encode/design.h \
	codec/encode/encode.c \
	codec/encode/light_effort.c \
	codec/encode/light_effort.h \
	codec/encode/outline.c \
	codec/encode/outline.h \
	codec/encode/protect.c \
	codec/encode/protect.h \
	codec/encode/quality.c \
	codec/encode/quality.h \
	codec/encode/rehearse.c \
	codec/encode/rehearse.h \
	codec/encode/search.c \
	codec/encode/search.h \
	codec/encode/shorten.c \
	codec/encode/shorten.h \
	codec/encode/simulate.c \
	codec/encode/simulate.h \
	codec/encode/trial.c \
	codec/encode/trial.h \
	codec/header/capacity.c \
	codec/header/capacity.h \
	codec/header/channel.c \
	codec/header/channel.h \
	codec/header/header.c \
	codec/header/header.h \
	codec/header/layers.c \
	codec/header/layers.h \
	codec/header/pack.c \
	codec/header/pack.h \
	codec/header/picture.h \
	codec/header/syntax.c \
	codec/header/syntax.h \
	codec/header/validate.c \
	codec/header/validate.h \
	codec/headers.c \
	codec/kernels/generic/chain.h \
	codec/kernels/generic/check_nodes.h \
	codec/kernels/generic/features.h \
	codec/kernels/generic/likelihood.h \
	codec/kernels/generic/planes.h \
	codec/kernels/generic/predict.h \
	codec/kernels/generic/rows.h \
	codec/kernels/generic/table.h \
	codec/kernels/generic/trellis.h \
	codec/kernels/generic/vector.h \
	codec/kernels/kernels.h \
	codec/kernels/network.h \
	codec/kernels/plain.c \
	codec/kernels/plain/scalars.h \
	codec/kernels/plain/vectors.h \
	codec/kernels/select.c \
	codec/kernels/shapes.h \
	codec/light/costs.c \
	codec/light/costs.h \
	codec/light/indices.c \
	codec/light/indices.h \
	codec/light/light.c \
	codec/light/light.h \
	codec/light/lines.c \
	codec/light/lines.h \
	codec/light/margins.c \
	codec/light/margins.h \
	codec/light/state.c \
	codec/light/state.h \
	codec/light/store.c \
	codec/light/store.h \
	codec/light/sweep.c \
	codec/light/sweep.h \
	codec/model/census.c \
	codec/model/census.h \
	codec/model/designs.h \
	codec/model/draft.c \
	codec/model/draft.h \
	codec/model/llr.c \
	codec/model/llr.h \
	codec/model/model.h \
	codec/model/profile.h \
	codec/model/sign_evidence.h \
	codec/profiles/default/context.c \
	codec/profiles/default/context.h \
	codec/profiles/default/correction.c \
	codec/profiles/default/correction.h \
	codec/profiles/default/designs.c \
	codec/profiles/default/designs.h \
	codec/profiles/default/encoder.c \
	codec/profiles/default/estimate.c \
	codec/profiles/default/estimate.h \
	codec/profiles/default/fit.c \
	codec/profiles/default/fit.h \
	codec/profiles/default/folding.c \
	codec/profiles/default/model.c \
	codec/profiles/default/parts.h \
	codec/profiles/default/passes.c \
	codec/profiles/default/passes.h \
	codec/profiles/default/profile.c \
	codec/profiles/default/profile.h \
	codec/profiles/default/quantise.c \
	codec/profiles/default/quantise.h \
	codec/profiles/default/syntax.c \
	codec/profiles/default/syntax.h \
	codec/profiles/default/thumbnail.c \
	codec/profiles/default/thumbnail.h \
	codec/profiles/default/validate.c \
	codec/profiles/default/walk.c \
	codec/profiles/default/walk.h \
	codec/profiles/paper/chain.c \
	codec/profiles/paper/chain.h \
	codec/profiles/paper/contexts.c \
	codec/profiles/paper/contexts.h \
	codec/profiles/paper/designs.c \
	codec/profiles/paper/doubt.c \
	codec/profiles/paper/doubt.h \
	codec/profiles/paper/encoder.c \
	codec/profiles/paper/estimator.c \
	codec/profiles/paper/estimator.h \
	codec/profiles/paper/model.c \
	codec/profiles/paper/parts.h \
	codec/profiles/paper/profile.c \
	codec/profiles/paper/profile.h \
	codec/profiles/paper/quantiser.c \
	codec/profiles/paper/quantiser.h \
	codec/profiles/paper/reconstruction.c \
	codec/profiles/paper/reconstruction.h \
	codec/profiles/paper/segments.c \
	codec/profiles/paper/segments.h \
	codec/profiles/paper/state.c \
	codec/profiles/paper/state.h \
	codec/profiles/paper/syntax.c \
	codec/profiles/paper/turbo.c \
	codec/profiles/paper/validate.c \
	codec/profiles/profiles.c \
	codec/profiles/profiles.h \
	codec/runtime/context.c \
	codec/runtime/context.h \
	codec/runtime/runtime.h \
	codec/simd.c \
	codec/transform/blocks.c \
	codec/transform/blocks.h \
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
codec_libcodec_la_SOURCES += codec/kernels/arm/aarch64.h codec/kernels/arm/neon.c
endif

if ARCH_ARMV7
noinst_LTLIBRARIES += codec/libarmv7.la
codec_libcodec_la_LIBADD += codec/libarmv7.la
endif
codec_libarmv7_la_SOURCES = codec/kernels/arm/armv7.h codec/kernels/arm/neon.c
codec_libarmv7_la_CFLAGS = $(AM_CFLAGS) $(ARMV7_CFLAGS)

if ARCH_WASM32
codec_libcodec_la_SOURCES += codec/kernels/wasm/simd128.c
endif
