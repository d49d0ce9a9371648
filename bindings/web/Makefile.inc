# The web page has its own build, with another compiler. `make web` leaves it in web/site.
.PHONY: web clean-web
web:
	@$(MKDIR_P) web
	@echo 'int main(void) { return 0; }' | \
		$${WASM_CC:-clang} --target=wasm32-wasi -include stdio.h -x c -o web/probe.wasm - || { \
		echo "The page needs clang for WASI (Debian: clang lld wasi-libc libclang-rt-dev-wasm32)."; \
		exit 1; } >&2
	@$(MAKE) --no-print-directory -C web -f "$(abs_srcdir)/bindings/web/page.mk"
	@echo "The page is in $(abs_builddir)/web/site."

mostlyclean-local: clean-web
clean-web:
	rm -rf web

EXTRA_DIST += bindings/web/README.md bindings/web/bench bindings/web/check \
	bindings/web/eslint.config.js bindings/web/prepare.sh \
	bindings/web/package.json bindings/web/package-lock.json bindings/web/page.mk \
	bindings/web/site bindings/web/tests bindings/web/tsconfig.json \
	bindings/web/tsconfig.worker.json bindings/web/wasm
