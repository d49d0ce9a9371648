/* The spelling of paths. They are UTF-8 on Windows, where a slash serves as well as a backslash. */
#ifndef TOOLS_SYSTEM_PATHS_H
#define TOOLS_SYSTEM_PATHS_H

#include <stddef.h>
#include <string.h>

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

#endif
