if HAVE_GNURADIO
gnuradiopackagedir = $(pythondir)/jscc_gnuradio
dist_gnuradiopackage_DATA = \
	bindings/gnuradio/jscc_gnuradio/__init__.py \
	bindings/gnuradio/jscc_gnuradio/_folder.py \
	bindings/gnuradio/jscc_gnuradio/_sink.py \
	bindings/gnuradio/jscc_gnuradio/_source.py \
	bindings/gnuradio/jscc_gnuradio/py.typed
gnuradioblocksdir = $(datadir)/gnuradio/grc/blocks
dist_gnuradioblocks_DATA = \
	bindings/gnuradio/jscc_sink.block.yml \
	bindings/gnuradio/jscc_source.block.yml
gnuradioexamplesdir = $(datadir)/gnuradio/examples/jscc
dist_gnuradioexamples_DATA = bindings/gnuradio/bpsk_link.grc
endif
