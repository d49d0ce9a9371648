#include "tools/receive/listing.h"

#include "format/base/buffer.h"
#include "tools/base/text.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

typedef struct search {
    const char *folder, *extension;
    buffer found; /* of cli_listed */
} search;

static void consider(void *user, const char *name)
{
    search *job = user;
    const char *extension = cli_extension(name);
    if (extension == NULL || strcasecmp(extension, job->extension) != 0) {
        return;
    }
    cli_listed file = {.path = cli_format("%s/%s", job->folder, name)};
    const bool is_wanted = file.path != NULL && system_examine(file.path, &file.facts) &&
                           file.facts.kind == SYSTEM_REGULAR;
    if (is_wanted) {
        buffer_append(&job->found, &file, sizeof file);
    }
    if (!is_wanted || job->found.failed) {
        free(file.path);
    }
}

static int newest_first(const void *first, const void *second)
{
    const cli_listed *a = first;
    const cli_listed *b = second;
    return ORDER_THEN(
        b->facts.seconds, a->facts.seconds,
        ORDER_THEN(b->facts.nanoseconds, a->facts.nanoseconds, strcmp(a->path, b->path)));
}

cli_listing cli_list_newest(const char *folder, const char *extension)
{
    search job = {.folder = folder, .extension = extension};
    (void)system_list_folder(folder, consider, &job);
    BUFFER_SORT(&job.found, cli_listed, newest_first);
    return (cli_listing){BUFFER_ITEMS(&job.found, cli_listed),
                         BUFFER_COUNT(&job.found, cli_listed)};
}

void cli_listing_release(cli_listing *listing)
{
    for (size_t i = 0; i < listing->count; i++) {
        free(listing->files[i].path);
    }
    free(listing->files);
    *listing = (cli_listing){0};
}
