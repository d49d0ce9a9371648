pkgconfig_DATA = jscc.pc jscc-sender.pc
mimedir = $(datadir)/mime/packages
dist_mime_DATA = packaging/jscc.xml

# libtool links each module again as it installs it, against the installed library. The targets
# stand in a variable, or automake would take this line for the whole of their rules.
module_installs = install-magickcoderLTLIBRARIES install-picturemoduleLTLIBRARIES \
	install-pixbufloaderLTLIBRARIES
$(module_installs): install-libLTLIBRARIES

# The system's caches matter only to an installation in the system's own places.
refresh_caches = case "$(DESTDIR):$(prefix)" in :/usr | :/usr/local) \
	$(LDCONFIG) || :; \
	if command -v update-mime-database >/dev/null; then \
		update-mime-database "$(datadir)/mime" || :; \
	fi; \
	if test -x "$(PIXBUF_QUERY_LOADERS)"; then \
		"$(PIXBUF_QUERY_LOADERS)" --update-cache || :; \
	fi;; esac
install-data-hook: install-libLTLIBRARIES
	@$(refresh_caches)
# Python would take a folder that is left behind for an empty package.
uninstall-hook:
	test -z "$(pythondir)" || for package in jscc jscc_gnuradio; do \
		rm -rf "$(DESTDIR)$(pythondir)/$$package/__pycache__"; \
		rmdir "$(DESTDIR)$(pythondir)/$$package" 2>/dev/null || :; \
	done
	-rmdir "$(DESTDIR)$(pkglibdir)" "$(DESTDIR)$(pkgdatadir)" \
		"$(DESTDIR)$(docdir)/python" "$(DESTDIR)$(docdir)/pixbuf" \
		"$(DESTDIR)$(examplesdir)" "$(DESTDIR)$(docdir)" 2>/dev/null
	@$(refresh_caches)

installcheck-local:
	PATH="$(bindir):$$PATH" PKG_CONFIG_PATH="$(pkgconfigdir)" LD_LIBRARY_PATH="$(libdir)" \
	MANPATH="$(mandir)" CC="$(CC)" CXX="$(CXX)" MAGICK="$(MAGICK)" \
	MAGICK_CODER_MODULE_PATH="$(magickcoderdir):$(MAGICK_STOCK_CODERS)" \
	PYTHON="$(pythondir:%=$(PYTHON))" PYTHONPATH="$(pythondir)" \
	PIXBUF_QUERY_LOADERS="$(PIXBUF_QUERY_LOADERS)" PIXBUF_LOADERS="$(pixbufloaderdir)" \
	PIXBUF_THUMBNAILER="$(PIXBUF_THUMBNAILER)" SNDFILE_LIBS="$(SNDFILE_LIBS)" \
	DATADIR="$(datadir)" \
	$(SHELL) $(srcdir)/tests/installed/check

AM_DISTCHECK_CONFIGURE_FLAGS = --with-magick-coder-dir='$${libdir}/magick-coders'

EXTRA_DIST += packaging/libjscc.map tests/installed/check tests/installed/round_trip.c \
	tests/installed/send_rows.c tests/installed/through_noise.py tests/installed/from-packages \
	debian/changelog debian/control debian/copyright debian/rules debian/source/format \
	debian/imagemagick-jscc.install debian/jscc.install debian/libjscc-dev.install \
	debian/libjscc1.install debian/not-installed debian/gr-jscc.install \
	debian/jscc-pixbuf-loader.install debian/python3-jscc.install debian/libjscc1.symbols
