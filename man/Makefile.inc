# The manual.
dist_man_MANS += \
	man/jscc-channel.1 \
	man/jscc-check.1 \
	man/jscc-compare.1 \
	man/jscc-decode.1 \
	man/jscc-encode.1 \
	man/jscc-info.1 \
	man/jscc-link.7 \
	man/jscc-magick.7 \
	man/jscc-merge.1 \
	man/jscc-pictures.7 \
	man/jscc-radio.7 \
	man/jscc-receive.1 \
	man/jscc-repair.1 \
	man/jscc-sender.3 \
	man/jscc-sweep.1 \
	man/jscc-transmit.1 \
	man/jscc.1 \
	man/jscc.5 \
	man/libjscc.3

# man looks for share/man beside each folder of the PATH, so it finds these under `uninstalled`.
noinst_DATA = share/man/copied
share/man/copied: $(dist_man_MANS)
	$(AM_V_GEN)for page in $(dist_man_MANS); do \
		$(MKDIR_P) share/man/man$${page##*.} && \
		cp -f $(srcdir)/$$page share/man/man$${page##*.} || exit; \
	done; touch $@
CLEANFILES += share/man/copied share/man/man?/*jscc*
