/* Writing a regular file whole or not at all. The bytes go to a temporary file first. That takes
 * the target's name, with its owner, mode and attributes; where it cannot, or the target has other
 * names, it is copied into the target in a way that can be undone. Symbolic links stay. On Windows
 * it always takes the target's name, with the permissions of the folder. */
#ifndef TOOLS_SYSTEM_REPLACE_H
#define TOOLS_SYSTEM_REPLACE_H

#include "tools/system/files.h"

#include <signal.h>
#include <stdbool.h>
#include <stddef.h>

/* A temporary file's name is this, the number of its process, a dash and another number, both in
 * hexadecimal. */
#define REPLACE_PREFIX ".jscc-"

typedef struct replacement {
    int descriptor; /* of the temporary file */
    /* While this is set, a signal handler may remove `temporary`. */
    volatile sig_atomic_t has_temporary;
    char temporary[SYSTEM_PATH_SIZE], target[SYSTEM_PATH_SIZE];
    bool is_copied;
} replacement;

/* These return 0 or an errno. After a success of the first, end with one of the last two. */
int replace_begin(replacement *job, const char *path);
/* With `is_durable` it waits until the bytes are on the disk. */
int replace_commit(replacement *job, bool is_durable);
void replace_discard(replacement *job);

/* Removes a temporary file of that process, unless it is still being written. */
void replace_remove_abandoned(const char *path, unsigned long writer);

#endif
