examplesdir = $(docdir)/examples
dist_examples_SCRIPTS = examples/direwolf_link.py examples/gnuradio_link.py
