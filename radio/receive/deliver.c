/* Hands out the pictures that a receiver holds, and notes why a capture gave none. */

#include "format/file/file.h"
#include "radio/receive/stages.h"
#include "radio/receive/store.h"

/* Bytes of evidence. Beyond the first figure the oldest pictures are handed out, and beyond the
 * second the oldest scraps. */
enum { USUAL_MEMORY = 32 << 20, MOST_MEMORY = 256 << 20 };
/* Each is also held to such a part of the setting max-memory. */
enum { USUAL_PART = 64, MOST_PART = 2 };

/* The segments of one picture, or of one reception without any. */
typedef struct segment_group {
    segment_list segments;
    uint64_t serial; /* of its first track */
    size_t positions;
} segment_group;

typedef LIST_OF(segment_group) group_list;

static bool is_picture(const segment *item)
{
    return item->picture != NULL && !item->picture->is_refused;
}

static bool may_have_grown(const segment *item)
{
    return is_picture(item) && item->picture->may_have_grown;
}

static bool is_scrap(const segment *item)
{
    return !is_picture(item);
}

static int compare_groups(const void *left, const void *right)
{
    const segment_group *a = left;
    const segment_group *b = right;
    return ORDER_THEN(a->serial, b->serial, ORDER(a->segments.items, b->segments.items));
}

/* In the order of hearing. The groups point into `all`. */
static jscc_status list_groups(evidence_store *store, bool (*is_wanted)(const segment *),
                               segment_list *all, group_list *groups, jscc_error *error)
{
    identify_segments(store);
    for (size_t i = 0; i < store->tracks.count; i++) {
        const track *each = store->tracks.items[i];
        for (size_t j = 0; j < each->segments.count; j++) {
            if (is_wanted(&each->segments.items[j])) {
                LIST_ADD(all, &each->segments.items[j]);
            }
        }
    }
    receptions_sort(all);
    for (size_t first = 0; first < all->count;) {
        segment_group next = {.segments = segments_like(*all, first,
                                                        is_picture(all->items[first])
                                                            ? have_same_picture
                                                            : have_same_reception)};
        next.serial = tracks_summary(next.segments).serial;
        for (size_t i = 0; i < next.segments.count; i++) {
            next.positions += segment_heard(next.segments.items[i]);
        }
        LIST_ADD(groups, next);
        first += next.segments.count;
    }
    LIST_SORT(groups, compare_groups);
    return store->is_out_of_memory || all->failed || groups->failed ? JSCC_FAIL_MEMORY(error)
                                                                    : JSCC_OK;
}

static jscc_status cancelled(jscc_error *error)
{
    return JSCC_FAIL(error, JSCC_ERROR_CANCELLED, "receiving was cancelled");
}

static jscc_status hand_out_picture(delivery *heard, const segment_group *each, bool is_final,
                                    jscc_error *error)
{
    jscc_file *file = NULL;
    jscc_arrival arrival;
    const jscc_status status =
        assemble_picture(&heard->store, each->segments, &file, &arrival, error);
    if (status != JSCC_OK) {
        return status;
    }
    for (size_t i = 0; i < each->segments.count; i++) {
        heard->store.captures.items[each->segments.items[i]->track->capture].gave_picture = true;
    }
    each->segments.items[0]->picture->positions_shown = is_final ? 0 : each->positions;
    arrival.is_final = is_final;
    return heard->found(heard->user, file, &arrival) ? JSCC_OK : cancelled(error);
}

static bool has_checked_packet(segment_list segments)
{
    for (size_t i = 0; i < segments.count; i++) {
        if (segments.items[i]->kind == SEGMENT_CHECKED) {
            return true;
        }
    }
    return false;
}

static void note_trouble(const delivery *heard, const track *lost, segment_list segments)
{
    const known_picture *refused = segments.items[0]->picture;
    capture_record *capture = &heard->store.captures.items[lost->capture];
    jscc_error *cause = &capture->trouble_cause;
    const uint32_t id = label_unpack(lost->label).id;
    const char *advice = heard->keep_scrap != NULL ? "it is kept, and counts with later captures"
                                                   : "give other captures of it as well";
    if (refused != NULL) {
        SCOPED_FILE *file = NULL;
        jscc_error refusal = {""};
        const jscc_status status = file_from_packed(refused->header, refused->header_size,
                                                    &heard->store.settings, &file, &refusal);
        capture->trouble =
            JSCC_FAIL(cause, status, "the picture with id %u is refused: %s", id, refusal.message);
    } else if (capture->trouble != JSCC_OK) {
        return;
    } else if (capture->appearance.is_miswritten) {
        capture->trouble = JSCC_FAIL(cause, JSCC_ERROR_DAMAGED, "%s", capture->appearance.text);
    } else if (capture->appearance.is_text && lost->framing.packet_size != 0 &&
               !has_checked_packet(segments)) {
        capture->trouble = JSCC_FAIL(
            cause, JSCC_ERROR_DAMAGED,
            "every packet in this text is damaged, by the link or by the way it was written; print "
            "each frame in hexadecimal, on one line; %s",
            advice);
    } else if (track_has_label(lost)) {
        capture->trouble = JSCC_FAIL(
            cause, JSCC_ERROR_DAMAGED,
            "too little of the picture with id %u came through to read its header; %s", id, advice);
    } else {
        capture->trouble = JSCC_FAIL(
            cause, JSCC_ERROR_DAMAGED,
            "a stream in it is too weak or too short to tell which picture it carries; %s", advice);
    }
}

