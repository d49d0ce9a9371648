#include "format/cli/receive/listing.h"

#include "format/cli/base/text.h"

#include <dirent.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static bool comes_before(cli_listed a, cli_listed b)
{
    return a.time != b.time ? a.time > b.time : strcmp(a.path, b.path) < 0;
}

size_t cli_list_newest(const char *folder, const char *extension, cli_listed *newest, size_t room)
{
    size_t count = 0;
    DIR *listing = opendir(folder);
    for (const struct dirent *entry; listing != NULL && (entry = readdir(listing)) != NULL;) {
        const char *own = cli_extension(entry->d_name);
        char *path = own != NULL && strcasecmp(own, extension) == 0
                         ? cli_format("%s/%s", folder, entry->d_name)
                         : NULL;
        struct stat facts;
        if (path == NULL || stat(path, &facts) != 0 || !S_ISREG(facts.st_mode)) {
            free(path);
            continue;
        }
        /* Each moves the older ones on, and the oldest of all falls off the end. */
        cli_listed moving = {path, facts.st_mtime, facts.st_size};
        for (size_t i = 0; i < count; i++) {
            if (comes_before(moving, newest[i])) {
                const cli_listed older = newest[i];
                newest[i] = moving;
                moving = older;
            }
        }
        if (count < room) {
            newest[count++] = moving;
        } else {
            free(moving.path);
        }
    }
    if (listing != NULL) {
        closedir(listing);
    }
    return count;
}
