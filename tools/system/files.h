/* Files and folders. Descriptors are the C library's, and carry bytes unchanged. */
#ifndef TOOLS_SYSTEM_FILES_H
#define TOOLS_SYSTEM_FILES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

enum { SYSTEM_INPUT = 0, SYSTEM_OUTPUT = 1 };

typedef enum system_kind {
    SYSTEM_REGULAR,
    SYSTEM_FOLDER,
    SYSTEM_DISK,
    SYSTEM_DEVICE, /* such as a terminal or a serial port */
    SYSTEM_OTHER
} system_kind;

/* Equal under all names of one file, and all zero where the system does not tell. */
typedef struct system_identity {
    uint64_t device, number;
} system_identity;

static inline bool system_knows(system_identity identity)
{
    return identity.device != 0 || identity.number != 0;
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
/* Takes the descriptor over, unless it returns NULL. */
FILE *system_stream_to_write(int descriptor);
void system_close(int descriptor);
bool system_is_terminal(int descriptor);

/* A signal handler may call it. */
bool system_remove(const char *path);
bool system_make_folder(const char *path);
bool system_list_folder(const char *path, void (*take)(void *user, const char *name), void *user);

static inline bool system_is_regular(const char *path)
{
    system_facts facts;
    return system_examine(path, &facts) && facts.kind == SYSTEM_REGULAR;
}

#endif
