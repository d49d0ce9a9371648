noinst_LTLIBRARIES += format/air/libair.la
format_air_libair_la_SOURCES =
