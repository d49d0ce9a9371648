# The jscc utility.
bin_PROGRAMS += jscc
jscc_SOURCES = format/cli/batch.c format/cli/batch.h format/cli/channel.c \
	format/cli/check.c format/cli/commands.h format/cli/compare.c format/cli/decode.c \
	format/cli/encode.c format/cli/info.c format/cli/main.c \
	format/cli/repair.c format/cli/report.c format/cli/report.h format/cli/sweep.c \
	format/cli/merge.c format/cli/receive.c format/cli/receive/folder.c \
	format/cli/receive/folder.h format/cli/receive/feed.c format/cli/receive/feed.h \
	format/cli/display.c format/cli/display.h \
	format/cli/receive/gallery/card.c format/cli/receive/gallery/card.h \
	format/cli/receive/gallery/gallery.c format/cli/receive/gallery/gallery.h \
	format/cli/receive/gallery/html.c format/cli/receive/gallery/html.h \
	format/cli/receive/gallery/page.c format/cli/receive/gallery/page.h \
	format/cli/receive/gallery/preview.c format/cli/receive/gallery/preview.h \
	format/cli/receive/intake.c format/cli/receive/intake.h \
	format/cli/receive/listing.c format/cli/receive/listing.h \
	format/cli/receive/port.c format/cli/receive/port.h \
	format/cli/receive/scraps.c format/cli/receive/scraps.h \
	format/cli/transmit.c \
	format/cli/base/command.c format/cli/base/command.h format/cli/base/help.c \
	format/cli/base/help.h format/cli/base/input.c format/cli/base/input.h \
	format/cli/base/json.c format/cli/base/json.h format/cli/base/message.c \
	format/cli/base/message.h format/cli/base/output.c format/cli/base/output.h \
	format/cli/base/progress.c format/cli/base/progress.h format/cli/base/protect.c \
	format/cli/base/protect.h \
	imageio/camera.c imageio/camera.h \
	imageio/module.c imageio/module.h imageio/picture.c \
	imageio/picture.h imageio/pnm.h imageio/pnm_read.c \
	imageio/pnm_write.c imageio/fits.c imageio/fits.h \
	imageio/plain_png.c codec/base/crc.c \
	imageio/widen.c imageio/widen.h format/cli/sweep/curves.c \
	format/cli/sweep/curves.h format/cli/sweep/font.c format/cli/sweep/font.h \
	format/cli/sweep/link.c format/cli/sweep/link.h format/cli/sweep/list.c \
	format/cli/sweep/list.h format/cli/sweep/plan.c format/cli/sweep/plan.h \
	format/cli/sweep/plot.c format/cli/sweep/plot.h format/cli/sweep/results.c \
	format/cli/sweep/results.h format/cli/sweep/run.c format/cli/sweep/run.h \
	format/cli/sweep/sheet.c format/cli/sweep/sheet.h format/cli/sweep/summary.c \
	format/cli/sweep/summary.h format/cli/sweep/trial.h
CLI_CPPFLAGS = $(AM_CPPFLAGS) -D_GNU_SOURCE
jscc_CPPFLAGS = $(CLI_CPPFLAGS) -DCLI_MODULE_FOLDER='"$(pkglibdir)"'
jscc_LDADD = format/system/libprocess.la format/cli/libcommon.la format/libcamera.la $(ZLIB_LIBS)
# On Windows the program is one file, which needs neither libjscc nor modules beside it.
if WINDOWS
jscc_CPPFLAGS += -DCLI_MODULES_ARE_LINKED $(TIFF_CFLAGS) $(PNG_CFLAGS)
jscc_LDADD += $(INTERNAL_LIBS) $(TIFF_LIBS) $(PNG_LIBS)
jscc_LDFLAGS = -all-static
else
jscc_LDADD += libjscc.la $(LIBADD_DLOPEN) -lm
endif

# The program carries the gallery's style and script, so that it needs nothing installed beside it.
GALLERY_ASSETS = format/cli/receive/gallery/refresh.js format/cli/receive/gallery/style.css
EXTRA_DIST += $(GALLERY_ASSETS)
nodist_jscc_SOURCES = format/cli/receive/gallery/assets.c
CLEANFILES += format/cli/receive/gallery/assets.c
format/cli/receive/gallery/assets.c: $(GALLERY_ASSETS)
	$(AM_V_GEN)$(MKDIR_P) format/cli/receive/gallery && { \
		echo '#include "format/cli/receive/gallery/page.h"'; \
		for asset in refresh.js style.css; do \
			name=gallery_`echo $$asset | tr . _`; \
			echo "const unsigned char $$name[] = {"; \
			od -An -v -tu1 $(srcdir)/format/cli/receive/gallery/$$asset | sed 's/[0-9][0-9]*/&,/g'; \
			echo "}; const size_t $${name}_size = sizeof $$name;"; \
		done; \
	} > $@.new && mv $@.new $@

