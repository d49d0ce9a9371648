#include "tools/display/gallery.h"

#include "codec/base/random.h"
#include "format/picture/items.h"
#include "imageio/reshape.h"
#include "tools/base/input.h"
#include "tools/base/output.h"
#include "tools/base/pictures.h"
#include "tools/display/card.h"

#include <inttypes.h>
#include <string.h>

enum { LONGEST_SIDE = 1600 };

static bool copy_colour_space(const jscc_picture *picture, jscc_picture *small, jscc_error *error)
{
    static const char *const names[] = {ITEM_ICC, ITEM_GAMMA, ITEM_CHROMATICITIES,
                                        ITEM_PNG_MEANING};
    for (size_t i = 0; picture->colour == small->colour && i < sizeof names / sizeof *names; i++) {
        const jscc_metadata *item = jscc_picture_find_metadata(picture, names[i]);
        if (item != NULL &&
            jscc_picture_set_metadata(small, names[i], item->bytes, item->size, error) != JSCC_OK) {
            return false;
        }
    }
    return true;
}

static cli_phrase own_path(const cli_folder *folder, const char *name, const char *ending)
{
    return cli_path_in(folder->path, cli_format(GALLERY_FOLDER "/%s%s", name, ending).text);
}

static bool complain(const char *path, const char *cause)
{
    (void)cli_fail(path, "%s", cause);
    return false;
}

static bool store(cli_phrase path, const void *bytes, size_t size)
{
    jscc_error error;
    return cli_update_bytes(path.text, bytes, size, false, &error) ||
           complain(path.text, error.message);
}

static bool store_text(cli_phrase path, const buffer *text)
{
    return text->failed ? complain(path.text, "out of memory")
                        : store(path, text->bytes, text->size);
}

static bool write_assets(const cli_folder *folder)
{
    const cli_phrase own = cli_path_in(folder->path, GALLERY_FOLDER);
    jscc_error error;
    return (cli_make_folder(own.text, &error) || complain(own.text, error.message)) &&
           store(own_path(folder, "style", ".css"), gallery_style_css, gallery_style_css_size) &&
           store(own_path(folder, "refresh", ".js"), gallery_refresh_js, gallery_refresh_js_size);
}

/* They are gone once the folder has been moved aside. */
static bool keep_assets(const cli_folder *folder)
{
    return system_is_regular(own_path(folder, "refresh", ".js").text) || write_assets(folder);
}

/* The cards */

/* Empty where there is none. */
static buffer load_card(const cli_folder *folder, const char *source)
{
    const cli_phrase path = own_path(folder, cli_base_name(source), ".card");
    buffer card = {0};
    if (system_is_regular(path.text)) {
        (void)cli_read_bytes(path.text, &card, &(jscc_error){""});
    }
    return card;
}

static card_facts card_of(const cli_folder *folder, const cli_listed *source)
{
    SCOPED_BUFFER card = load_card(folder, source->path);
    return card_read(&card, &source->facts);
}

/* Another receiver may meanwhile have added to the picture, and made a better card. */
static bool store_card(cli_folder *folder, cli_listed source, const buffer *card, const buffer *png)
{
    const char *name = cli_base_name(source.path);
    cli_folder_lock(folder);
    const bool is_stored =
        !system_examine(source.path, &source.facts) || card_of(folder, &source).is_current ||
        (keep_assets(folder) && (png == NULL || store_text(own_path(folder, name, ".png"), png)) &&
         store_text(own_path(folder, name, ".card"), card));
    cli_folder_unlock(folder);
    return is_stored;
}

/* A picture keeps the place that it got with its first card: by when it was first heard, or else by
 * when its file was written. */
static int64_t place_in_time(const cli_folder *folder, const cli_listed *source,
                             const jscc_file *file)
{
    int64_t time = card_of(folder, source).time;
    if (time == 0 && file != NULL) {
        (void)jscc_file_first_heard(file, &time);
    }
    return time != 0 ? time : 1000 * source->facts.seconds + source->facts.nanoseconds / 1000000;
}

