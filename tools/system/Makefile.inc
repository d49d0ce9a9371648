# All that the utility asks of the operating system, once for POSIX and once for Windows.

# Files, which the coder needs as well.
noinst_LTLIBRARIES += tools/system/libfiles.la
tools_system_libfiles_la_SOURCES = tools/system/files.h tools/system/replace.h

noinst_LTLIBRARIES += tools/system/libprocess.la
tools_system_libprocess_la_CPPFLAGS = $(AM_CPPFLAGS) -D_GNU_SOURCE -DMODULE_FOLDER='"$(pkglibdir)"'
tools_system_libprocess_la_SOURCES = tools/system/port.h tools/system/process.h

if WINDOWS
tools_system_libfiles_la_SOURCES += tools/system/windows/files.c \
	tools/system/windows/native.c tools/system/windows/native.h tools/system/windows/replace.c
tools_system_libprocess_la_SOURCES += tools/system/windows/port.c \
	tools/system/windows/process.c
else
tools_system_libfiles_la_SOURCES += tools/system/posix/files.c tools/system/posix/replace.c
tools_system_libprocess_la_SOURCES += tools/system/posix/port.c \
	tools/system/posix/process.c
endif
