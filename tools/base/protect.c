#include "tools/base/protect.h"

#include "tools/base/message.h"

#include <search.h>
#include <stdlib.h>
#include <string.h>

typedef struct protected_file {
    system_identity identity;
    const char *role;
} protected_file;

/* A search tree: one call may name a whole archive. */
static void *protected_files;

static int compare_files(const void *first, const void *second)
{
    const system_identity *a = &((const protected_file *)first)->identity;
    const system_identity *b = &((const protected_file *)second)->identity;
    if (a->device != b->device) {
        return a->device < b->device ? -1 : 1;
    }
    return (a->number > b->number) - (a->number < b->number);
}

static bool protect(const char *path, const char *role, jscc_error *error)
{
    system_facts facts;
    const bool exists = strcmp(path, "-") == 0 ? system_examine_descriptor(SYSTEM_INPUT, &facts)
                                               : system_examine(path, &facts);
    /* A terminal or a socket can serve as both ends. */
    if (!exists || (facts.kind != SYSTEM_REGULAR && facts.kind != SYSTEM_DISK) ||
        !system_knows(facts.identity)) {
        return true;
    }

    protected_file *file = malloc(sizeof *file);
    if (file == NULL) {
        return CLI_REFUSE_MEMORY(error);
    }
    *file = (protected_file){facts.identity, role};
    protected_file **node = tsearch(file, &protected_files, compare_files);
    if (node == NULL || *node != file) {
        free(file);
    }
    return node != NULL ? true : CLI_REFUSE_MEMORY(error);
}

bool cli_protect_inputs(const char *const *paths, size_t count, jscc_error *error)
{
    for (size_t i = 0; i < count; i++) {
        if (!protect(paths[i], "an input", error)) {
            return false;
        }
    }
    return true;
}

bool cli_protect_result(const char *path, jscc_error *error)
{
    return protect(path, "an earlier result", error);
}

bool cli_may_replace(system_identity identity, jscc_error *error)
{
    protected_file key = {identity, NULL};
    protected_file **node = tfind(&key, &protected_files, compare_files);
    if (node != NULL) {
        return CLI_REFUSE(error, "refusing to overwrite %s of this command", (*node)->role);
    }
    return true;
}

void cli_protect_release(void)
{
    while (protected_files != NULL) {
        protected_file *file = *(protected_file **)protected_files;
        tdelete(file, &protected_files, compare_files);
        free(file);
    }
}
