/* The folder that receive fills. A picture's file is named by its identity, a hash, and only ever
 * gains evidence. Receivers that share the folder take turns, by a lock on it.
 *
 * It also holds scraps: what was heard of pictures whose headers are not known yet. Each is named
 * by its content, and is removed once it has gone into a picture's file. */
#ifndef TOOLS_RECEIVE_FOLDER_H
#define TOOLS_RECEIVE_FOLDER_H

#include "tools/base/text.h"
#include "tools/system/files.h"

#include <jscc.h>
#include <time.h>

/* The files of one type in a folder. */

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
#define SCOPED_LISTING RELEASED_BY(cli_listing_release) cli_listing

typedef struct cli_draft cli_draft;

typedef struct cli_folder {
    const char *path;
    const jscc_settings *settings;
    int lock, locks;          /* its descriptor, and how often it has been taken */
    time_t recalled;          /* older pictures are known to the receiver */
    bool has_failed;          /* to store a picture */
    buffer scraps;            /* those that the receiver has had */
    jscc_error scrap_failure; /* empty unless one could not be written */
    cli_draft *drafts;        /* the pictures that were last written unfinished */
} cli_folder;

/* Makes it if need be, and checks that it can be written. */
bool cli_folder_open(const cli_folder *folder, jscc_error *error);
/* These may be nested. */
void cli_folder_lock(cli_folder *folder);
void cli_folder_unlock(cli_folder *folder);
/* Gives the receiver the folder's scraps, and tells it of the newest pictures there. */
bool cli_folder_recall(cli_folder *folder, jscc_receiver *receiver, jscc_error *error);
/* Finishes the receiver, with whatever others have put into the folder meanwhile. */
bool cli_folder_finish(cli_folder *folder, jscc_receiver *receiver, jscc_error *error);

/* Writes `*file` together with what the folder held of that picture, and replaces it with the two.
 * What is not final is left out when the picture comes again. After a failure too, `path` is what
 * that is about. */
bool cli_folder_store(cli_folder *folder, jscc_file **file, bool is_final, cli_phrase *path,
                      system_facts *facts, jscc_error *error);

void cli_folder_release(cli_folder *folder);

#endif
