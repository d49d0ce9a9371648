#include "tools/receive/folder.h"

#include "codec/base/random.h"
#include "format/base/buffer.h"
#include "tools/base/input.h"
#include "tools/base/message.h"
#include "tools/base/output.h"
#include "tools/base/text.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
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
    cli_listed file = {.path = cli_format("%s/%s", job->folder, name)};
    const bool is_wanted = file.path != NULL && system_examine(file.path, &file.facts) &&
                           file.facts.kind == SYSTEM_REGULAR;
    if (is_wanted) {
        buffer_append(&job->found, &file, sizeof file);
    }
    if (!is_wanted || job->found.failed) {
        free(file.path);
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
    *listing = (cli_listing){0};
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
    char *path = cli_format("%s/.jscc-trial", folder->path);
    cli_output *trial = NULL;
    const bool is_open = (path != NULL || CLI_REFUSE_MEMORY(error)) &&
                         cli_make_folder(folder->path, error) &&
                         cli_output_open(path, &trial, error);
    cli_output_discard(trial);
    free(path);
    return is_open;
}

/* The folder may have been moved aside since the last turn. If no new one can be made, writing to
 * it fails and says why. */
void cli_folder_lock(cli_folder *folder)
{
    if (folder->locks++ > 0) {
        return;
    }
    folder->lock = NULL;
    if (system_examine(folder->path, &(system_facts){0}) ||
        cli_make_folder(folder->path, &(jscc_error){""})) {
        folder->lock = folder_lock_new(folder->path);
    }
    if (folder->lock != NULL) {
        folder_lock_take(folder->lock);
    }
}

