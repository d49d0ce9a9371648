#include "tools/display/gallery.h"

#include "codec/base/random.h"
#include "format/picture/items.h"
#include "imageio/reshape.h"
#include "tools/base/input.h"
#include "tools/base/output.h"
#include "tools/base/pictures.h"
#include "tools/display/page.h"
#include "tools/system/files.h"

#include <stdlib.h>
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

static bool make_preview(const jscc_picture *picture, gallery_preview *preview, jscc_error *error)
{
    const uint32_t longest = picture->width > picture->height ? picture->width : picture->height;
    *preview = (gallery_preview){0};
    jscc_picture *small;
    if (!imageio_shrink(picture, (longest + LONGEST_SIDE - 1) / LONGEST_SIDE, &small, error)) {
        return false;
    }
    imageio_writing writing = {.picture = small, .type = "png"};
    const imageio_format *png = cli_picture_format("png", error);
    const bool is_made =
        png != NULL && copy_colour_space(picture, small, error) && png->write(&writing, error);
    *preview =
        (gallery_preview){small->width, small->height, {writing.file.bytes, writing.file.size}};
    jscc_picture_free(small);
    return is_made;
}

#define INDEX "index.html"

typedef struct place {
    char path[SYSTEM_PATH_SIZE]; /* empty if it is too long */
} place;

static place place_of(const cli_folder *folder, const char *within, const char *name,
                      const char *ending)
{
    place made;
    if (snprintf(made.path, sizeof made.path, "%s/%s%s%s", folder->path, within, name, ending) >=
        (int)sizeof made.path) {
        made.path[0] = '\0';
    }
    return made;
}

static place own_place(const cli_folder *folder, const char *name, const char *ending)
{
    return place_of(folder, GALLERY_FOLDER "/", name, ending);
}

static bool complain(const char *path, const char *cause)
{
    (void)cli_fail(path, "%s", cause);
    return false;
}

static bool store(place where, const void *bytes, size_t size)
{
    jscc_error error;
    return cli_update_bytes(where.path, bytes, size, false, &error) ||
           complain(where.path, error.message);
}

static bool store_text(place where, const buffer *text)
{
    return text->failed ? complain(where.path, "out of memory")
                        : store(where, text->bytes, text->size);
}

static bool write_assets(const cli_folder *folder)
{
    const place own = place_of(folder, GALLERY_FOLDER, "", "");
    jscc_error error;
    return (cli_make_folder(own.path, &error) || complain(own.path, error.message)) &&
           store(own_place(folder, "style", ".css"), gallery_style_css, gallery_style_css_size) &&
           store(own_place(folder, "refresh", ".js"), gallery_refresh_js, gallery_refresh_js_size);
}

/* They are gone once the folder has been moved aside. */
static bool keep_assets(const cli_folder *folder)
{
    return system_is_regular(own_place(folder, "refresh", ".js").path) || write_assets(folder);
}

/* Empty where there is none. */
static cli_bytes read_card(const cli_folder *folder, const char *source)
{
    const place where = own_place(folder, cli_base_name(source), ".card");
    cli_bytes card = {0};
    if (system_is_regular(where.path)) {
        (void)cli_read_bytes(where.path, &card, &(jscc_error){""});
    }
    return card;
}

static bool has_current_card(const cli_folder *folder, const char *source,
                             const system_facts *facts)
{
    const cli_bytes card = read_card(folder, source);
    const bool is_current = card_is_current(&card, facts);
    free(card.data);
    return is_current;
}

/* Another receiver may meanwhile have added to the picture, and made a better card. */
static bool store_card(cli_folder *folder, const char *source, const buffer *card,
                       const cli_bytes *png)
{
    const char *name = cli_base_name(source);
    system_facts now;
    cli_folder_lock(folder);
    const bool is_stored =
        !system_examine(source, &now) || has_current_card(folder, source, &now) ||
        (keep_assets(folder) &&
         (png->size == 0 || store(own_place(folder, name, ".png"), png->data, png->size)) &&
         store_text(own_place(folder, name, ".card"), card));
    cli_folder_unlock(folder);
    return is_stored;
}

/* A picture keeps the place that it got with its first card: by when it was first heard, or else by
 * when its file was written. */
static int64_t place_in_time(const cli_folder *folder, const cli_listed *source,
                             const jscc_file *file)
{
    const cli_bytes card = read_card(folder, source->path);
    int64_t time = card_time(&card);
    free(card.data);
    if (time == 0 && file != NULL) {
        (void)jscc_file_first_heard(file, &time);
    }
    return time != 0 ? time : 1000 * source->facts.seconds + source->facts.nanoseconds / 1000000;
}

bool cli_gallery_add(const cli_gallery *gallery, const cli_listed *source, const jscc_file *file,
                     const jscc_picture *picture, const jscc_report *report)
{
    gallery_preview preview;
    buffer card = {0};
    jscc_error error;
    bool is_added =
        make_preview(picture, &preview, &error) || complain(source->path, error.message);
    if (is_added) {
        card_write(source, place_in_time(gallery->folder, source, file), file, report, &preview,
                   &card);
        is_added = store_card(gallery->folder, source->path, &card, &preview.png);
    }
    buffer_release(&card);
    free(preview.png.data);
    return is_added;
}

