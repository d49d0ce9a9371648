#include "tools/receive/folder.h"

#include "codec/base/random.h"
#include "tools/base/input.h"
#include "tools/base/output.h"

#include <inttypes.h>
#include <string.h>
#include <strings.h>

typedef struct search {
    const char *folder, *extension;
    buffer found; /* of cli_listed */
} search;

static void consider(void *user, const char *name)
{
    search *job = user;
    const char *extension = cli_extension(name);
    if (extension == NULL || strcasecmp(extension, job->extension) != 0) {
        return;
    }
    const cli_phrase path = cli_path_in(job->folder, name);
    system_facts facts;
    if (system_examine(path.text, &facts) && facts.kind == SYSTEM_REGULAR) {
        *CLI_NEW_ITEM(&job->found, cli_listed) = (cli_listed){cli_needed(strdup(path.text)), facts};
    }
}

static int newest_first(const void *first, const void *second)
{
    const cli_listed *a = first;
    const cli_listed *b = second;
    return ORDER_THEN(
        b->facts.seconds, a->facts.seconds,
        ORDER_THEN(b->facts.nanoseconds, a->facts.nanoseconds, strcmp(a->path, b->path)));
}

cli_listing cli_list_newest(const char *folder, const char *extension)
{
    search job = {.folder = folder, .extension = extension};
    (void)system_list_folder(folder, consider, &job);
    BUFFER_SORT(&job.found, cli_listed, newest_first);
    return (cli_listing){BUFFER_ITEMS(&job.found, cli_listed),
                         BUFFER_COUNT(&job.found, cli_listed)};
}

void cli_listing_release(cli_listing *listing)
{
    for (size_t i = 0; i < listing->count; i++) {
        free(listing->files[i].path);
    }
    free(listing->files);
}

enum { RECALLED_FILES = 64, RECALLED_BYTES = 32 << 20, MAX_NAMES = 1000 };
enum { RECALLED_SCRAPS = 1024, RECALLED_SCRAP_BYTES = 24 << 20 };

typedef struct known_scrap {
    char *path;
    bool is_out; /* the receiver has it, and has not given it back */
} known_scrap;

struct cli_draft {
    cli_draft *next;
    jscc_file *added; /* the receptions that it gave the picture's file */
    uint64_t hash;    /* of the picture as it came */
};

bool cli_folder_open(const cli_folder *folder, jscc_error *error)
{
    const cli_phrase path = cli_path_in(folder->path, ".jscc-trial");
    cli_output *trial =
        cli_make_folder(folder->path, error) ? cli_output_open(path.text, true, error) : NULL;
    cli_output_discard(trial);
    return trial != NULL;
}

/* The folder may have been moved aside since the last turn. If no new one can be made, writing to
 * it fails and says why. */
void cli_folder_lock(cli_folder *folder)
{
    if (folder->locks++ > 0) {
        return;
    }
    if (system_kind_of(folder->path) != SYSTEM_FOLDER) {
        (void)cli_make_folder(folder->path, &(jscc_error){""});
    }
    folder->lock = system_lock_folder(folder->path);
}

void cli_folder_unlock(cli_folder *folder)
{
    if (--folder->locks == 0 && folder->lock >= 0) {
        system_close(folder->lock);
    }
}

static known_scrap *find_scrap(const cli_folder *folder, const char *path)
{
    known_scrap *known = BUFFER_ITEMS(&folder->scraps, known_scrap);
    for (size_t i = 0; i < BUFFER_COUNT(&folder->scraps, known_scrap); i++) {
        if (strcmp(known[i].path, path) == 0) {
            return &known[i];
        }
    }
    return NULL;
}

static void note_scrap(cli_folder *folder, const char *path, bool is_out)
{
    known_scrap *known = find_scrap(folder, path);
    if (known == NULL) {
        known = CLI_NEW_ITEM(&folder->scraps, known_scrap);
        known->path = cli_needed(strdup(path));
    }
    known->is_out = is_out;
}

/* A scrap that cannot be written does not stop the pictures. */
static bool keep_scrap(void *user, const uint8_t *bytes, size_t size)
{
    cli_folder *folder = user;
    const cli_phrase name = cli_format("%016" PRIx64 ".scrap", random_hash(0, bytes, size));
    const cli_phrase path = cli_path_in(folder->path, name.text);
    note_scrap(folder, path.text, false);
    if (!system_is_regular(path.text)) {
        (void)cli_write_bytes(path.text, bytes, size, &folder->scrap_failure);
    }
    return true;
}

