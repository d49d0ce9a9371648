/* Windows cannot lock a folder. The lock is a file in it, which one process at a time can have open
 * and which goes when it is closed. */
#include "tools/system/folder_lock.h"

#include "tools/system/windows/native.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

/* Access is denied for a moment while the file goes, and for good in a read-only folder. */
enum { PAUSE_MILLISECONDS = 10, MOST_DENIALS = 200 };

struct folder_lock {
    native_path path;
    HANDLE file;
};

folder_lock *folder_lock_new(const char *folder)
{
    char path[SYSTEM_PATH_SIZE];
    if (snprintf(path, sizeof path, "%s/.jscc-lock", folder) >= (int)sizeof path) {
        errno = ENAMETOOLONG;
        return NULL;
    }
    folder_lock *lock = malloc(sizeof *lock);
    if (lock != NULL && !native_path_of(path, &lock->path)) {
        free(lock);
        return NULL;
    }
    return lock;
}

void folder_lock_free(folder_lock *lock)
{
    free(lock);
}

void folder_lock_take(folder_lock *lock)
{
    for (int denials = 0; denials < MOST_DENIALS; Sleep(PAUSE_MILLISECONDS)) {
        lock->file = CreateFileW(lock->path.text, GENERIC_WRITE, 0, NULL, OPEN_ALWAYS,
                                 FILE_ATTRIBUTE_HIDDEN | FILE_FLAG_DELETE_ON_CLOSE, NULL);
        const DWORD code = lock->file == INVALID_HANDLE_VALUE ? GetLastError() : ERROR_SUCCESS;
        if (code == ERROR_ACCESS_DENIED || code == ERROR_DELETE_PENDING) {
            denials++;
        } else if (code == ERROR_SHARING_VIOLATION) {
            denials = 0;
        } else {
            return;
        }
    }
}

void folder_lock_give(folder_lock *lock)
{
    if (lock->file != INVALID_HANDLE_VALUE) {
        (void)CloseHandle(lock->file);
    }
}
