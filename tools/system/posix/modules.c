#include "tools/system/modules.h"

#include "tools/system/paths.h"

#include <dlfcn.h>
#include <stdio.h>
#include <unistd.h>

static void find(const char *name, const void *neighbour, const char *folder,
                 char path[SYSTEM_PATH_SIZE])
{
    static const char *const subfolders[] = {"jscc/", ""};
    Dl_info library;
    const int length =
        dladdr(neighbour, &library) ? (int)system_folder_length(library.dli_fname) : 0;
    for (size_t i = 0; length > 0 && i < sizeof subfolders / sizeof *subfolders; i++) {
        (void)snprintf(path, SYSTEM_PATH_SIZE, "%.*s%s%s", length, library.dli_fname, subfolders[i],
                       name);
        if (access(path, F_OK) == 0) {
            return;
        }
    }
    (void)snprintf(path, SYSTEM_PATH_SIZE, "%s/%s", folder, name);
}

const void *module_load(const char *name, const char *symbol, const void *neighbour,
                        const char *folder, const char **cause)
{
    char path[SYSTEM_PATH_SIZE];
    find(name, neighbour, folder, path);
    void *handle = dlopen(path, RTLD_LAZY);
    const void *found = handle != NULL ? dlsym(handle, symbol) : NULL;
    *cause = found == NULL ? dlerror() : NULL;
    return found;
}
