/* What receive shows of the pictures that it has stored: a line for each, the preview and the
 * gallery. All of it takes decoding, and is put off while input waits. */
#ifndef TOOLS_DISPLAY_DISPLAY_H
#define TOOLS_DISPLAY_DISPLAY_H

#include "tools/base/command.h"
#include "tools/display/gallery.h"

typedef struct cli_line cli_line;

typedef struct cli_display {
    const cli_call *call;
    cli_gallery gallery;
    /* The latest picture, until its preview is written. It may not be decoded yet. */
    cli_phrase latest_path; /* empty where there is none */
    jscc_picture *latest;
    cli_line *lines; /* of the pictures that are arriving or wait to be told, the oldest first */
    bool has_failed; /* the cause has been printed */
} cli_display;

/* A display that has opened is ended by cli_display_update() without a turn. */
bool cli_display_open(cli_display *display, const cli_call *call, cli_folder *folder);
void cli_display_note(cli_display *display, const cli_listed *stored, const jscc_file *file,
                      const jscc_arrival *arrival, bool is_behind);
void cli_display_update(cli_display *display, const cli_turn *turn);
/* On a terminal, says in one line what is being heard. */
void cli_display_status(const cli_display *display, const cli_watcher *watcher);

#endif
