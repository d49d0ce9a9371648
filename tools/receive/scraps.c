#include "tools/receive/scraps.h"

#include "codec/base/random.h"
#include "tools/base/input.h"
#include "tools/base/message.h"
#include "tools/base/output.h"
#include "tools/receive/listing.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { RECALLED_SCRAPS = 1024, RECALLED_BYTES = 24 << 20 };

struct cli_scrap {
    cli_scrap *next;
    char *path;
    bool is_out; /* the receiver has it, and has not given it back */
};

static cli_scrap *find(const cli_scraps *scraps, const char *path)
{
    cli_scrap *each = scraps->known;
    while (each != NULL && strcmp(each->path, path) != 0) {
        each = each->next;
    }
    return each;
}

/* Takes over the path. */
static cli_scrap *remember(cli_scraps *scraps, char *path)
{
    cli_scrap *added = calloc(1, sizeof *added);
    if (added == NULL) {
        free(path);
        return NULL;
    }
    *added = (cli_scrap){scraps->known, path, false};
    scraps->known = added;
    return added;
}

/* A scrap that cannot be written does not stop the pictures. */
static bool keep(void *user, const uint8_t *bytes, size_t size)
{
    cli_scraps *scraps = user;
    char *path = cli_format("%s/%016" PRIx64 ".scrap", scraps->folder, random_hash(0, bytes, size));
    cli_scrap *scrap = path != NULL ? find(scraps, path) : NULL;
    if (scrap != NULL) {
        free(path);
    } else if (path != NULL) {
        scrap = remember(scraps, path);
    }
    if (scrap == NULL) {
        scraps->has_failed = !CLI_REFUSE_MEMORY(&scraps->failure);
        return true;
    }
    scrap->is_out = false;
    if (!system_is_regular(scrap->path) &&
        !cli_write_bytes(scrap->path, bytes, size, &scraps->failure)) {
        scraps->has_failed = true;
    }
    return true;
}

/* Takes over the path. A file that is no scrap is left alone. */
static bool recall(cli_scraps *scraps, char *path, jscc_receiver *receiver, jscc_error *error)
{
    cli_scrap *scrap = remember(scraps, path);
    cli_bytes bytes;
    if (scrap == NULL) {
        return CLI_REFUSE_MEMORY(error);
    }
    const jscc_status status =
        cli_read_bytes(scrap->path, &bytes, error)
            ? jscc_receiver_add_scrap(receiver, bytes.data, bytes.size, error)
            : JSCC_ERROR_NOT_JSCC;
    free(bytes.data);
    scrap->is_out = status == JSCC_OK;
    return status == JSCC_OK || status == JSCC_ERROR_NOT_JSCC;
}

bool cli_scraps_recall(cli_scraps *scraps, jscc_receiver *receiver, jscc_error *error)
{
    cli_listing newest = cli_list_newest(scraps->folder, "scrap");
    bool is_well = true;
    int64_t bytes = 0;
    jscc_receiver_keep_scraps(receiver, keep, scraps);
    for (size_t i = 0; is_well && i < newest.count && i < RECALLED_SCRAPS && bytes < RECALLED_BYTES;
         i++) {
        cli_listed *file = &newest.files[i];
        if (find(scraps, file->path) == NULL) {
            is_well = recall(scraps, file->path, receiver, error);
            file->path = NULL;
        }
        bytes += file->facts.size;
    }
    cli_listing_release(&newest);
    return is_well;
}

bool cli_scraps_settle(cli_scraps *scraps, bool are_stored, jscc_error *error)
{
    if (scraps->has_failed) {
        return CLI_REFUSE(error, "what is too little for a picture cannot be kept in %s: %s",
                          scraps->folder, scraps->failure.message);
    }
    for (const cli_scrap *each = scraps->known; each != NULL && are_stored; each = each->next) {
        if (each->is_out) {
            (void)system_remove(each->path);
        }
    }
    return true;
}

void cli_scraps_release(cli_scraps *scraps)
{
    while (scraps->known != NULL) {
        cli_scrap *next = scraps->known->next;
        free(scraps->known->path);
        free(scraps->known);
        scraps->known = next;
    }
}
