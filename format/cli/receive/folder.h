/* The folder that receive fills. A picture's file is named by its identity, a hash, and only ever
 * gains evidence. */
#ifndef CLI_RECEIVE_FOLDER_H
#define CLI_RECEIVE_FOLDER_H

#include <jscc.h>

typedef struct cli_draft cli_draft;

typedef struct cli_folder {
    const char *path;
    const jscc_settings *settings;
    cli_draft *drafts; /* the pictures that were last written unfinished */
} cli_folder;

/* Tells the receiver of the newest pictures in the folder, so that it can add scraps to them. */
jscc_status cli_folder_recall(const cli_folder *folder, jscc_receiver *receiver, jscc_error *error);

/* Writes `*file` together with what the folder held of that picture, and replaces it with the two.
 * What is not final is left out when the picture comes again. free() `*path`, also on failure. */
bool cli_folder_store(cli_folder *folder, jscc_file **file, bool is_final, char **path,
                      jscc_error *error);

void cli_folder_release(cli_folder *folder);

#endif
