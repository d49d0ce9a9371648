#include "format/cli/receive/folder.h"

#include "format/cli/base/input.h"
#include "format/cli/base/message.h"
#include "format/cli/base/output.h"
#include "format/cli/base/text.h"

#include <dirent.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

enum { RECALLED_FILES = 64, RECALLED_BYTES = 32 << 20, MAX_NAMES = 1000 };

struct cli_draft {
    cli_draft *next;
    char identity[17];
    char *path;
    cli_bytes earlier; /* the file as it was before the draft; empty if there was none */
};

typedef struct recent_file {
    char *path;
    time_t time;
    off_t size;
} recent_file;

/* Takes over the path. `newest` is sorted, and has one entry to spare. */
static void consider(recent_file *newest, char *path)
{
    struct stat facts;
    if (path == NULL || stat(path, &facts) != 0 || !S_ISREG(facts.st_mode)) {
        free(path);
        return;
    }
    size_t place = RECALLED_FILES;
    for (; place > 0 && (!newest[place - 1].path || newest[place - 1].time < facts.st_mtime);
         place--) {
        newest[place] = newest[place - 1];
    }
    newest[place] = (recent_file){path, facts.st_mtime, facts.st_size};
    free(newest[RECALLED_FILES].path);
    newest[RECALLED_FILES].path = NULL;
}

jscc_status cli_folder_recall(const cli_folder *folder, jscc_receiver *receiver, jscc_error *error)
{
    recent_file newest[RECALLED_FILES + 1] = {0};
    DIR *listing = opendir(folder->path);
    if (listing == NULL) {
        return JSCC_OK;
    }
    for (const struct dirent *entry; (entry = readdir(listing)) != NULL;) {
        const char *extension = cli_extension(entry->d_name);
        if (extension && strcasecmp(extension, "jscc") == 0) {
            consider(newest, cli_format("%s/%s", folder->path, entry->d_name));
        }
    }
    closedir(listing);

    jscc_status status = JSCC_OK;
    off_t bytes = 0;
    for (const recent_file *each = newest; each->path; each++) {
        jscc_file *file = NULL;
        if (status == JSCC_OK && bytes < RECALLED_BYTES &&
            cli_read_file(each->path, folder->settings, &file, error)) {
            status = jscc_receiver_expect(receiver, file, error);
        }
        bytes += each->size;
        jscc_file_free(file);
        free(each->path);
    }
    return status;
}

/* A file that is damaged, or another picture's, is never written over. */
static bool can_add_to(const cli_folder *folder, cli_draft *draft)
{
    struct stat facts;
    if (lstat(draft->path, &facts) != 0) {
        return true;
    }
    jscc_error ignored;
    jscc_file *file = NULL;
    if (!S_ISREG(facts.st_mode) || !cli_read_bytes(draft->path, &draft->earlier, &ignored)) {
        return false;
    }
    const bool is_same = jscc_file_read(draft->earlier.data, draft->earlier.size, folder->settings,
                                        &file, &ignored) == JSCC_OK &&
                         !jscc_file_damage(file, 0) &&
                         strcmp(jscc_file_info(file)->identity, draft->identity) == 0;
    jscc_file_free(file);
    return is_same;
}

static void forget_name(cli_draft *draft)
{
    free(draft->path);
    free(draft->earlier.data);
    draft->path = NULL;
    draft->earlier = (cli_bytes){0};
}

static bool choose_name(const cli_folder *folder, cli_draft *draft, jscc_error *error)
{
    const size_t length = strlen(folder->path);
    const char *slash = length != 0 && folder->path[length - 1] == '/' ? "" : "/";
    for (int number = 1; number <= MAX_NAMES; number++) {
        draft->path = number == 1 ? cli_format("%s%s%s.jscc", folder->path, slash, draft->identity)
                                  : cli_format("%s%s%s-%d.jscc", folder->path, slash,
                                               draft->identity, number);
        if (draft->path == NULL) {
            return CLI_REFUSE_MEMORY(error);
        }
        if (can_add_to(folder, draft)) {
            return true;
        }
        forget_name(draft);
    }
    return CLI_REFUSE(error, "other files have taken every name for picture %s", draft->identity);
}

static bool write_draft(const cli_folder *folder, const cli_draft *draft, jscc_file **file,
                        jscc_error *error)
{
    if (draft->earlier.size != 0) {
        jscc_file *both = NULL;
        if (jscc_file_read(draft->earlier.data, draft->earlier.size, folder->settings, &both,
                           error) != JSCC_OK ||
            jscc_file_merge(both, *file, error) != JSCC_OK) {
            jscc_file_free(both);
            return false;
        }
        jscc_file_free(*file);
        *file = both;
    }
    return cli_write_file(draft->path, *file, error);
}

static void drop_draft(cli_draft **link)
{
    cli_draft *dropped = *link;
    *link = dropped->next;
    forget_name(dropped);
    free(dropped);
}

bool cli_folder_store(cli_folder *folder, jscc_file **file, bool is_final, char **path,
                      jscc_error *error)
{
    const char *identity = jscc_file_info(*file)->identity;
    cli_draft **link = &folder->drafts;
    while (*link && strcmp((*link)->identity, identity) != 0) {
        link = &(*link)->next;
    }
    *path = NULL;
    if (*link == NULL) {
        *link = calloc(1, sizeof **link);
        if (*link == NULL) {
            return CLI_REFUSE_MEMORY(error);
        }
        (void)snprintf((*link)->identity, sizeof(*link)->identity, "%s", identity);
        if (!choose_name(folder, *link, error)) {
            drop_draft(link);
            return false;
        }
    }
    *path = strdup((*link)->path);
    const bool is_written =
        *path ? write_draft(folder, *link, file, error) : CLI_REFUSE_MEMORY(error);
    if (is_final) {
        drop_draft(link);
    }
    return is_written;
}

void cli_folder_release(cli_folder *folder)
{
    while (folder->drafts) {
        drop_draft(&folder->drafts);
    }
}
