/* Between our paths, descriptors and error numbers, and those of Windows. */
#ifndef TOOLS_SYSTEM_WINDOWS_NATIVE_H
#define TOOLS_SYSTEM_WINDOWS_NATIVE_H

#include "tools/system/files.h"

#include <stdbool.h>

#define WIN32_LEAN_AND_MEAN
#include <windows.h>

#define NATIVE_SHARE_ALL (FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE)

typedef struct native_path {
    wchar_t text[SYSTEM_PATH_SIZE];
    bool is_device; /* such as COM3, NUL or a named pipe, which merely opening would disturb */
} native_path;

/* In full, and in the form that has no limit of 260 characters. False with errno set. */
bool native_path_of(const char *path, native_path *native);
bool native_to_utf8(const wchar_t *text, char *utf8, size_t size);

/* Sets errno from GetLastError(), and returns it. */
int native_errno(void);

/* INVALID_HANDLE_VALUE with errno set. Others may go on using a file, but not a port. */
HANDLE native_open(const char *path, DWORD access, DWORD disposition, DWORD flags);
/* Takes the handle over. -1 with errno set, also for INVALID_HANDLE_VALUE. */
int native_descriptor(HANDLE handle);
HANDLE native_handle(int descriptor);

#endif
