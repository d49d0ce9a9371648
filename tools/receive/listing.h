/* The files of one type in a folder. */
#ifndef TOOLS_RECEIVE_LISTING_H
#define TOOLS_RECEIVE_LISTING_H

#include "tools/system/files.h"

typedef struct cli_listed {
    char *path;
    system_facts facts;
} cli_listed;

typedef struct cli_listing {
    cli_listed *files;
    size_t count;
} cli_listing;

/* The newest comes first, and equals go by name. What cannot be listed is left out. */
cli_listing cli_list_newest(const char *folder, const char *extension);
void cli_listing_release(cli_listing *listing);

#endif
