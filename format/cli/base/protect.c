#include "format/cli/base/protect.h"

#include "format/cli/base/message.h"

#include <search.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef struct protected_file {
    dev_t device;
    ino_t inode;
    const char *role;
} protected_file;

/* A search tree: one call may name a whole archive. */
static void *protected_files;

static int compare_files(const void *first, const void *second)
{
    const protected_file *a = first;
    const protected_file *b = second;
    if (a->device != b->device) {
        return a->device < b->device ? -1 : 1;
    }
    return (a->inode > b->inode) - (a->inode < b->inode);
}

static bool protect(const char *path, const char *role, jscc_error *error)
{
    struct stat status;
    int failed = strcmp(path, "-") == 0 ? fstat(STDIN_FILENO, &status) : stat(path, &status);
    /* A terminal or a socket can serve as both ends. */
    if (failed || !(S_ISREG(status.st_mode) || S_ISBLK(status.st_mode))) {
        return true;
    }

    protected_file *file = malloc(sizeof *file);
    if (file == NULL) {
        return CLI_REFUSE_MEMORY(error);
    }
    *file = (protected_file){status.st_dev, status.st_ino, role};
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

bool cli_may_replace(const struct stat *status, jscc_error *error)
{
    protected_file key = {status->st_dev, status->st_ino, NULL};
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