/* A file that is no scrap is left alone. */
static bool recall_scrap(cli_folder *folder, const char *path, jscc_receiver *receiver,
                         jscc_error *error)
{
    SCOPED_BUFFER bytes = {0};
    const jscc_status status =
        cli_read_bytes(path, &bytes, error)
            ? jscc_receiver_add_scrap(receiver, bytes.bytes, bytes.size, error)
            : JSCC_ERROR_NOT_JSCC;
    note_scrap(folder, path, status == JSCC_OK);
    return status == JSCC_OK || status == JSCC_ERROR_NOT_JSCC;
}

/* Gives the receiver those that it has not had, and has it leave its own in the folder. */
static bool recall_scraps(cli_folder *folder, jscc_receiver *receiver, jscc_error *error)
{
    SCOPED_LISTING newest = cli_list_newest(folder->path, "scrap");
    bool is_well = true;
    int64_t bytes = 0;
    jscc_receiver_keep_scraps(receiver, keep_scrap, folder);
    for (size_t i = 0;
         is_well && i < newest.count && i < RECALLED_SCRAPS && bytes < RECALLED_SCRAP_BYTES; i++) {
        const char *path = newest.files[i].path;
        is_well = find_scrap(folder, path) != NULL || recall_scrap(folder, path, receiver, error);
        bytes += newest.files[i].facts.size;
    }
    return is_well;
}

/* If all the receiver's pictures were stored, this removes the scraps that it did not give back. */
static bool settle_scraps(const cli_folder *folder, jscc_error *error)
{
    if (folder->scrap_failure.message[0] != '\0') {
        return CLI_REFUSE(error, "what is too little for a picture cannot be kept in %s: %s",
                          folder->path, folder->scrap_failure.message);
    }
    const known_scrap *known = BUFFER_ITEMS(&folder->scraps, known_scrap);
    for (size_t i = 0; !folder->has_failed && i < BUFFER_COUNT(&folder->scraps, known_scrap); i++) {
        if (known[i].is_out) {
            (void)system_remove(known[i].path);
        }
    }
    return true;
}

static bool recall_pictures(const cli_folder *folder, time_t since, jscc_receiver *receiver,
                            jscc_error *error)
{
    SCOPED_LISTING newest = cli_list_newest(folder->path, "jscc");
    jscc_status status = JSCC_OK;
    int64_t bytes = 0;
    for (size_t i = 0;
         status == JSCC_OK && i < newest.count && i < RECALLED_FILES && bytes < RECALLED_BYTES;
         i++) {
        const cli_listed *each = &newest.files[i];
        SCOPED_FILE *file = NULL;
        if (each->facts.seconds >= since &&
            cli_read_file(each->path, folder->settings, &file, error)) {
            status = jscc_receiver_expect(receiver, file, error);
        }
        bytes += each->facts.size;
    }
    return status == JSCC_OK;
}

bool cli_folder_recall(cli_folder *folder, jscc_receiver *receiver, jscc_error *error)
{
    /* File times come from a coarser clock. */
    const time_t since = folder->recalled;
    folder->recalled = time(NULL) - 2;
    return recall_pictures(folder, since, receiver, error) &&
           recall_scraps(folder, receiver, error);
}

bool cli_folder_finish(cli_folder *folder, jscc_receiver *receiver, jscc_error *error)
{
    cli_folder_lock(folder);
    const bool is_finished = cli_folder_recall(folder, receiver, error) &&
                             jscc_receiver_finish(receiver, error) == JSCC_OK &&
                             settle_scraps(folder, error);
    cli_folder_unlock(folder);
    return is_finished;
}

/* A file that is damaged, or another picture's, is never written over. `*held` is NULL where there
 * is no file yet. */
