# Builds the page into ./site, with GNU make. `make web` runs it in a configured tree, but it needs
# none:
#     make -f SOURCE/bindings/web/page.mk

here := $(patsubst %/,%,$(dir $(lastword $(MAKEFILE_LIST))))
srcdir := $(here)/../..
VPATH = $(srcdir)
.DEFAULT_GOAL = site
.DELETE_ON_ERROR:
.SUFFIXES:

WASM_CC ?= clang
WASM_CFLAGS ?= -O2
AWK = awk
MKDIR_P = mkdir -p
AM_V_GEN = @echo "  GEN      $@";

# The library's own lists of sources and rules, with automake's conditions as GNU make's.
ARCH_WASM32 = yes
lists = codec format radio spec
include library.mk
library.mk: $(lists:%=$(srcdir)/%/Makefile.inc)
	$(AM_V_GEN)sed -e 's/^if !/ifndef /' -e 's/^if /ifdef /' -e 's/^endif .*/endif/' $^ >$@

library = $(filter %.c,$(foreach part,codec_libcodec format_libformat format_libframing \
	radio_libair,$($(part)_la_SOURCES) $(nodist_$(part)_la_SOURCES)))
glue = $(patsubst $(here)/%,bindings/web/%,$(wildcard $(here)/wasm/*.c)) \
	$(addprefix imageio/source/,form.c losses.c metadata.c traits.c) imageio/png/scanlines.c
version := $(shell sed -n 's/^AC_INIT.*\[\([0-9][^]]*\)\].*/\1/p' $(srcdir)/configure.ac)

target = --target=wasm32-wasi -msimd128 -mbulk-memory -mnontrapping-fptoint -msign-ext
flags = $(target) -std=c11 -ffp-contract=off -ftls-model=local-exec \
	-Wall -Wextra -Wconversion -Wshadow $(WASM_WARNINGS) \
	-D_DEFAULT_SOURCE -DARCH_WASM32 -DPACKAGE_VERSION='"$(version)"' \
	-I$(srcdir) -I$(srcdir)/format $(WASM_CFLAGS)
# The stack comes first, so that its overflow is a trap.
link = $(WASM_CC) $(target) -Wl,--stack-first,-z,stack-size=1048576,--strip-debug

# The folder of objects keeps VPATH from finding those of a build in the source tree.
objects = $(patsubst %.c,objects/%.o,$(1))
objects/%.o: %.c $(here)/page.mk
	@echo "  WASM     $*.o"; $(MKDIR_P) $(@D); $(WASM_CC) $(flags) -MMD -MP -c -o $@ $<
-include $(patsubst %.o,%.d,$(call objects,$(library) $(glue)))

# What JavaScript calls is exported, and the linker drops the rest.
calls = $(addprefix $(here)/site/worker/,calls.js library.js receiver.js)
exports = malloc free $(sort $(shell grep -ohE '[."]jscc_[a-z_]+' $(calls) | cut -c2-))
jscc.wasm: $(call objects,$(library) $(glue)) $(calls)
	$(AM_V_GEN)$(link) -mexec-model=reactor $(exports:%=-Wl,--export=%) \
		-Wl,--initial-memory=67108864 -o $@ $(filter %.o,$^)

copied = $(patsubst $(here)/%,%,$(shell find $(here)/site -type f ! -name '*.d.ts'))
built = site/built/library.js site/built/example.js
.PHONY: site
site: site/built/contents.js

# What the service worker keeps for use without a network. The version follows every file.
site/built/contents.js: $(copied) $(built) site/LICENSE.txt
	$(AM_V_GEN){ echo "const VERSION = \"$$(cat $(sort $^) | cksum | tr ' ' -)\";"; \
		echo 'const FILES = ['; printf '  "%s",\n' $(sort $(^:site/%=%)); echo '];'; } >$@

copy = @$(MKDIR_P) $(@D) && cat $< >$@
$(copied): site/%: $(here)/site/%
	$(copy)
site/LICENSE.txt: $(srcdir)/LICENSE
	$(copy)

site/built/library.js: jscc.wasm
site/built/example.js: $(srcdir)/tests/conformance/photograph/colour.bits
$(built):
	$(AM_V_GEN)$(MKDIR_P) $(@D) && gzip -9n <$^ >$@.gz && base64 <$@.gz >$@.text && \
		printf 'export default "%s";\n' "$$(tr -d '\n' <$@.text)" >$@ && rm $@.gz $@.text

# The native checks of the kernels against plain C, as WASI programs. WASI has only the wall's clock.
objects/tests/%.o: flags += -D_WASI_EMULATED_PROCESS_CLOCKS \
	-DCLOCK_PROCESS_CPUTIME_ID=CLOCK_MONOTONIC
check_kernels.wasm: objects/tests/codec/check_kernels.o
check_search.wasm: objects/tests/air/check_search.o
check_kernels.wasm check_search.wasm: $(call objects,$(library))
	$(AM_V_GEN)$(link) -o $@ $^ -lwasi-emulated-process-clocks
-include $(wildcard objects/tests/*/*.d)
