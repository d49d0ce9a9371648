dist_doc_DATA += spec/README.md spec/air.md spec/checkpoints.md spec/code.md \
	spec/container.md spec/decoding.md spec/example.md spec/header.md spec/model.md \
	spec/recording.png spec/recording.wav spec/residual.md spec/voice.md spec/waveform.md \
	spec/samples.md spec/transform.md spec/versions.md spec/weights.txt
dist_pkgdata_DATA += spec/jscc.xsd

# The networks' weights are part of the format, so the library's table is made from them.
nodist_codec_libcodec_la_SOURCES = spec/weights.c
spec/weights.c: $(srcdir)/spec/weights.awk $(srcdir)/spec/weights.txt
	$(AM_V_GEN)$(MKDIR_P) spec && \
		LC_ALL=C $(AWK) -f $(srcdir)/spec/weights.awk $(srcdir)/spec/weights.txt >$@.new && \
		mv $@.new $@
CLEANFILES += spec/weights.c
EXTRA_DIST += spec/weights.awk
