/* The gallery's page around its cards, and the files by which an open page learns of changes. */
#ifndef TOOLS_DISPLAY_PAGE_H
#define TOOLS_DISPLAY_PAGE_H

#include "format/base/buffer.h"
#include "tools/base/input.h"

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

#endif