static bool add_failure(const cli_gallery *gallery, const cli_listed *source, const char *cause)
{
    buffer card = {0};
    card_write_failure(source, place_in_time(gallery->folder, source, NULL), cause, &card);
    const bool is_added = store_card(gallery->folder, source->path, &card, &(cli_bytes){0});
    buffer_release(&card);
    return is_added;
}

/* The decoding, which takes long, is done without the lock. */
static bool decode_and_add(const cli_gallery *gallery, const cli_listed *source)
{
    const jscc_settings *settings = gallery->folder->settings;
    jscc_file *file = NULL;
    jscc_picture *picture = NULL;
    jscc_report *report = NULL;
    jscc_error error;
    const bool is_decoded = cli_read_file(source->path, settings, &file, &error) &&
                            jscc_decode(file, settings, &picture, &report, &error) == JSCC_OK;
    const bool is_added = is_decoded ? cli_gallery_add(gallery, source, file, picture, report)
                                     : add_failure(gallery, source, error.message);
    jscc_report_free(report);
    jscc_picture_free(picture);
    jscc_file_free(file);
    return is_added;
}

/* A picture that was deleted must not stay on show under its preview's address. */
static void remove_orphans(const cli_folder *folder)
{
    cli_listing cards = cli_list_newest(place_of(folder, GALLERY_FOLDER, "", "").path, "card");
    for (size_t i = 0; i < cards.count; i++) {
        char *path = cards.files[i].path;
        path[strlen(path) - strlen(".card")] = '\0';
        const char *name = cli_base_name(path);
        if (system_is_regular(place_of(folder, "", name, "").path)) {
            continue;
        }
        const cli_bytes card = read_card(folder, name);
        if (card_is_sound(&card)) {
            (void)system_remove(own_place(folder, name, ".png").path);
            (void)system_remove(own_place(folder, name, ".card").path);
        }
        free(card.data);
    }
    cli_listing_release(&cards);
}

/* Equals go by their ids, which are the names of their files. */
static int latest_first(const void *first, const void *second)
{
    const cli_bytes *a = first;
    const cli_bytes *b = second;
    return ORDER_THEN(card_time(b), card_time(a), strcmp(card_id(a), card_id(b)));
}

static page_content gather_cards(const cli_folder *folder)
{
    cli_listing sources = cli_list_newest(folder->path, "jscc");
    cli_bytes *cards = calloc(sources.count + 1, sizeof *cards);
    page_content content = {.cards.failed = cards == NULL};
    for (size_t i = 0; cards != NULL && i < sources.count; i++) {
        const cli_bytes card = read_card(folder, sources.files[i].path);
        if (card_is_sound(&card)) {
            cards[content.count++] = card;
        } else {
            free(card.data);
        }
    }
    if (cards != NULL) {
        qsort(cards, content.count, sizeof *cards, latest_first);
    }
    for (size_t i = 0; i < content.count; i++) {
        buffer_append(&content.cards, cards[i].data, cards[i].size);
        content.complete_count += card_is_of_complete_picture(&cards[i]);
        free(cards[i].data);
    }
    free(cards);
    cli_listing_release(&sources);
    return content;
}

/* The version goes last, since it makes open pages look for the rest. */
static bool publish(cli_folder *folder)
{
    cli_folder_lock(folder);
    page_content content = gather_cards(folder);
    page_files files;
    page_write(&content, &files);
    const bool is_written = keep_assets(folder) &&
                            store_text(own_place(folder, "cards", ".js"), &files.cards_script) &&
                            store_text(place_of(folder, "", INDEX, ""), &files.index) &&
                            store_text(own_place(folder, "version", ".js"), &files.version_script);
    remove_orphans(folder);
    cli_folder_unlock(folder);
    page_files_release(&files);
    buffer_release(&content.cards);
    return is_written;
}

static bool may_write_index(const cli_folder *folder)
{
    const place index = place_of(folder, "", INDEX, "");
    system_facts facts;
    if (!system_examine(index.path, &facts)) {
        return true;
    }
    cli_bytes page = {0};
    jscc_error error = {"--gallery would replace it, and did not write it; move it away first"};
    const bool is_ours = facts.kind == SYSTEM_REGULAR &&
                         cli_read_bytes(index.path, &page, &error) && page_is_ours(&page);
    free(page.data);
    return is_ours || complain(index.path, error.message);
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

static bool update(cli_gallery *gallery, const cli_listing *sources, const cli_turn *turn)
{
    bool is_well = true;
    bool has_time = true;
    size_t done = 0;
    for (; done < sources->count && has_time; done++) {
        const cli_listed *source = &sources->files[done];
        if (!has_current_card(gallery->folder, source->path, &source->facts)) {
            is_well &= decode_and_add(gallery, source);
            has_time = cli_turn_lasts(turn);
        }
    }
    /* What has failed is tried again when the folder next changes. */
    gallery->shown = done == sources->count ? hash_of(sources) : 0;
    return publish(gallery->folder) && is_well;
}

bool cli_gallery_update(cli_gallery *gallery, const cli_turn *turn)
{
    cli_listing sources = cli_list_newest(gallery->folder->path, "jscc");
    const bool is_well = hash_of(&sources) == gallery->shown || update(gallery, &sources, turn);
    cli_listing_release(&sources);
    return is_well;
}
