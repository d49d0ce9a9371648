#include "radio/receive/deliver.h"

#include "codec/base/error.h"
#include "radio/receive/identify.h"
#include "radio/receive/scrap.h"

enum {
    /* Bytes of evidence: pictures are handed out beyond the first figure, and what is no picture
     * yet is forgotten beyond the second. */
    USUAL_MEMORY = 32 << 20,
    MOST_MEMORY = 256 << 20,
    LEAST_CELLS = 48,
    USUAL_TRACKS = STORE_MAX_TRACKS / 4,
    USUAL_ORPHANS = STORE_MAX_ORPHANS / 2
};

static size_t track_memory(const track *source)
{
    return source->soft.size + source->pieces.size + source->header.size;
}

static size_t store_memory(const track_store *store)
{
    size_t sum = 0;
    for (size_t i = 0; i < store->count; i++) {
        sum += track_memory(store->tracks[i]);
    }
    return sum;
}

static bool holds_picture(const track *source)
{
    return assemble_takes(source, source->identity);
}

static size_t first_of_picture(const track_store *store, uint64_t identity)
{
    size_t first = 0;
    while (!assemble_takes(store->tracks[first], identity)) {
        first++;
    }
    return first;
}

static jscc_status hand_out(delivery *heard, uint64_t identity, bool is_final, jscc_error *error)
{
    track_store *store = &heard->store;
    const size_t first = first_of_picture(store, identity);
    jscc_file *file = NULL;
    jscc_arrival arrival;
    const jscc_status status = assemble_picture(store, first, delivery_capture(heard, 0),
                                                &heard->settings, &file, &arrival, error);
    if (status != JSCC_OK) {
        return status;
    }
    for (size_t i = first; i < store->count; i++) {
        track *each = store->tracks[i];
        if (assemble_takes(each, identity)) {
            delivery_capture(heard, each->capture)->gave_picture = true;
            each->positions_shown = each->soft.size;
            if (is_final) {
                track_empty(each);
            }
        }
    }
    arrival.is_final = is_final;
    if (!heard->found(heard->user, file, &arrival)) {
        return JSCC_FAIL(error, JSCC_ERROR_CANCELLED, "receiving was cancelled");
    }
    return JSCC_OK;
}

/* Once in a while noise passes for one packet, or for a few cells. */
static bool is_more_than_chance(const track *source)
{
    if (source->framing.packet_size != 0) {
        return !source->is_guess;
    }
    return source->soft.size >= (size_t)LEAST_CELLS * air_unit_payload(source->framing);
}

static void note_loss(const delivery *heard, const track *lost)
{
    if (lost->soft.size == 0) {
        return;
    }
    capture_record *capture = delivery_capture(heard, lost->capture);
    const char *advice = heard->keep_scrap != NULL ? "it is kept, and counts with later captures"
                                                   : "give other captures of it as well";
    if (lost->refusal != JSCC_OK) {
        capture->trouble = JSCC_FAIL(&capture->trouble_cause, lost->refusal,
                                     "the picture with id %u is refused: %s",
                                     label_unpack(lost->label).id, lost->refusal_cause.message);
    } else if (capture->trouble != JSCC_OK || !is_more_than_chance(lost)) {
        return;
    } else if (capture->appearance.is_miswritten) {
        capture->trouble =
            JSCC_FAIL(&capture->trouble_cause, JSCC_ERROR_DAMAGED, "%s", capture->appearance.text);
    } else if (lost->is_orphan) {
        capture->trouble = JSCC_FAIL(&capture->trouble_cause, JSCC_ERROR_DAMAGED,
                                     "a stream in it is too weak or too short to tell which "
                                     "picture it carries; %s",
                                     advice);
    } else {
        capture->trouble = JSCC_FAIL(&capture->trouble_cause, JSCC_ERROR_DAMAGED,
                                     "too little of the picture with id %u came through to read "
                                     "its header; %s",
                                     label_unpack(lost->label).id, advice);
    }
}

