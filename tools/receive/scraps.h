/* The folder's scraps: what was heard of pictures whose headers are not known yet. Each is named by
 * its content, and is removed once it has gone into a picture's file. */
#ifndef TOOLS_RECEIVE_SCRAPS_H
#define TOOLS_RECEIVE_SCRAPS_H

#include <jscc.h>

typedef struct cli_scrap cli_scrap;

typedef struct cli_scraps {
    const char *folder;
    cli_scrap *known; /* those that the receiver has had */
    bool has_failed;
    jscc_error failure;
} cli_scraps;

/* Gives the receiver those that it has not had, and has it leave its own in the folder. */
bool cli_scraps_recall(cli_scraps *scraps, jscc_receiver *receiver, jscc_error *error);
/* Once the receiver has finished. If all its pictures `are_stored`, this removes the scraps that it
 * did not give back. False if one could not be written. */
bool cli_scraps_settle(cli_scraps *scraps, bool are_stored, jscc_error *error);
void cli_scraps_release(cli_scraps *scraps);

#endif
