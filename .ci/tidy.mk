# clang-tidy over every C file that git tracks, with the flags of a configured tree:
#     make -f Makefile -f SOURCE/.ci/tidy.mk tidy
tidy_targets := $(addprefix tidy/,$(shell git -C $(srcdir) ls-files '*.c'))

tidy_flags = $(AM_CPPFLAGS) -I. $(BASE_CFLAGS) $(XML_CFLAGS) $(TIFF_CFLAGS) $(PNG_CFLAGS) \
	$(MAGICK_CFLAGS)
tidy/tools/%: tidy_flags += $(filter-out $(AM_CPPFLAGS),$(jscc_CPPFLAGS))
tidy/%avx2.c: tidy_flags += $(AVX2_CFLAGS)
tidy/%avx512.c: tidy_flags += $(AVX512_CFLAGS) -mavx512vnni
# Without the libraries' flags, which name this machine's own system headers.
tidy/%neon.c: tidy_flags = $(AM_CPPFLAGS) -I. $(BASE_CFLAGS) --target=aarch64-linux-gnu \
	-isystem /usr/aarch64-linux-gnu/include
tidy/examples/sender/desk/%: tidy_flags += -I$(srcdir)/radio/sender
tidy/examples/sender/bare-metal/%: tidy_flags = -I$(srcdir)/radio/sender -DINPUT=JSCC_SENDER_JPEG -std=c11 \
	--target=thumbv6m-none-eabi -ffreestanding
tidy/tools/system/posix/%: tidy_flags += \
	$(filter-out $(AM_CPPFLAGS),$(tools_system_libprocess_la_CPPFLAGS))
windows_flags = $(AM_CPPFLAGS) -I. -std=c11 --target=x86_64-w64-mingw32 \
	-isystem /usr/x86_64-w64-mingw32/include
tidy/tools/system/windows/%: tidy_flags = $(windows_flags)
tidy/%_windows.c: tidy_flags = $(windows_flags)
tidy/bindings/pixbuf/% tidy/tests/e2e/pixbuf_load.c: tidy_flags += $(PIXBUF_CFLAGS)
tidy/bindings/web/% tidy/%simd128.c: tidy_flags = -std=c11 -I$(srcdir) -I$(srcdir)/format \
	--target=wasm32-wasi -msimd128
tidy/tests/installed/%: tidy_flags += -I$(srcdir)/radio/sender

.PHONY: tidy $(tidy_targets)
tidy: $(tidy_targets)
$(tidy_targets): tidy/%:
	clang-tidy --quiet $(srcdir)/$* -- $(tidy_flags) -fno-caret-diagnostics
