# The jscc utility.
bin_PROGRAMS += jscc
jscc_SOURCES = tools/commands/batch.c tools/commands/batch.h tools/commands/channel.c \
	tools/commands/check.c tools/commands/commands.h tools/commands/compare.c tools/commands/decode.c \
	tools/commands/encode.c tools/commands/info.c tools/main.c \
	tools/commands/repair.c tools/base/report.c tools/base/report.h tools/commands/sweep.c \
	tools/commands/merge.c tools/commands/receive.c tools/receive/folder.c \
	tools/receive/folder.h tools/receive/feed.c tools/receive/feed.h \
	tools/display/display.c tools/display/display.h \
	tools/display/card.c tools/display/card.h \
	tools/display/gallery.c tools/display/gallery.h \
	tools/display/html.c tools/display/html.h \
	tools/display/page.c tools/display/page.h \
	tools/display/preview.c tools/display/preview.h \
	tools/receive/intake.c tools/receive/intake.h \
	tools/receive/listing.c tools/receive/listing.h \
	tools/receive/port.c tools/receive/port.h \
	tools/receive/scraps.c tools/receive/scraps.h \
	tools/commands/transmit.c \
	tools/base/command.c tools/base/command.h tools/base/help.c \
	tools/base/help.h tools/base/input.c tools/base/input.h \
	tools/base/json.c tools/base/json.h tools/base/message.c \
	tools/base/message.h tools/base/output.c tools/base/output.h \
	tools/base/progress.c tools/base/progress.h tools/base/protect.c \
	tools/base/protect.h \
	imageio/camera.c imageio/camera.h \
	imageio/module.c imageio/format.h tools/base/pictures.c \
	tools/base/pictures.h imageio/pnm/pnm.h imageio/pnm/read.c \
	imageio/pnm/write.c imageio/fits.c imageio/fits.h \
	imageio/png/plain.c codec/base/crc.c \
	imageio/widen.c imageio/widen.h tools/sweep/curves.c \
	tools/sweep/curves.h tools/sweep/font.c tools/sweep/font.h \
	tools/sweep/link.c tools/sweep/link.h tools/sweep/list.c \
	tools/sweep/list.h tools/sweep/plan.c tools/sweep/plan.h \
	tools/sweep/plot.c tools/sweep/plot.h tools/sweep/results.c \
	tools/sweep/results.h tools/sweep/run.c tools/sweep/run.h \
	tools/sweep/sheet.c tools/sweep/sheet.h tools/sweep/summary.c \
	tools/sweep/summary.h tools/sweep/trial.h
CLI_CPPFLAGS = $(AM_CPPFLAGS) -D_GNU_SOURCE
jscc_CPPFLAGS = $(CLI_CPPFLAGS) -DCLI_MODULE_FOLDER='"$(pkglibdir)"'
jscc_LDADD = tools/system/libprocess.la tools/libcommon.la format/libcamera.la $(ZLIB_LIBS)
# On Windows the program is one file, which needs neither libjscc nor modules beside it.
if WINDOWS
jscc_CPPFLAGS += -DCLI_MODULES_ARE_LINKED $(TIFF_CFLAGS) $(PNG_CFLAGS)
jscc_LDADD += $(INTERNAL_LIBS) $(TIFF_LIBS) $(PNG_LIBS)
jscc_LDFLAGS = -all-static
else
jscc_LDADD += libjscc.la $(LIBADD_DLOPEN) -lm
endif

# The program carries the gallery's style and script, so that it needs nothing installed beside it.
GALLERY_ASSETS = tools/display/refresh.js tools/display/style.css
EXTRA_DIST += $(GALLERY_ASSETS)
nodist_jscc_SOURCES = tools/display/assets.c
CLEANFILES += tools/display/assets.c
tools/display/assets.c: $(GALLERY_ASSETS)
	$(AM_V_GEN)$(MKDIR_P) tools/display && { \
		echo '#include "tools/display/page.h"'; \
		for asset in refresh.js style.css; do \
			name=gallery_`echo $$asset | tr . _`; \
			echo "const unsigned char $$name[] = {"; \
			od -An -v -tu1 $(srcdir)/tools/display/$$asset | sed 's/[0-9][0-9]*/&,/g'; \
			echo "}; const size_t $${name}_size = sizeof $$name;"; \
		done; \
	} > $@.new && mv $@.new $@

# What the program and its picture modules both need.
noinst_LTLIBRARIES += tools/libcommon.la
tools_libcommon_la_SOURCES = tools/base/text.c tools/base/text.h
tools_libcommon_la_CPPFLAGS = $(CLI_CPPFLAGS)
tools_libcommon_la_LIBADD = $(SOURCE_LIBS)

# The modules are built beside libjscc, which is where the program looks for them.
picturemoduledir = $(pkglibdir)
picturemodule_LTLIBRARIES =
# Installing relinks them against the installed library. The variable keeps automake's own rule.
install_picture_modules = install-picturemoduleLTLIBRARIES
$(install_picture_modules): install-libLTLIBRARIES
CLI_MODULE_LDFLAGS = -module -avoid-version -shared -export-symbols-regex '^cli_.*_module$$'

TIFF_MODULE_SOURCES = \
	imageio/source/directory.c imageio/source/directory.h \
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
picture_tiff_la_LIBADD = tools/libcommon.la libjscc.la $(TIFF_LIBS) -lm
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
picture_png_la_LIBADD = tools/libcommon.la libjscc.la $(PNG_LIBS) -lm
endif
endif

if HAVE_MAGICK
picturemodule_LTLIBRARIES += picture-magick.la
picture_magick_la_SOURCES = imageio/magick/module.c
picture_magick_la_CFLAGS = $(AM_CFLAGS) $(MAGICK_CFLAGS)
picture_magick_la_LDFLAGS = $(CLI_MODULE_LDFLAGS)
picture_magick_la_LIBADD = imageio/magick/libmagick.la tools/libcommon.la libjscc.la \
	$(MAGICK_LIBS) -lm
endif

bashcompletiondir = $(datadir)/bash-completion/completions
dist_bashcompletion_DATA = tools/completions/jscc

E2E_TESTS += tests/e2e/test_cli_commands.py tests/e2e/test_cli_manual.py \
	tests/e2e/test_cli_outputs.py tests/e2e/test_cli_pictures.py tests/e2e/test_cli_sweep.py \
	tests/e2e/test_cli_tiff.py tests/e2e/test_cli_real_pictures.py tests/e2e/test_exactness.py \
	tests/e2e/test_cli_rasters.py tests/e2e/test_cli_png.py tests/e2e/test_gallery.py
THREAD_TESTS += tests/e2e/test_gallery.py
EXTRA_DIST += tests/e2e/test_windows.py tests/portable/windows
EXTRA_DIST += tests/e2e/round_trip.py tests/e2e/sources.py tests/e2e/stored.py \
	tests/e2e/wrong_decode.c