void cli_folder_unlock(cli_folder *folder)
{
    if (--folder->locks == 0 && folder->lock != NULL) {
        folder_lock_give(folder->lock);
        folder_lock_free(folder->lock);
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

static bool note_scrap(cli_folder *folder, const char *path, bool is_out, jscc_error *error)
{
    known_scrap *known = find_scrap(folder, path);
    if (known == NULL) {
        char *copy = strdup(path);
        known = copy != NULL ? (void *)buffer_extend(&folder->scraps, sizeof *known) : NULL;
        if (known == NULL) {
            free(copy);
            return CLI_REFUSE_MEMORY(error);
        }
        known->path = copy;
    }
    known->is_out = is_out;
    return true;
}

/* A scrap that cannot be written does not stop the pictures. */
static bool keep_scrap(void *user, const uint8_t *bytes, size_t size)
{
    cli_folder *folder = user;
    jscc_error *failure = &folder->scrap_failure;
    char *path = cli_format("%s/%016" PRIx64 ".scrap", folder->path, random_hash(0, bytes, size));
    if (path == NULL) {
        cli_explain(failure, "out of memory");
    } else if (note_scrap(folder, path, false, failure) && !system_is_regular(path)) {
        (void)cli_write_bytes(path, bytes, size, failure);
    }
    free(path);
    return true;
}

/* A file that is no scrap is left alone. */
static bool recall_scrap(cli_folder *folder, const char *path, jscc_receiver *receiver,
                         jscc_error *error)
{
    cli_bytes bytes;
    const jscc_status status =
        cli_read_bytes(path, &bytes, error)
            ? jscc_receiver_add_scrap(receiver, bytes.data, bytes.size, error)
            : JSCC_ERROR_NOT_JSCC;
    free(bytes.data);
    return (status == JSCC_OK || status == JSCC_ERROR_NOT_JSCC) &&
           note_scrap(folder, path, status == JSCC_OK, error);
}

/* Gives the receiver those that it has not had, and has it leave its own in the folder. */
static bool recall_scraps(cli_folder *folder, jscc_receiver *receiver, jscc_error *error)
{
    cli_listing newest = cli_list_newest(folder->path, "scrap");
    bool is_well = true;
    int64_t bytes = 0;
    jscc_receiver_keep_scraps(receiver, keep_scrap, folder);
    for (size_t i = 0;
         is_well && i < newest.count && i < RECALLED_SCRAPS && bytes < RECALLED_SCRAP_BYTES; i++) {
        const char *path = newest.files[i].path;
        is_well = find_scrap(folder, path) != NULL || recall_scrap(folder, path, receiver, error);
        bytes += newest.files[i].facts.size;
    }
    cli_listing_release(&newest);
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
    cli_listing newest = cli_list_newest(folder->path, "jscc");
    jscc_status status = JSCC_OK;
    int64_t bytes = 0;
    for (size_t i = 0;
         status == JSCC_OK && i < newest.count && i < RECALLED_FILES && bytes < RECALLED_BYTES;
         i++) {
        const cli_listed *each = &newest.files[i];
        jscc_file *file = NULL;
        if (each->facts.seconds >= since &&
            cli_read_file(each->path, folder->settings, &file, error)) {
            status = jscc_receiver_expect(receiver, file, error);
        }
        bytes += each->facts.size;
        jscc_file_free(file);
    }
    cli_listing_release(&newest);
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

static bool choose_name(const cli_folder *folder, const char *identity, char **path,
                        jscc_file **held, jscc_error *error)
{
    const char *slash = *cli_base_name(folder->path) ? "/" : "";
    for (int number = 1; number <= MAX_NAMES; number++) {
        *path = number == 1 ? cli_format("%s%s%s.jscc", folder->path, slash, identity)
                            : cli_format("%s%s%s-%d.jscc", folder->path, slash, identity, number);
        if (*path == NULL) {
            return CLI_REFUSE_MEMORY(error);
        }
        if (can_add_to(folder, *path, identity, held)) {
            return true;
        }
        free(*path);
        *path = NULL;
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
static bool add_draft(cli_folder *folder, const cli_bytes *bytes, const jscc_file *held,
                      jscc_error *error)
{
    cli_draft *draft = calloc(1, sizeof *draft);
    if (draft == NULL) {
        return CLI_REFUSE_MEMORY(error);
    }
    if (jscc_file_read(bytes->data, bytes->size, folder->settings, &draft->added, error) !=
        JSCC_OK) {
        free(draft);
        return false;
    }
    if (held != NULL) {
        jscc_file_withdraw(draft->added, held);
    }
    draft->hash = random_hash(0, bytes->data, bytes->size);
    draft->next = folder->drafts;
    folder->drafts = draft;
    return true;
}

static bool write_picture(const char *path, const jscc_file *file, jscc_error *error)
{
    cli_bytes bytes = {0};
    const bool is_written = jscc_file_write(file, &bytes.data, &bytes.size, error) == JSCC_OK &&
                            cli_update_bytes(path, bytes.data, bytes.size, true, error);
    jscc_free(bytes.data);
    return is_written;
}

static bool store_locked(cli_folder *folder, jscc_file **file, const cli_bytes *bytes,
                         bool is_final, char **path, jscc_error *error)
{
    const char *identity = jscc_file_info(*file)->identity;
    jscc_file *held;
    if (!choose_name(folder, identity, path, &held, error)) {
        return false;
    }
    cli_draft **link = &folder->drafts;
    while (*link != NULL && strcmp(jscc_file_info((*link)->added)->identity, identity) != 0) {
        link = &(*link)->next;
    }
    /* A picture that was deleted or moved away comes back only if more of it is heard. */
    const bool was_taken_away = *link != NULL && held == NULL && !folder->has_failed &&
                                (*link)->hash == random_hash(0, bytes->data, bytes->size);
    if (*link != NULL && held != NULL) {
        jscc_file_withdraw(held, (*link)->added);
    }
    if (*link != NULL) {
        drop_draft(link);
    }
    if ((!is_final && !add_draft(folder, bytes, held, error)) ||
        (held != NULL && jscc_file_merge(held, *file, error) != JSCC_OK)) {
        jscc_file_free(held);
        return false;
    }
    if (held != NULL) {
        jscc_file_free(*file);
        *file = held;
    }
    return was_taken_away || write_picture(*path, *file, error);
}

bool cli_folder_store(cli_folder *folder, jscc_file **file, bool is_final, cli_listed *stored,
                      jscc_error *error)
{
    cli_folder_lock(folder);
    *stored = (cli_listed){0};
    cli_bytes bytes = {0};
    const bool is_stored = jscc_file_write(*file, &bytes.data, &bytes.size, error) == JSCC_OK &&
                           store_locked(folder, file, &bytes, is_final, &stored->path, error);
    jscc_free(bytes.data);
    if (is_stored) {
        (void)system_examine(stored->path, &stored->facts);
    }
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
