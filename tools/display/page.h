/* The gallery's page around its cards, and the files by which an open page learns of changes. */
#ifndef TOOLS_DISPLAY_PAGE_H
#define TOOLS_DISPLAY_PAGE_H

#include "format/base/buffer.h"
#include "tools/base/input.h"
#include "tools/receive/folder.h"

/* style.css and refresh.js, which the build takes from this folder. */
extern const unsigned char gallery_style_css[], gallery_refresh_js[];
extern const size_t gallery_style_css_size, gallery_refresh_js_size;

typedef struct page_content {
    buffer cards;
    size_t count, complete_count;
} page_content;

typedef struct page_files {
    buffer index, cards_script, version_script;
} page_files;

void page_write(const page_content *content, page_files *files);
void page_files_release(page_files *files);
/* Whether page_write() made this index. */
bool page_is_ours(const cli_bytes *index);

/* What the gallery says of one picture, as an element of the page. A card starts with the stamp of
 * the file that it was made from, so it can be kept for as long as that file stays the same. */

/* Within the output folder. It holds NAME.card and NAME.png for each picture's file NAME. */
#define GALLERY_FOLDER "gallery"

/* The picture as a PNG file that is small enough for a page. */
typedef struct gallery_preview {
    uint32_t width, height;
    cli_bytes png; /* the caller frees it, also after a failure */
} gallery_preview;

/* `time` gives the card its place on the page, in milliseconds since 1970. */
void card_write(const cli_listed *source, int64_t time, const jscc_file *file,
                const jscc_report *report, const gallery_preview *preview, buffer *card);
void card_write_failure(const cli_listed *source, int64_t time, const char *cause, buffer *card);

/* Whether it is whole, which after a power cut it may not be. */
bool card_is_sound(const cli_bytes *card);
bool card_is_current(const cli_bytes *card, const system_facts *source);
bool card_is_of_complete_picture(const cli_bytes *card);
/* 0 for what is no card. */
int64_t card_time(const cli_bytes *card);
/* The card from its id on. */
const char *card_id(const cli_bytes *card);

#endif
