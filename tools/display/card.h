/* What the gallery says of one picture, as an element of the page. A card starts with the stamp of
 * the file that it was made from, so it can be kept for as long as that file stays the same. */
#ifndef TOOLS_DISPLAY_CARD_H
#define TOOLS_DISPLAY_CARD_H

#include "tools/receive/folder.h"

/* Within the output folder. It holds NAME.card and NAME.png for each picture's file NAME. */
#define GALLERY_FOLDER "gallery"

/* `time` gives the card its place on the page, in milliseconds since 1970. */
void card_write(const cli_listed *source, int64_t time, const jscc_file *file,
                const jscc_report *report, const jscc_picture *preview, buffer *card);
void card_write_failure(const cli_listed *source, int64_t time, const char *cause, buffer *card);

/* What a card says of itself. */
typedef struct card_facts {
    bool is_sound; /* after a power cut it may not be, and the rest is then zero */
    bool is_current, is_complete;
    int64_t time;
} card_facts;

/* `source` is the picture's file as it is now. */
card_facts card_read(const buffer *card, const system_facts *source);

#endif