# What the program and its picture modules both need.
noinst_LTLIBRARIES += format/cli/libcommon.la
format_cli_libcommon_la_SOURCES = format/cli/base/text.c format/cli/base/text.h
format_cli_libcommon_la_CPPFLAGS = $(CLI_CPPFLAGS)
format_cli_libcommon_la_LIBADD = $(SOURCE_LIBS)

# The modules are built beside libjscc, which is where the program looks for them.
picturemoduledir = $(pkglibdir)
picturemodule_LTLIBRARIES =
# Installing relinks them against the installed library. The variable keeps automake's own rule.
install_picture_modules = install-picturemoduleLTLIBRARIES
$(install_picture_modules): install-libLTLIBRARIES
CLI_MODULE_LDFLAGS = -module -avoid-version -shared -export-symbols-regex '^cli_.*_module$$'

TIFF_MODULE_SOURCES = \
	imageio/tiff/directory.c imageio/tiff/directory.h \
	imageio/tiff/form.c imageio/tiff/form.h \
	imageio/tiff/geotiff.c imageio/tiff/geotiff.h \
	imageio/tiff/metadata.c imageio/tiff/metadata.h \
	imageio/tiff/pages.c imageio/tiff/pages.h \
	imageio/tiff/raster.c imageio/tiff/raster.h \
	imageio/tiff/stream.c imageio/tiff/stream.h \
	imageio/tiff/write.c imageio/tiff/write.h \
	imageio/tiff/read.c

if HAVE_TIFF
if WINDOWS
jscc_SOURCES += $(TIFF_MODULE_SOURCES)
else
picturemodule_LTLIBRARIES += picture-tiff.la
picture_tiff_la_SOURCES = $(TIFF_MODULE_SOURCES)
picture_tiff_la_CPPFLAGS = $(CLI_CPPFLAGS) $(TIFF_CFLAGS)
picture_tiff_la_LDFLAGS = $(CLI_MODULE_LDFLAGS)
picture_tiff_la_LIBADD = format/cli/libcommon.la libjscc.la $(TIFF_LIBS) -lm
endif
endif

PNG_MODULE_SOURCES = imageio/png/metadata.c imageio/png/png.h \
	imageio/png/read.c imageio/png/write.c

if HAVE_PNG
if WINDOWS
jscc_SOURCES += $(PNG_MODULE_SOURCES)
else
picturemodule_LTLIBRARIES += picture-png.la
picture_png_la_SOURCES = $(PNG_MODULE_SOURCES)
picture_png_la_CPPFLAGS = $(CLI_CPPFLAGS) $(PNG_CFLAGS)
picture_png_la_LDFLAGS = $(CLI_MODULE_LDFLAGS)
picture_png_la_LIBADD = format/cli/libcommon.la libjscc.la $(PNG_LIBS) -lm
endif
endif

if HAVE_MAGICK
picturemodule_LTLIBRARIES += picture-magick.la
picture_magick_la_SOURCES = imageio/magick/module.c
picture_magick_la_CFLAGS = $(AM_CFLAGS) $(MAGICK_CFLAGS)
picture_magick_la_LDFLAGS = $(CLI_MODULE_LDFLAGS)
picture_magick_la_LIBADD = imageio/magick/libmagick.la format/cli/libcommon.la libjscc.la \
	$(MAGICK_LIBS) -lm
endif

bashcompletiondir = $(datadir)/bash-completion/completions
dist_bashcompletion_DATA = format/cli/completions/jscc

E2E_TESTS += tests/e2e/test_cli_commands.py tests/e2e/test_cli_manual.py \
	tests/e2e/test_cli_outputs.py tests/e2e/test_cli_pictures.py tests/e2e/test_cli_sweep.py \
	tests/e2e/test_cli_tiff.py tests/e2e/test_cli_real_pictures.py tests/e2e/test_exactness.py \
	tests/e2e/test_cli_rasters.py tests/e2e/test_cli_png.py tests/e2e/test_gallery.py
THREAD_TESTS += tests/e2e/test_gallery.py
EXTRA_DIST += tests/e2e/test_windows.py tests/portable/windows
EXTRA_DIST += tests/e2e/round_trip.py tests/e2e/sources.py tests/e2e/stored.py \
	tests/e2e/wrong_decode.c
