include bindings/gnuradio/Makefile.inc
include bindings/pixbuf/Makefile.inc
include bindings/python/Makefile.inc
include bindings/web/Makefile.inc
