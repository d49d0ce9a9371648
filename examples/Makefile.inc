examplesdir = $(docdir)/examples
dist_examples_SCRIPTS = examples/direwolf_link.py
