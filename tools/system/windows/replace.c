#include "tools/system/replace.h"

#include "tools/system/files.h"
#include "tools/system/windows/native.h"

#include <errno.h>
#include <io.h>

enum { MOST_NAMES = 100 };
/* A file cannot be replaced while a viewer or a virus scanner has it open, which is seldom long. */
enum { RENAME_TRIES = 150, RENAME_PAUSE_MILLISECONDS = 20 };

/* Where the file is there, this follows links to it and sees that it may be written. */
static int find_target(const char *path, char target[SYSTEM_PATH_SIZE])
{
    if (snprintf(target, SYSTEM_PATH_SIZE, "%s", path) >= SYSTEM_PATH_SIZE) {
        return ENAMETOOLONG;
    }
    HANDLE old = native_open(path, FILE_READ_ATTRIBUTES, OPEN_EXISTING, 0);
    if (old == INVALID_HANDLE_VALUE) {
        return errno == ENOENT ? 0 : errno;
    }
    BY_HANDLE_FILE_INFORMATION facts;
    const bool is_read_only = GetFileInformationByHandle(old, &facts) &&
                              (facts.dwFileAttributes & FILE_ATTRIBUTE_READONLY);
    wchar_t resolved[SYSTEM_PATH_SIZE];
    const DWORD length = GetFinalPathNameByHandleW(old, resolved, ARRAYSIZE(resolved), 0);
    (void)CloseHandle(old);
    if (length > 0 && length < ARRAYSIZE(resolved) &&
        !native_to_utf8(resolved, target, SYSTEM_PATH_SIZE)) {
        return ENAMETOOLONG;
    }
    return is_read_only ? EACCES : 0;
}

int replace_begin(replacement *job, const char *path)
{
    int cause = find_target(path, job->target);
    for (DWORD count = 0; count < MOST_NAMES && (count == 0 ? cause == 0 : cause == EEXIST);
         count++) {
        if (snprintf(job->temporary, sizeof job->temporary, "%.*s" REPLACE_PREFIX "%lx-%lx",
                     (int)system_folder_length(job->target), job->target, GetCurrentProcessId(),
                     GetTickCount() + count) >= (int)sizeof job->temporary) {
            return ENAMETOOLONG;
        }
        job->descriptor =
            native_descriptor(native_open(job->temporary, GENERIC_WRITE, CREATE_NEW, 0));
        job->has_temporary = job->descriptor >= 0;
        cause = job->has_temporary ? 0 : errno;
    }
    return cause;
}

static int rename_over_target(const replacement *job, bool is_durable)
{
    native_path from;
    native_path to;
    if (!native_path_of(job->temporary, &from) || !native_path_of(job->target, &to)) {
        return errno;
    }
    const DWORD flags = MOVEFILE_REPLACE_EXISTING | (is_durable ? MOVEFILE_WRITE_THROUGH : 0);
    for (int tries = 1; !MoveFileExW(from.text, to.text, flags); tries++) {
        if (native_errno() != EACCES || tries == RENAME_TRIES) {
            return errno;
        }
        Sleep(RENAME_PAUSE_MILLISECONDS);
    }
    return 0;
}

int replace_commit(replacement *job, bool is_durable)
{
    int cause =
        is_durable && !FlushFileBuffers(native_handle(job->descriptor)) ? native_errno() : 0;
    cause = _close(job->descriptor) != 0 && cause == 0 ? errno : cause;
    cause = cause == 0 ? rename_over_target(job, is_durable) : cause;
    if (cause != 0) {
        (void)system_remove(job->temporary);
    }
    job->has_temporary = false;
    return cause;
}

void replace_discard(replacement *job)
{
    system_close(job->descriptor);
    (void)system_remove(job->temporary);
    job->has_temporary = false;
}

void replace_remove_abandoned(const char *path, unsigned long writer)
{
    HANDLE process = OpenProcess(SYNCHRONIZE, FALSE, writer);
    if (process != NULL) {
        CloseHandle(process);
    } else if (GetLastError() == ERROR_INVALID_PARAMETER) {
        (void)system_remove(path);
    }
}
