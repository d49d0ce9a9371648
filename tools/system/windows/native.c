#include "tools/system/windows/native.h"

#include <errno.h>
#include <fcntl.h>
#include <io.h>
#include <wchar.h>

enum { PREFIX_ROOM = 8 };

/* Windows itself knows only COM1 to COM9 by these names. */
static bool is_port_name(const char *path)
{
    if (_strnicmp(path, "COM", 3) != 0) {
        return false;
    }
    const size_t digits = strspn(path + 3, "0123456789");
    return digits > 0 && (path[3 + digits] == '\0' || strcmp(path + 3 + digits, ":") == 0);
}

bool native_path_of(const char *path, native_path *native)
{
    wchar_t given[SYSTEM_PATH_SIZE];
    wchar_t full[SYSTEM_PATH_SIZE - PREFIX_ROOM];
    if (MultiByteToWideChar(CP_UTF8, MB_ERR_INVALID_CHARS, path, -1, given, ARRAYSIZE(given)) ==
        0) {
        (void)native_errno();
        return false;
    }
    const DWORD length = GetFullPathNameW(given, ARRAYSIZE(full), full, NULL);
    if (length == 0 || length >= ARRAYSIZE(full)) {
        errno = length == 0 ? ENOENT : ENAMETOOLONG;
        return false;
    }
    const wchar_t *prefix = L"";
    const wchar_t *rest = full;
    if (is_port_name(path)) {
        given[wcscspn(given, L":")] = L'\0';
        prefix = L"\\\\.\\";
        rest = given;
    } else if (length >= MAX_PATH - 12 && full[1] == L':') {
        prefix = L"\\\\?\\";
    } else if (length >= MAX_PATH - 12 && full[2] != L'?' && full[2] != L'.') {
        prefix = L"\\\\?\\UNC";
        rest = full + 1;
    }
    wcscat(wcscpy(native->text, prefix), rest);
    native->is_device = wcsncmp(native->text, L"\\\\.\\", 4) == 0;
    return true;
}

bool native_to_utf8(const wchar_t *text, char *utf8, size_t size)
{
    return WideCharToMultiByte(CP_UTF8, 0, text, -1, utf8, (int)size, NULL, NULL) != 0;
}

static int errno_of(DWORD code)
{
    switch (code) {
    case ERROR_FILE_NOT_FOUND:
    case ERROR_PATH_NOT_FOUND:
    case ERROR_INVALID_DRIVE:
    case ERROR_BAD_NETPATH:
    case ERROR_BAD_NET_NAME:
        return ENOENT;
    case ERROR_ACCESS_DENIED:
    case ERROR_SHARING_VIOLATION:
    case ERROR_LOCK_VIOLATION:
        return EACCES;
    case ERROR_FILE_EXISTS:
    case ERROR_ALREADY_EXISTS:
        return EEXIST;
    case ERROR_DISK_FULL:
    case ERROR_HANDLE_DISK_FULL:
        return ENOSPC;
    case ERROR_WRITE_PROTECT:
        return EROFS;
    case ERROR_INVALID_NAME:
    case ERROR_INVALID_PARAMETER:
        return EINVAL;
    case ERROR_NO_UNICODE_TRANSLATION:
        return EILSEQ;
    case ERROR_FILENAME_EXCED_RANGE:
    case ERROR_INSUFFICIENT_BUFFER:
        return ENAMETOOLONG;
    case ERROR_DIRECTORY:
        return ENOTDIR;
    case ERROR_INVALID_HANDLE:
        return EBADF;
    case ERROR_NOT_ENOUGH_MEMORY:
    case ERROR_OUTOFMEMORY:
        return ENOMEM;
    default:
        return EIO;
    }
}

int native_errno(void)
{
    errno = errno_of(GetLastError());
    return errno;
}

HANDLE native_open(const char *path, DWORD access, DWORD disposition, DWORD flags)
{
    native_path native;
    if (!native_path_of(path, &native)) {
        return INVALID_HANDLE_VALUE;
    }
    /* A serial port has to be opened for one user alone, and the console must not be. */
    const bool is_alone = native.is_device && _wcsnicmp(native.text, L"\\\\.\\CON", 7) != 0;
    HANDLE handle = CreateFileW(native.text, access, is_alone ? 0 : NATIVE_SHARE_ALL, NULL,
                                disposition, flags, NULL);
    if (handle == INVALID_HANDLE_VALUE && native_errno() == EACCES && !native.is_device) {
        const DWORD attributes = GetFileAttributesW(native.text);
        const bool is_folder =
            attributes != INVALID_FILE_ATTRIBUTES && (attributes & FILE_ATTRIBUTE_DIRECTORY);
        errno = is_folder ? EISDIR : EACCES;
    }
    return handle;
}

int native_descriptor(HANDLE handle)
{
    if (handle == INVALID_HANDLE_VALUE) {
        return -1;
    }
    const int descriptor = _open_osfhandle((intptr_t)handle, _O_BINARY | _O_NOINHERIT);
    if (descriptor < 0) {
        (void)CloseHandle(handle);
    }
    return descriptor;
}

HANDLE native_handle(int descriptor)
{
    return (HANDLE)_get_osfhandle(descriptor); // NOLINT(performance-no-int-to-ptr)
}