static jscc_status hand_out_scrap(const delivery *heard, const track *left, jscc_error *error)
{
    buffer bytes = {0};
    scrap_write(left, delivery_capture(heard, left->capture), &bytes);
    const jscc_status status =
        bytes.failed ? JSCC_FAIL_MEMORY(error)
        : heard->keep_scrap(heard->scrap_user, bytes.bytes, bytes.size)
            ? JSCC_OK
            : JSCC_FAIL(error, JSCC_ERROR_CANCELLED, "receiving was cancelled");
    buffer_release(&bytes);
    return status;
}

static jscc_status retire(delivery *heard, size_t index, jscc_error *error)
{
    const track *old = heard->store.tracks[index];
    jscc_status status = JSCC_OK;
    if (holds_picture(old)) {
        status = hand_out(heard, old->identity, true, error);
    } else if (heard->keep_scrap != NULL && is_more_than_chance(old) && old->soft.size != 0) {
        status = hand_out_scrap(heard, old, error);
    }
    note_loss(heard, old);
    store_remove(&heard->store, index);
    return status;
}

static jscc_status identify(delivery *heard, jscc_error *error)
{
    identify_tracks(&heard->store, &heard->settings);
    return heard->store.failed ? JSCC_FAIL_MEMORY(error) : JSCC_OK;
}

jscc_status deliver_excess(delivery *heard, jscc_error *error)
{
    track_store *store = &heard->store;
    const uint64_t limit = heard->settings.runtime.limits.max_memory;
    const size_t most = limit != 0 && limit / 2 < MOST_MEMORY ? (size_t)limit / 2 : MOST_MEMORY;
    const size_t usual = most / 2 < USUAL_MEMORY ? most / 2 : USUAL_MEMORY;
    if (store_memory(store) <= usual && store->count <= USUAL_TRACKS &&
        store_orphan_count(store) <= USUAL_ORPHANS) {
        return JSCC_OK;
    }
    jscc_status status = identify(heard, error);
    for (size_t i = 0; i < store->count && status == JSCC_OK; i++) {
        if (holds_picture(store->tracks[i]) && store_memory(store) > usual) {
            status = hand_out(heard, store->tracks[i]->identity, true, error);
        }
    }
    while (status == JSCC_OK && (store->count > USUAL_TRACKS || store_memory(store) > most)) {
        status = retire(heard, 0, error);
    }
    for (size_t i = 0; status == JSCC_OK && store_orphan_count(store) > USUAL_ORPHANS;) {
        if (store->tracks[i]->is_orphan) {
            status = retire(heard, i, error);
        } else {
            i++;
        }
    }
    return status;
}

jscc_status deliver_grown(delivery *heard, jscc_error *error)
{
    const track_store *store = &heard->store;
    jscc_status status = identify(heard, error);
    for (size_t i = 0; i < store->count && status == JSCC_OK; i++) {
        const track *each = store->tracks[i];
        if (holds_picture(each) && each->soft.size != each->positions_shown) {
            status = hand_out(heard, each->identity, false, error);
        }
    }
    return status;
}

jscc_status deliver_all(delivery *heard, jscc_error *error)
{
    jscc_status status = identify(heard, error);
    while (status == JSCC_OK && heard->store.count != 0) {
        status = retire(heard, 0, error);
    }
    for (size_t i = 0; i < BUFFER_COUNT(&heard->captures, capture_record); i++) {
        capture_record *capture = delivery_capture(heard, i);
        if (status == JSCC_OK && !capture->gave_picture && !capture->is_scrap &&
            capture->trouble == JSCC_OK) {
            capture->trouble = JSCC_FAIL(&capture->trouble_cause, JSCC_ERROR_NOT_JSCC,
                                         "no picture found: %s", capture->appearance.text);
        }
    }
    return status;
}
