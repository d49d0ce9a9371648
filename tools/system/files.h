/* Files and folders. Descriptors are the C library's, and carry bytes unchanged. */
#ifndef TOOLS_SYSTEM_FILES_H
#define TOOLS_SYSTEM_FILES_H

#include <jscc.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

enum { SYSTEM_INPUT = 0, SYSTEM_OUTPUT = 1 };

typedef enum system_kind {
    SYSTEM_REGULAR,
    SYSTEM_FOLDER,
    SYSTEM_DISK,
    SYSTEM_DEVICE, /* such as a terminal or a serial port */
    SYSTEM_OTHER
} system_kind;

/* For a whole file that is read into memory. What may never end has a limit. */
static inline bool system_may_read(system_kind kind, size_t size, jscc_error *error)
{
    const unsigned most_mib = kind == SYSTEM_DEVICE ? 64 : 1024;
    if (kind == SYSTEM_REGULAR || kind == SYSTEM_DISK || size <= (size_t)most_mib << 20) {
        return true;
    }
    (void)snprintf(error->message, sizeof error->message,
                   "it goes on past %u MiB, the limit for a %s", most_mib,
                   kind == SYSTEM_DEVICE ? "device" : "pipe");
    return false;
}

/* Equal under all names of one file, and all zero where the system does not tell. */
typedef struct system_identity {
    uint64_t device, number;
} system_identity;

static inline bool system_is_same(system_identity a, system_identity b)
{
    return (a.device != 0 || a.number != 0) && a.device == b.device && a.number == b.number;
}

typedef struct system_facts {
    system_kind kind;
    system_identity identity;
    int64_t size;
    int64_t seconds, nanoseconds; /* of the last write, since 1970 */
} system_facts;

/* These return false or -1 with errno set. */

bool system_examine(const char *path, system_facts *facts);
/* A symbolic link itself is SYSTEM_OTHER. */
bool system_examine_unfollowed(const char *path, system_facts *facts);
bool system_examine_descriptor(int descriptor, system_facts *facts);

int system_open_to_read(const char *path);
/* For a device or a pipe. A regular file is written through replace.h. */
int system_open_to_write(const char *path);
int system_duplicate(int descriptor);
/* 0 at the end. */
ptrdiff_t system_read(int descriptor, void *bytes, size_t size);
/* Back to the start of a regular file. */
bool system_rewind(int descriptor);
/* Takes the descriptor over, unless it returns NULL. */
FILE *system_stream_to_write(int descriptor);
void system_close(int descriptor);
bool system_is_terminal(int descriptor);

/* A signal handler may call it. */
bool system_remove(const char *path);
bool system_make_folder(const char *path);
bool system_list_folder(const char *path, void (*take)(void *user, const char *name), void *user);

/* SYSTEM_OTHER where there is no such file. */
static inline system_kind system_kind_of(const char *path)
{
    system_facts facts;
    return system_examine(path, &facts) ? facts.kind : SYSTEM_OTHER;
}

static inline bool system_is_regular(const char *path)
{
    return system_kind_of(path) == SYSTEM_REGULAR;
}

/* The spelling of paths. They are UTF-8 on Windows, where a slash serves as well as a backslash. */

enum { SYSTEM_PATH_SIZE = 4096 };

/* What may stand before the name of a file. */
#ifdef _WIN32
#define SYSTEM_SEPARATORS "/\\:"
#else
#define SYSTEM_SEPARATORS "/"
#endif

/* Up to and with the last separator. */
static inline size_t system_folder_length(const char *path)
{
    size_t length = strlen(path);
    while (length > 0 && strchr(SYSTEM_SEPARATORS, path[length - 1]) == NULL) {
        length--;
    }
    return length;
}

/* Lets processes take turns in a folder. It waits for the lock, which lasts until the descriptor is
 * closed or its holder ends. Where the file system has no locks it does not wait, and may give -1,
 * so that one process still works. */
int system_lock_folder(const char *folder);

#endif
