# The freestanding sender. Its sources, most of which libjscc shares, are joined into one file: the
# installed library and the folder for firmware projects are both made from that.
include_HEADERS += radio/sender/jscc-sender.h

# The utility reads a JPEG as the sender does.
noinst_LTLIBRARIES += format/libcamera.la
format_libcamera_la_SOURCES = \
	codec/base/carve.c \
	radio/sender/jpeg_frame.c radio/sender/jpeg_frame.h \
	radio/sender/jpeg_rows.c radio/sender/jpeg_rows.h \
	radio/sender/jpeg_scan.c radio/sender/jpeg_scan.h \
	radio/sender/pixels.c radio/sender/pixels.h

SENDER_PARTS = \
	codec/base/arithmetic.c \
	codec/base/crc.c \
	codec/base/fixed.c \
	codec/code/block.c \
	codec/code/checks.c \
	codec/code/generate.c \
	codec/code/graph.c \
	codec/header/capacity.c \
	codec/header/layers.c \
	codec/header/pack.c \
	codec/header/syntax.c \
	codec/light/costs.c \
	codec/light/indices.c \
	codec/light/light.c \
	codec/light/lines.c \
	codec/light/margins.c \
	codec/light/state.c \
	codec/light/store.c \
	codec/light/sweep.c \
	codec/model/margin.c \
	codec/profiles/default/designs.c \
	codec/profiles/default/joint_designs.c \
	codec/profiles/default/passes.c \
	codec/profiles/default/syntax.c \
	codec/transform/blocks.c \
	codec/transform/subbands.c \
	$(format_libframing_la_SOURCES) \
	$(format_libcamera_la_SOURCES) \
	radio/sender/sender.c

lib_LIBRARIES = libjscc-sender.a
ARFLAGS = cr
nodist_libjscc_sender_a_SOURCES = radio/sender/jscc-sender.c
libjscc_sender_a_CPPFLAGS = -I$(srcdir)/radio/sender
libjscc_sender_a_CFLAGS = -std=c11 -fPIC $(WARNING_CFLAGS)
CLEANFILES += radio/sender/jscc-sender.c

# The two files that any firmware can be built from.
senderdir = $(pkgdatadir)/sender
nodist_sender_DATA = radio/sender/jscc-sender.c
sender_DATA = radio/sender/jscc-sender.h

# It depends on all of the codec, since that lists the headers.
radio/sender/jscc-sender.c: packaging/sender/amalgamate.awk $(SENDER_PARTS) \
		$(codec_libcodec_la_SOURCES)
	$(AM_V_GEN)$(MKDIR_P) radio/sender && \
	$(AWK) -v root='$(srcdir)' -f $(srcdir)/packaging/sender/amalgamate.awk $(SENDER_PARTS) \
		> $@.new && mv $@.new $@

SENDER_MANIFESTS = packaging/sender/CMakeLists.txt packaging/sender/library.json \
	packaging/sender/library.properties
SENDER_EXAMPLES = examples/sender/RadioLibPackets/RadioLibPackets.ino \
	examples/sender/Esp32Cam/Esp32Cam.ino examples/sender/GroundStation/GroundStation.ino \
	examples/sender/bare-metal/Makefile examples/sender/bare-metal/board.c \
	examples/sender/bare-metal/board.h examples/sender/bare-metal/board.ld \
	examples/sender/bare-metal/main.c examples/sender/desk/flight.c
EXTRA_DIST += radio/sender/sender.c packaging/sender/amalgamate.awk $(SENDER_MANIFESTS) \
	$(SENDER_EXAMPLES)

# An Arduino and PlatformIO library, and a CMake or ESP-IDF component.
SENDER_FOLDER = jscc-sender
.PHONY: sender-library
sender-library: radio/sender/jscc-sender.c
	$(MKDIR_P) '$(SENDER_FOLDER)/src' '$(SENDER_FOLDER)/examples'
	cp radio/sender/jscc-sender.c $(srcdir)/radio/sender/jscc-sender.h '$(SENDER_FOLDER)/src'
	cp $(srcdir)/LICENSE '$(SENDER_FOLDER)'
	cp -R $(srcdir)/examples/sender/. '$(SENDER_FOLDER)/examples'
	chmod -R u+w '$(SENDER_FOLDER)'
	for file in $(SENDER_MANIFESTS); do \
		sed 's/[@]PACKAGE_VERSION@/$(PACKAGE_VERSION)/' $(srcdir)/$$file \
			> '$(SENDER_FOLDER)'/$${file##*/} || exit; \
	done

# That folder is always built, and is installed for those who have no build tree.
nobase_nodist_pkgdata_DATA = jscc-sender/LICENSE \
	jscc-sender/src/jscc-sender.c jscc-sender/src/jscc-sender.h \
	$(SENDER_MANIFESTS:packaging/sender/%=jscc-sender/%) \
	$(SENDER_EXAMPLES:examples/sender/%=jscc-sender/examples/%)
$(nobase_nodist_pkgdata_DATA): jscc-sender.stamp
jscc-sender.stamp: radio/sender/jscc-sender.c radio/sender/jscc-sender.h $(SENDER_MANIFESTS) \
		$(SENDER_EXAMPLES) configure.ac
	$(AM_V_GEN)$(MAKE) $(AM_MAKEFLAGS) -s sender-library SENDER_FOLDER=jscc-sender && touch $@
CLEANFILES += jscc-sender.stamp $(nobase_nodist_pkgdata_DATA)

# The same folder, for Arduino's "Add .ZIP Library". `make dist` leaves it beside the tarball.
SENDER_ZIP = jscc-sender-$(PACKAGE_VERSION).zip
SENDER_ZIP_FOLDER = $(abs_builddir)
CLEANFILES += $(SENDER_ZIP)
.PHONY: sender-zip
sender-zip: radio/sender/jscc-sender.c
	zip='$(SENDER_ZIP_FOLDER)/$(SENDER_ZIP)' && work=$$(mktemp -d) && \
	$(MAKE) $(AM_MAKEFLAGS) sender-library SENDER_FOLDER="$$work/jscc-sender" && \
	(cd "$$work" && python3 -m zipfile -c "$$zip" jscc-sender) && \
	rm -rf "$$work"
dist-hook: sender-zip
