/* What the gallery says of one picture, as an element of the page. A card starts with the stamp of
 * the file that it was made from, so it can be kept for as long as that file stays the same. */
#ifndef TOOLS_DISPLAY_CARD_H
#define TOOLS_DISPLAY_CARD_H

#include "format/base/buffer.h"
#include "tools/display/preview.h"
#include "tools/receive/listing.h"

/* Within the output folder. It holds NAME.card and NAME.png for each picture's file NAME. */
#define GALLERY_FOLDER "gallery"

void card_write(const cli_listed *source, const jscc_file *file, const jscc_report *report,
                const gallery_preview *preview, buffer *card);
void card_write_failure(const cli_listed *source, const char *cause, buffer *card);

/* Whether it is whole, which after a power cut it may not be. */
bool card_is_sound(const cli_bytes *card);
bool card_is_current(const cli_bytes *card, const system_facts *source);
bool card_is_of_complete_picture(const cli_bytes *card);

#endif
