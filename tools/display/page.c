#include "tools/display/page.h"

#include "codec/base/random.h"
#include "format/base/text.h"

#include <inttypes.h>
#include <string.h>

#define PAGE_START "<!DOCTYPE html>\n<!-- jscc receive --gallery keeps this page. -->\n"
#define VERSION_FORMAT "%016" PRIx64

/* The policy is a second line of defence: nothing within the page can run, or load from elsewhere.
 */
static const char HEAD[] = PAGE_START
    "<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
    "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; base-uri 'none'; "
    "img-src 'self' file: data:; style-src 'self' file:; script-src 'self' file:\">\n"
    "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
    "<meta name=\"color-scheme\" content=\"light dark\">\n"
    "<title>Received pictures</title>\n"
    "<link rel=\"icon\" href=\"data:,\">\n"
    "<link rel=\"stylesheet\" href=\"" GALLERY_FOLDER "/style.css\">\n"
    "<script defer src=\"" GALLERY_FOLDER "/refresh.js\"></script>\n"
    "<noscript><meta http-equiv=\"refresh\" content=\"10\"></noscript>\n"
    "</head>\n";

static const char FOOT[] =
    "<footer>The bar shows a picture's layers, from coarse to fine. The figure beside a "
    "station is how much of the transmission it heard. This page refreshes by itself.</footer>\n"
    "</body>\n</html>\n";

static void write_body(const page_content *content, buffer *body)
{
    buffer_print(body, "<header><h1>Received pictures</h1><p id=\"count\" role=\"status\">");
    if (content->count == 0) {
        buffer_print(body, "None yet. Each will appear here as it arrives.");
    } else {
        buffer_print(body, "%zu picture%s, %zu complete", content->count,
                     content->count == 1 ? "" : "s", content->complete_count);
    }
    buffer_print(body, "</p></header>\n<main>\n");
    buffer_append(body, content->cards.bytes, content->cards.size);
    buffer_print(body, "</main>\n");
    body->failed |= content->cards.failed;
}

static void write_as_string(const buffer *text, buffer *script)
{
    for (size_t i = 0; i < text->size; i++) {
        const uint8_t letter = text->bytes[i];
        if (letter < ' ' || letter == '\\' || letter == '\'') {
            buffer_print(script, "\\x%02x", letter);
        } else {
            buffer_append(script, &letter, 1);
        }
    }
}

void page_write(const page_content *content, page_files *files)
{
    buffer body = {0};
    write_body(content, &body);
    const uint64_t version = random_hash(0, body.bytes, body.size);
    *files = (page_files){.index.failed = body.failed, .cards_script.failed = body.failed};

    buffer_print(&files->index, "%s<body data-version=\"" VERSION_FORMAT "\">\n", HEAD, version);
    buffer_append(&files->index, body.bytes, body.size);
    buffer_print(&files->index, "%s", FOOT);

    buffer_print(&files->cards_script, "showCards('" VERSION_FORMAT "', '", version);
    write_as_string(&body, &files->cards_script);
    buffer_print(&files->cards_script, "');\n");

    buffer_print(&files->version_script, "noteVersion('" VERSION_FORMAT "');\n", version);
    buffer_release(&body);
}

void page_files_release(page_files *files)
{
    buffer_release(&files->index);
    buffer_release(&files->cards_script);
    buffer_release(&files->version_script);
}

/* An empty one is what a power cut can leave. */
bool page_is_ours(const cli_bytes *index)
{
    return index->size == 0 || (index->size >= strlen(PAGE_START) &&
                                memcmp(index->data, PAGE_START, strlen(PAGE_START)) == 0);
}