bool cli_gallery_add(const cli_gallery *gallery, const cli_listed *source, const jscc_file *file,
                     const jscc_picture *picture, const jscc_report *report)
{
    const uint32_t longest = picture->width > picture->height ? picture->width : picture->height;
    SCOPED_PICTURE *preview = NULL;
    jscc_error error;
    const imageio_format *format = cli_picture_format("png", &error);
    if (format == NULL ||
        !imageio_shrink(picture, (longest + LONGEST_SIDE - 1) / LONGEST_SIDE, &preview, &error) ||
        !copy_colour_space(picture, preview, &error)) {
        return complain(source->path, error.message);
    }
    SCOPED_BUFFER card = {0};
    card_write(source, place_in_time(gallery->folder, source, file), file, report, preview, &card);
    imageio_writing png = {.picture = preview, .type = "png"};
    const bool is_added = format->write(&png, &error)
                              ? store_card(gallery->folder, *source, &card, &png.file)
                              : complain(source->path, error.message);
    buffer_release(&png.file);
    return is_added;
}

/* The decoding, which takes long, is done without the lock. */
static bool decode_and_add(const cli_gallery *gallery, const cli_listed *source)
{
    const jscc_settings *settings = gallery->folder->settings;
    SCOPED_FILE *file = NULL;
    SCOPED_PICTURE *picture = NULL;
    SCOPED_REPORT *report = NULL;
    jscc_error error;
    if (cli_read_file(source->path, settings, &file, &error) &&
        jscc_decode(file, settings, &picture, &report, &error) == JSCC_OK) {
        return cli_gallery_add(gallery, source, file, picture, report);
    }
    SCOPED_BUFFER card = {0};
    card_write_failure(source, place_in_time(gallery->folder, source, NULL), error.message, &card);
    return store_card(gallery->folder, *source, &card, NULL);
}

/* A picture that was deleted must not stay on show under its preview's address. */
static void remove_orphans(const cli_folder *folder)
{
    SCOPED_LISTING cards = cli_list_newest(cli_path_in(folder->path, GALLERY_FOLDER).text, "card");
    for (cli_listed *each = cards.files; each != NULL && each < cards.files + cards.count; each++) {
        each->path[strlen(each->path) - strlen(".card")] = '\0';
        const char *name = cli_base_name(each->path);
        if (!system_is_regular(cli_path_in(folder->path, name).text) &&
            card_of(folder, each).is_sound) {
            (void)system_remove(own_path(folder, name, ".png").text);
            (void)system_remove(own_path(folder, name, ".card").text);
        }
    }
}

/* The page around them */

#define PAGE_START "<!DOCTYPE html>\n<!-- jscc receive --gallery keeps this page. -->\n"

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

typedef struct placed_card {
    buffer html;
    int64_t time;
    const char *path;
} placed_card;

static int latest_first(const void *first, const void *second)
{
    const placed_card *a = first;
    const placed_card *b = second;
    return ORDER_THEN(b->time, a->time, strcmp(a->path, b->path));
}

static void write_body(const cli_folder *folder, buffer *body)
{
    SCOPED_LISTING sources = cli_list_newest(folder->path, "jscc");
    SCOPED_BUFFER cards = {0};
    size_t complete = 0;
    for (size_t i = 0; i < sources.count; i++) {
        buffer html = load_card(folder, sources.files[i].path);
        const card_facts facts = card_read(&html, &sources.files[i].facts);
        if (facts.is_sound) {
            *CLI_NEW_ITEM(&cards, placed_card) =
                (placed_card){html, facts.time, sources.files[i].path};
            complete += facts.is_complete;
        } else {
            buffer_release(&html);
        }
    }
    BUFFER_SORT(&cards, placed_card, latest_first);
    const size_t count = BUFFER_COUNT(&cards, placed_card);
    const cli_phrase tally =
        cli_format("%zu picture%s, %zu complete", count, count == 1 ? "" : "s", complete);
    buffer_print(body,
                 "<header><h1>Received pictures</h1><p id=\"count\" "
                 "role=\"status\">%s</p></header>\n<main>\n",
                 count > 0 ? tally.text : "None yet. Each will appear here as it arrives.");
    for (size_t i = 0; i < count; i++) {
        buffer *html = &BUFFER_ITEMS(&cards, placed_card)[i].html;
        buffer_append(body, html->bytes, html->size);
        buffer_release(html);
    }
    buffer_print(body, "</main>\n");
}

