# The jscc utility.
bin_PROGRAMS += jscc
jscc_SOURCES = \
	tools/base/board.c tools/base/board.h \
	tools/base/command.c tools/base/command.h \
	tools/base/input.c tools/base/input.h \
	tools/base/json.c tools/base/json.h \
	tools/base/message.c tools/base/message.h \
	tools/base/output.c tools/base/output.h \
	tools/base/pictures.c tools/base/pictures.h \
	tools/base/report.c tools/base/report.h \
	tools/base/text.c tools/base/text.h \
	tools/commands/batch.c \
	tools/commands/channel.c \
	tools/commands/check.c \
	tools/commands/commands.h \
	tools/commands/compare.c \
	tools/commands/decode.c \
	tools/commands/encode.c \
	tools/commands/info.c \
	tools/commands/merge.c \
	tools/commands/receive.c \
	tools/commands/repair.c \
	tools/commands/sweep.c \
	tools/commands/transmit.c \
	tools/display/card.c tools/display/card.h \
	tools/display/display.c tools/display/display.h \
	tools/display/gallery.c tools/display/gallery.h \
	tools/main.c \
	tools/receive/feed.c tools/receive/feed.h \
	tools/receive/folder.c tools/receive/folder.h \
	tools/sound/recording.c tools/sound/recording.h \
	tools/sound/unpack.h \
	tools/sweep/plan.c \
	tools/sweep/plot.c \
	tools/sweep/results.c \
	tools/sweep/run.c \
	tools/sweep/sheet.c \
	tools/sweep/summary.c \
	tools/sweep/sweep.h
jscc_CPPFLAGS = $(AM_CPPFLAGS) -D_GNU_SOURCE
jscc_LDADD = tools/system/libprocess.la tools/system/libfiles.la imageio/liblinked.la \
	$(IMAGEIO_LIBS) libjscc-sender.a
# On Windows the program is one file, which needs neither libjscc nor modules beside it.
if WINDOWS
jscc_LDADD += $(INTERNAL_LIBS)
jscc_LDFLAGS = -all-static
else
jscc_LDADD += libjscc.la $(LIBADD_DLOPEN) -lm
endif

if HAVE_SNDFILE
if WINDOWS
jscc_SOURCES += tools/sound/unpack.c
jscc_CPPFLAGS += $(SNDFILE_CFLAGS)
jscc_LDADD += $(SNDFILE_LIBS)
else
picturemodule_LTLIBRARIES += sound-sndfile.la
sound_sndfile_la_SOURCES = tools/sound/unpack.c
sound_sndfile_la_CPPFLAGS = $(AM_CPPFLAGS) $(SNDFILE_CFLAGS)
sound_sndfile_la_LDFLAGS = $(MODULE_LDFLAGS)
sound_sndfile_la_LIBADD = imageio/libshared.la $(SNDFILE_LIBS) -lm
endif
endif

# The program carries the gallery's style and script, so that it needs nothing installed beside it.
GALLERY_ASSETS = tools/display/refresh.js tools/display/style.css
EXTRA_DIST += $(GALLERY_ASSETS)
nodist_jscc_SOURCES = tools/display/assets.c
CLEANFILES += tools/display/assets.c
tools/display/assets.c: $(GALLERY_ASSETS)
	$(AM_V_GEN)$(MKDIR_P) tools/display && { \
		echo '#include "tools/display/gallery.h"'; \
		for asset in refresh.js style.css; do \
			name=gallery_`echo $$asset | tr . _`; \
			echo "const unsigned char $$name[] = {"; \
			od -An -v -tu1 $(srcdir)/tools/display/$$asset | sed 's/[0-9][0-9]*/&,/g'; \
			echo "}; const size_t $${name}_size = sizeof $$name;"; \
		done; \
	} > $@.new && mv $@.new $@

bashcompletiondir = $(datadir)/bash-completion/completions
dist_bashcompletion_DATA = tools/completions/jscc

E2E_TESTS += tests/e2e/test_cli_commands.py tests/e2e/test_cli_manual.py \
	tests/e2e/test_cli_outputs.py tests/e2e/test_cli_pictures.py tests/e2e/test_cli_sweep.py \
	tests/e2e/test_cli_tiff.py tests/e2e/test_cli_real_pictures.py tests/e2e/test_exactness.py \
	tests/e2e/test_cli_rasters.py tests/e2e/test_cli_png.py tests/e2e/test_gallery.py \
	tests/e2e/test_meaning.py tests/e2e/test_voice_commands.py tests/e2e/test_voice_links.py \
	tests/e2e/test_station.py
THREAD_TESTS += tests/e2e/test_gallery.py
EXTRA_DIST += tests/e2e/test_windows.py tests/portable/windows
EXTRA_DIST += tests/e2e/round_trip.py tests/e2e/sources.py tests/e2e/stored.py \
	tests/e2e/voice_links.py tests/e2e/wrong_decode.c
