include_HEADERS += format/air/jscc-air.h

noinst_LTLIBRARIES += format/air/libair.la
format_air_libair_la_SOURCES = \
	format/air/budget.c format/air/budget.h \
	format/air/label.c format/air/label.h \
	format/air/layout.c format/air/layout.h
