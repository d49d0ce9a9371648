#include "tools/system/files.h"

#include "tools/system/windows/native.h"

#include <errno.h>
#include <io.h>
#include <stdio.h>

enum { TICKS_PER_SECOND = 10000000, NANOSECONDS_PER_TICK = 100, MOST_AT_ONCE = 1 << 24 };
static const int64_t SECONDS_FROM_1601_TO_1970 = 11644473600;

static bool succeeded(BOOL result)
{
    if (!result) {
        (void)native_errno();
    }
    return result;
}

static uint64_t joined(DWORD high, DWORD low)
{
    return (uint64_t)high << 32 | low;
}

static bool examine_handle(HANDLE handle, system_facts *facts)
{
    const DWORD type = GetFileType(handle);
    if (type == FILE_TYPE_CHAR || type == FILE_TYPE_PIPE) {
        *facts = (system_facts){.kind = type == FILE_TYPE_CHAR ? SYSTEM_DEVICE : SYSTEM_OTHER};
        return true;
    }
    BY_HANDLE_FILE_INFORMATION file;
    if (!succeeded(GetFileInformationByHandle(handle, &file))) {
        return false;
    }
    const int64_t ticks =
        (int64_t)joined(file.ftLastWriteTime.dwHighDateTime, file.ftLastWriteTime.dwLowDateTime);
    /* Some network drives give every file the number 0. */
    const uint64_t number = joined(file.nFileIndexHigh, file.nFileIndexLow);
    *facts = (system_facts){
        .kind = file.dwFileAttributes & FILE_ATTRIBUTE_DIRECTORY ? SYSTEM_FOLDER : SYSTEM_REGULAR,
        .identity = {number != 0 ? file.dwVolumeSerialNumber : 0, number},
        .size = (int64_t)joined(file.nFileSizeHigh, file.nFileSizeLow),
        .seconds = ticks / TICKS_PER_SECOND - SECONDS_FROM_1601_TO_1970,
        .nanoseconds = ticks % TICKS_PER_SECOND * NANOSECONDS_PER_TICK};
    return true;
}

bool system_examine(const char *path, system_facts *facts)
{
    native_path native;
    if (!native_path_of(path, &native)) {
        return false;
    }
    if (native.is_device) {
        *facts = (system_facts){.kind = SYSTEM_DEVICE};
        return true;
    }
    HANDLE handle =
        native_open(path, FILE_READ_ATTRIBUTES, OPEN_EXISTING, FILE_FLAG_BACKUP_SEMANTICS);
    if (handle == INVALID_HANDLE_VALUE) {
        return false;
    }
    const bool is_known = examine_handle(handle, facts);
    (void)CloseHandle(handle);
    return is_known;
}

/* Files that a cloud drive keeps are reparse points too, but no links. */
static bool is_link(const char *path)
{
    native_path native;
    WIN32_FIND_DATAW found;
    HANDLE search =
        native_path_of(path, &native) ? FindFirstFileW(native.text, &found) : INVALID_HANDLE_VALUE;
    if (search == INVALID_HANDLE_VALUE) {
        return false;
    }
    (void)FindClose(search);
    return (found.dwFileAttributes & FILE_ATTRIBUTE_REPARSE_POINT) &&
           IsReparseTagNameSurrogate(found.dwReserved0);
}

bool system_examine_unfollowed(const char *path, system_facts *facts)
{
    *facts = (system_facts){.kind = SYSTEM_OTHER};
    return is_link(path) || system_examine(path, facts);
}

bool system_examine_descriptor(int descriptor, system_facts *facts)
{
    return examine_handle(native_handle(descriptor), facts);
}

int system_open_to_read(const char *path)
{
    return native_descriptor(native_open(path, GENERIC_READ, OPEN_EXISTING, 0));
}

int system_open_to_write(const char *path)
{
    return native_descriptor(native_open(path, GENERIC_WRITE, OPEN_EXISTING, 0));
}

int system_duplicate(int descriptor)
{
    return _dup(descriptor);
}

bool system_rewind(int descriptor)
{
    return _lseeki64(descriptor, 0, SEEK_SET) == 0;
}

ptrdiff_t system_read(int descriptor, void *bytes, size_t size)
{
    HANDLE handle = native_handle(descriptor);
    DWORD count;
    if (ReadFile(handle, bytes, size < MOST_AT_ONCE ? (DWORD)size : MOST_AT_ONCE, &count, NULL)) {
        return count;
    }
    if (GetLastError() == ERROR_BROKEN_PIPE || GetLastError() == ERROR_HANDLE_EOF) {
        return 0;
    }
    (void)native_errno();
    return -1;
}

FILE *system_stream_to_write(int descriptor)
{
    return _fdopen(descriptor, "wb");
}

void system_close(int descriptor)
{
    (void)_close(descriptor);
}

/* _isatty() would also say so of NUL. */
bool system_is_terminal(int descriptor)
{
    DWORD mode;
    return GetConsoleMode(native_handle(descriptor), &mode);
}

bool system_remove(const char *path)
{
    native_path native;
    return native_path_of(path, &native) && succeeded(DeleteFileW(native.text));
}

bool system_make_folder(const char *path)
{
    native_path native;
    return native_path_of(path, &native) && succeeded(CreateDirectoryW(native.text, NULL));
}

static bool path_within(const char *folder, const char *name, native_path *native)
{
    char path[SYSTEM_PATH_SIZE];
    errno = ENAMETOOLONG;
    return snprintf(path, sizeof path, "%s/%s", folder, name) < (int)sizeof path &&
           native_path_of(path, native);
}

bool system_list_folder(const char *path, void (*take)(void *user, const char *name), void *user)
{
    char name[SYSTEM_PATH_SIZE];
    native_path pattern;
    if (!path_within(path, "*", &pattern)) {
        return false;
    }
    WIN32_FIND_DATAW found;
    HANDLE search = FindFirstFileW(pattern.text, &found);
    if (!succeeded(search != INVALID_HANDLE_VALUE)) {
        return false;
    }
    do {
        if (native_to_utf8(found.cFileName, name, sizeof name)) {
            take(user, name);
        }
    } while (FindNextFileW(search, &found));
    (void)FindClose(search);
    return true;
}

/* Windows cannot lock a folder. The lock is a file in it, which one process at a time can have open
 * and which goes when it is closed. Access is denied for a moment while the file goes, and for good
 * in a read-only folder. */
int system_lock_folder(const char *folder)
{
    enum { PAUSE_MILLISECONDS = 10, MOST_DENIALS = 200 };
    native_path lock;
    if (!path_within(folder, ".jscc-lock", &lock)) {
        return -1;
    }
    for (int denials = 0; denials < MOST_DENIALS; Sleep(PAUSE_MILLISECONDS)) {
        HANDLE file = CreateFileW(lock.text, GENERIC_WRITE, 0, NULL, OPEN_ALWAYS,
                                  FILE_ATTRIBUTE_HIDDEN | FILE_FLAG_DELETE_ON_CLOSE, NULL);
        const DWORD code = file == INVALID_HANDLE_VALUE ? GetLastError() : ERROR_SUCCESS;
        if (code == ERROR_ACCESS_DENIED || code == ERROR_DELETE_PENDING) {
            denials++;
        } else if (code == ERROR_SHARING_VIOLATION) {
            denials = 0;
        } else {
            return native_descriptor(file);
        }
    }
    return -1;
}