/* An open page learns of changes from two scripts. The version goes last, since it makes the page
 * look for the other. */
static bool write_page(const cli_folder *folder)
{
    static const text_escapes as_string = {"'\\", "\\%c", "\\u%04x", "\\ufffd"};
    SCOPED_BUFFER body = {0};
    write_body(folder, &body);
    const char *html = cli_needed(body.failed ? NULL : body.bytes);
    const cli_phrase version = cli_format("%016" PRIx64, random_hash(0, body.bytes, body.size));
    SCOPED_BUFFER page = {0};
    buffer_print(&page, "%s<body data-version=\"%s\">\n%s%s", HEAD, version.text, html, FOOT);
    SCOPED_BUFFER cards = {0};
    buffer_print(&cards, "showCards('%s', '", version.text);
    text_escape(&cards, html, &as_string);
    buffer_print(&cards, "');\n");
    const cli_phrase news = cli_format("noteVersion('%s');\n", version.text);
    return store_text(own_path(folder, "cards", ".js"), &cards) &&
           store_text(cli_path_in(folder->path, "index.html"), &page) &&
           store(own_path(folder, "version", ".js"), news.text, strlen(news.text));
}

static bool publish(cli_folder *folder)
{
    cli_folder_lock(folder);
    const bool is_written = keep_assets(folder) && write_page(folder);
    remove_orphans(folder);
    cli_folder_unlock(folder);
    return is_written;
}

static bool may_write_index(const cli_folder *folder)
{
    const cli_phrase index = cli_path_in(folder->path, "index.html");
    system_facts facts;
    if (!system_examine(index.text, &facts)) {
        return true;
    }
    SCOPED_BUFFER page = {0};
    jscc_error error = {"--gallery would replace it, and did not write it; move it away first"};
    /* An empty one is what a power cut can leave. */
    const bool is_ours =
        facts.kind == SYSTEM_REGULAR && cli_read_bytes(index.text, &page, &error) &&
        (page.size == 0 || strncmp((const char *)page.bytes, PAGE_START, strlen(PAGE_START)) == 0);
    return is_ours || complain(index.text, error.message);
}

bool cli_gallery_open(cli_gallery *gallery, cli_folder *folder)
{
    *gallery = (cli_gallery){.folder = folder};
    cli_folder_lock(folder);
    const bool is_open = may_write_index(folder) && write_assets(folder) && publish(folder);
    cli_folder_unlock(folder);
    return is_open;
}

static uint64_t hash_of(const cli_listing *sources)
{
    uint64_t hash = 1;
    for (const cli_listed *each = sources->files;
         each != NULL && each < sources->files + sources->count; each++) {
        const int64_t numbers[] = {each->facts.size, each->facts.seconds, each->facts.nanoseconds};
        hash = random_hash(hash, (const uint8_t *)each->path, strlen(each->path));
        hash = random_hash(hash, (const uint8_t *)numbers, sizeof numbers);
    }
    return hash;
}

bool cli_gallery_update(cli_gallery *gallery, const cli_turn *turn)
{
    SCOPED_LISTING sources = cli_list_newest(gallery->folder->path, "jscc");
    if (hash_of(&sources) == gallery->shown) {
        return true;
    }
    bool is_well = true;
    bool has_time = true;
    size_t done = 0;
    for (; done < sources.count && has_time; done++) {
        if (!card_of(gallery->folder, &sources.files[done]).is_current) {
            is_well &= decode_and_add(gallery, &sources.files[done]);
            has_time = cli_turn_lasts(turn);
        }
    }
    /* What has failed is tried again when the folder next changes. */
    gallery->shown = done == sources.count ? hash_of(&sources) : 0;
    return publish(gallery->folder) && is_well;
}