static bool can_add_to(const cli_folder *folder, const char *path, const char *identity,
                       jscc_file **held)
{
    system_facts facts;
    jscc_error ignored;
    *held = NULL;
    if (!system_examine_unfollowed(path, &facts)) {
        return true;
    }
    if (facts.kind == SYSTEM_REGULAR && cli_read_file(path, folder->settings, held, &ignored) &&
        jscc_file_damage(*held, 0) == NULL &&
        strcmp(jscc_file_info(*held)->identity, identity) == 0) {
        return true;
    }
    jscc_file_free(*held);
    *held = NULL;
    return false;
}

static bool choose_name(const cli_folder *folder, const char *identity, cli_phrase *path,
                        jscc_file **held, jscc_error *error)
{
    for (int number = 1; number <= MAX_NAMES; number++) {
        *path = cli_path_in(folder->path, identity);
        cli_append(path, number == 1 ? ".jscc" : "-%d.jscc", number);
        if (can_add_to(folder, path->text, identity, held)) {
            return true;
        }
    }
    return CLI_REFUSE(error, "other files have taken every name for picture %s", identity);
}

static void drop_draft(cli_draft **link)
{
    cli_draft *dropped = *link;
    *link = dropped->next;
    jscc_file_free(dropped->added);
    free(dropped);
}

/* Remembers what of the file in these bytes is new beside `held`. */
static bool add_draft(cli_folder *folder, const buffer *bytes, const jscc_file *held,
                      jscc_error *error)
{
    jscc_file *added;
    if (jscc_file_read(bytes->bytes, bytes->size, folder->settings, &added, error) != JSCC_OK) {
        return false;
    }
    if (held != NULL) {
        jscc_file_withdraw(added, held);
    }
    cli_draft *draft = cli_needed(malloc(sizeof *draft));
    *draft = (cli_draft){folder->drafts, added, random_hash(0, bytes->bytes, bytes->size)};
    folder->drafts = draft;
    return true;
}

static bool write_picture(const char *path, const jscc_file *file, jscc_error *error)
{
    SCOPED_BUFFER bytes = {0};
    return jscc_file_write(file, &bytes.bytes, &bytes.size, error) == JSCC_OK &&
           cli_update_bytes(path, bytes.bytes, bytes.size, true, error);
}

static bool store_locked(cli_folder *folder, jscc_file **file, bool is_final, cli_phrase *path,
                         jscc_error *error)
{
    const char *identity = jscc_file_info(*file)->identity;
    SCOPED_FILE *held = NULL;
    SCOPED_BUFFER bytes = {0};
    if (!choose_name(folder, identity, path, &held, error) ||
        jscc_file_write(*file, &bytes.bytes, &bytes.size, error) != JSCC_OK) {
        return false;
    }
    cli_draft **link = &folder->drafts;
    while (*link != NULL && strcmp(jscc_file_info((*link)->added)->identity, identity) != 0) {
        link = &(*link)->next;
    }
    /* A picture that was deleted or moved away comes back only if more of it is heard. */
    const bool was_taken_away = *link != NULL && held == NULL && !folder->has_failed &&
                                (*link)->hash == random_hash(0, bytes.bytes, bytes.size);
    if (*link != NULL && held != NULL) {
        jscc_file_withdraw(held, (*link)->added);
    }
    if (*link != NULL) {
        drop_draft(link);
    }
    if ((!is_final && !add_draft(folder, &bytes, held, error)) ||
        (held != NULL && jscc_file_merge(held, *file, error) != JSCC_OK)) {
        return false;
    }
    if (held != NULL) {
        jscc_file_free(*file);
        *file = held;
        held = NULL;
    }
    return was_taken_away || write_picture(path->text, *file, error);
}

bool cli_folder_store(cli_folder *folder, jscc_file **file, bool is_final, cli_phrase *path,
                      system_facts *facts, jscc_error *error)
{
    cli_folder_lock(folder);
    const bool is_stored = store_locked(folder, file, is_final, path, error);
    (void)system_examine(path->text, facts);
    cli_folder_unlock(folder);
    folder->has_failed |= !is_stored;
    return is_stored;
}

void cli_folder_release(cli_folder *folder)
{
    while (folder->drafts != NULL) {
        drop_draft(&folder->drafts);
    }
    for (size_t i = 0; i < BUFFER_COUNT(&folder->scraps, known_scrap); i++) {
        free(BUFFER_ITEMS(&folder->scraps, known_scrap)[i].path);
    }
    buffer_release(&folder->scraps);
}
