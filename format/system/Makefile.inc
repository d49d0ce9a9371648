# All that the utility asks of the operating system, once for POSIX and once for Windows.

# Files, which the modules and the coder need as well.
noinst_LTLIBRARIES += format/system/libfiles.la
format_system_libfiles_la_SOURCES = format/system/files.h format/system/paths.h \
	format/system/replace.h

noinst_LTLIBRARIES += format/system/libprocess.la
format_system_libprocess_la_CPPFLAGS = $(AM_CPPFLAGS) -D_GNU_SOURCE
format_system_libprocess_la_SOURCES = format/system/folder_lock.h format/system/modules.h \
	format/system/port.h format/system/process.h

if WINDOWS
format_system_libfiles_la_SOURCES += format/system/windows/files.c \
	format/system/windows/native.c format/system/windows/native.h format/system/windows/replace.c
format_system_libprocess_la_SOURCES += codec/base/system/threads_windows.c \
	format/system/windows/folder_lock.c format/system/windows/port.c \
	format/system/windows/process.c
else
format_system_libfiles_la_SOURCES += format/system/posix/files.c format/system/posix/replace.c
format_system_libprocess_la_SOURCES += codec/base/system/threads_posix.c \
	format/system/posix/folder_lock.c format/system/posix/modules.c format/system/posix/port.c \
	format/system/posix/process.c
endif