static jscc_status hand_out_scrap(delivery *heard, const segment_group *each, bool is_final,
                                  jscc_error *error)
{
    const track summary = tracks_summary(each->segments);
    if (summary.is_tentative && each->segments.items[0]->picture == NULL) {
        return JSCC_OK;
    }
    if (is_final) {
        note_trouble(heard, &summary, each->segments);
    }
    if (heard->keep_scrap == NULL) {
        return JSCC_OK;
    }
    SCOPED_BUFFER bytes = {0};
    scrap_write(&heard->store, each->segments, &bytes);
    if (bytes.failed) {
        return JSCC_FAIL_MEMORY(error);
    }
    return heard->keep_scrap(heard->scrap_user, bytes.bytes, bytes.size) ? JSCC_OK
                                                                         : cancelled(error);
}

/* Hands out the oldest of one kind for good, until the store has at most so many bytes. */
static jscc_status hand_out_oldest(delivery *heard, bool (*is_wanted)(const segment *), size_t most,
                                   jscc_error *error)
{
    size_t held = store_memory(&heard->store);
    if (held <= most) {
        return heard->store.is_out_of_memory ? JSCC_FAIL_MEMORY(error) : JSCC_OK;
    }
    SCOPED segment_list all = {0};
    SCOPED group_list groups = {0};
    jscc_status status = list_groups(&heard->store, is_wanted, &all, &groups, error);
    for (size_t i = 0; i < groups.count && status == JSCC_OK && held > most; i++) {
        const segment_group *each = &groups.items[i];
        status = is_picture(each->segments.items[0]) ? hand_out_picture(heard, each, true, error)
                                                     : hand_out_scrap(heard, each, true, error);
        for (size_t j = 0; j < each->segments.count; j++) {
            held -= segment_size(each->segments.items[j]);
            free(each->segments.items[j]->llrs);
            each->segments.items[j]->llrs = NULL;
        }
    }
    store_tidy(&heard->store);
    return status;
}

jscc_status deliver_grown(delivery *heard, jscc_error *error)
{
    SCOPED segment_list all = {0};
    SCOPED group_list groups = {0};
    jscc_status status = list_groups(&heard->store, may_have_grown, &all, &groups, error);
    for (size_t i = 0; i < groups.count && status == JSCC_OK; i++) {
        const segment_group *each = &groups.items[i];
        known_picture *picture = each->segments.items[0]->picture;
        picture->may_have_grown = false;
        if (each->positions != picture->positions_shown) {
            status = hand_out_picture(heard, each, false, error);
        }
    }
    return status;
}

jscc_status deliver_scrap_copies(delivery *heard, jscc_error *error)
{
    SCOPED segment_list all = {0};
    SCOPED group_list groups = {0};
    jscc_status status = list_groups(&heard->store, is_scrap, &all, &groups, error);
    for (size_t i = 0; i < groups.count && status == JSCC_OK; i++) {
        status = hand_out_scrap(heard, &groups.items[i], false, error);
    }
    return status;
}

static size_t allowance(const delivery *heard, size_t bytes, uint64_t part)
{
    const uint64_t limit = heard->store.settings.runtime.limits.max_memory;
    return limit != 0 && limit / part < bytes ? (size_t)(limit / part) : bytes;
}

jscc_status deliver_excess(delivery *heard, jscc_error *error)
{
    const jscc_status status =
        hand_out_oldest(heard, is_picture, allowance(heard, USUAL_MEMORY, USUAL_PART), error);
    return status == JSCC_OK
               ? hand_out_oldest(heard, is_scrap, allowance(heard, MOST_MEMORY, MOST_PART), error)
               : status;
}

jscc_status deliver_all(delivery *heard, jscc_error *error)
{
    jscc_status status = hand_out_oldest(heard, is_picture, 0, error);
    if (status == JSCC_OK) {
        status = hand_out_oldest(heard, is_scrap, 0, error);
    }
    for (size_t i = 0; i < heard->store.captures.count && status == JSCC_OK; i++) {
        capture_record *capture = &heard->store.captures.items[i];
        if (!capture->gave_picture && !capture->is_scrap && capture->trouble == JSCC_OK) {
            capture->trouble = JSCC_FAIL(&capture->trouble_cause, JSCC_ERROR_NOT_JSCC,
                                         "no picture found: %s", capture->appearance.text);
        }
    }
    return status;
}
