include bindings/web/Makefile.inc
