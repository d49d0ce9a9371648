/* Keeps a page of all the pictures in the output folder, whoever put them there. It works from the
 * files alone, so any number of receivers can keep it together. */
#ifndef TOOLS_DISPLAY_GALLERY_H
#define TOOLS_DISPLAY_GALLERY_H

#include "tools/receive/feed.h"
#include "tools/receive/folder.h"

typedef struct cli_gallery {
    cli_folder *folder;
    uint64_t shown; /* a hash of the folder's listing when the page was last whole */
} cli_gallery;

/* style.css and refresh.js, which the build takes from this folder. */
extern const unsigned char gallery_style_css[], gallery_refresh_js[];
extern const size_t gallery_style_css_size, gallery_refresh_js_size;

/* These print the cause of a failure. */

/* Writes the page with the pictures that are ready, and decodes none. */
bool cli_gallery_open(cli_gallery *gallery, cli_folder *folder);
/* For a picture that has been decoded anyway. It comes onto the page with the next update. */
bool cli_gallery_add(const cli_gallery *gallery, const cli_listed *source, const jscc_file *file,
                     const jscc_picture *picture, const jscc_report *report);
/* Takes up the pictures that have changed, the newest first, for as long as the turn lasts. */
bool cli_gallery_update(cli_gallery *gallery, const cli_turn *turn);

#endif
