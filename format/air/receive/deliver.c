#include "format/air/receive/identify.h"
#include "format/air/receive/receiver.h"
#include "format/error.h"

enum {
    /* Bytes of evidence: pictures are handed out beyond the first figure, and what is no picture
     * yet is forgotten beyond the second. */
    USUAL_MEMORY = 32 << 20,
    MOST_MEMORY = 256 << 20,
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

static jscc_status hand_out(jscc_receiver *receiver, uint64_t identity, bool is_final,
                            jscc_error *error)
{
    track_store *store = &receiver->store;
    const size_t first = first_of_picture(store, identity);
    jscc_file *file = NULL;
    jscc_arrival arrival;
    const jscc_status status = assemble_picture(store, first, receiver_capture(receiver, 0),
                                                &receiver->settings, &file, &arrival, error);
    if (status != JSCC_OK) {
        return status;
    }
    for (size_t i = first; i < store->count; i++) {
        track *each = store->tracks[i];
        if (assemble_takes(each, identity)) {
            receiver_capture(receiver, each->capture)->gave_picture = true;
            each->positions_shown = each->soft.size;
            if (is_final) {
                track_empty(each);
            }
        }
    }
    arrival.is_final = is_final;
    if (!receiver->found(receiver->user, file, &arrival)) {
        return FORMAT_FAIL(error, JSCC_ERROR_CANCELLED, "receiving was cancelled");
    }
    return JSCC_OK;
}

/* Once in a while noise passes for one packet, or for a few cells. */
static bool is_more_than_chance(const track *source, const capture_record *capture)
{
    if (source->framing.packet_size != 0) {
        return track_piece_count(source) > 1 || capture->size <= 4 * (uint64_t)AIR_MAX_PACKET;
    }
    return source->soft.size >= (size_t)STREAM_FRAME_CELLS * air_unit_payload(source->framing);
}

static void note_loss(const jscc_receiver *receiver, const track *lost)
{
    if (lost->soft.size == 0) {
        return;
    }
    capture_record *capture = receiver_capture(receiver, lost->capture);
    if (lost->refusal != JSCC_OK) {
        capture->trouble = FORMAT_FAIL(&capture->trouble_cause, lost->refusal,
                                       "the picture with id %u is refused: %s",
                                       label_unpack(lost->label).id, lost->refusal_cause.message);
    } else if (capture->trouble != JSCC_OK || !is_more_than_chance(lost, capture)) {
        return;
    } else if (lost->is_orphan) {
        capture->trouble = FORMAT_FAIL(&capture->trouble_cause, JSCC_ERROR_DAMAGED,
                                       "a stream in it is too weak or too short to tell which "
                                       "picture it carries; give other captures of it as well");
    } else {
        capture->trouble = FORMAT_FAIL(&capture->trouble_cause, JSCC_ERROR_DAMAGED,
                                       "too little of the picture with id %u came through to read "
                                       "its header; give other captures of it as well",
                                       label_unpack(lost->label).id);
    }
}

static jscc_status retire(jscc_receiver *receiver, size_t index, jscc_error *error)
{
    const track *old = receiver->store.tracks[index];
    const jscc_status status =
        holds_picture(old) ? hand_out(receiver, old->identity, true, error) : JSCC_OK;
    note_loss(receiver, old);
    store_remove(&receiver->store, index);
    return status;
}

static jscc_status identify(jscc_receiver *receiver, jscc_error *error)
{
    identify_tracks(&receiver->store, &receiver->settings);
    return receiver->store.failed ? FORMAT_FAIL_MEMORY(error) : JSCC_OK;
}

jscc_status deliver_excess(jscc_receiver *receiver, jscc_error *error)
{
    track_store *store = &receiver->store;
    const uint64_t limit = receiver->settings.runtime.limits.max_memory;
    const size_t most = limit != 0 && limit / 2 < MOST_MEMORY ? (size_t)limit / 2 : MOST_MEMORY;
    const size_t usual = most / 2 < USUAL_MEMORY ? most / 2 : USUAL_MEMORY;
    if (store_memory(store) <= usual && store->count <= USUAL_TRACKS &&
        store_orphan_count(store) <= USUAL_ORPHANS) {
        return JSCC_OK;
    }
    jscc_status status = identify(receiver, error);
    for (size_t i = 0; i < store->count && status == JSCC_OK; i++) {
        if (holds_picture(store->tracks[i]) && store_memory(store) > usual) {
            status = hand_out(receiver, store->tracks[i]->identity, true, error);
        }
    }
    while (status == JSCC_OK && (store->count > USUAL_TRACKS || store_memory(store) > most)) {
        status = retire(receiver, 0, error);
    }
    for (size_t i = 0; status == JSCC_OK && store_orphan_count(store) > USUAL_ORPHANS;) {
        if (store->tracks[i]->is_orphan) {
            status = retire(receiver, i, error);
        } else {
            i++;
        }
    }
    return status;
}

jscc_status deliver_grown(jscc_receiver *receiver, jscc_error *error)
{
    const track_store *store = &receiver->store;
    jscc_status status = identify(receiver, error);
    for (size_t i = 0; i < store->count && status == JSCC_OK; i++) {
        const track *each = store->tracks[i];
        if (holds_picture(each) && each->soft.size != each->positions_shown) {
            status = hand_out(receiver, each->identity, false, error);
        }
    }
    return status;
}

jscc_status deliver_all(jscc_receiver *receiver, jscc_error *error)
{
    jscc_status status = identify(receiver, error);
    while (status == JSCC_OK && receiver->store.count != 0) {
        status = retire(receiver, 0, error);
    }
    for (size_t i = 0; i < receiver_capture_count(receiver); i++) {
        capture_record *capture = receiver_capture(receiver, i);
        if (status == JSCC_OK && !capture->gave_picture && capture->trouble == JSCC_OK) {
            capture->trouble = FORMAT_FAIL(&capture->trouble_cause, JSCC_ERROR_NOT_JSCC,
                                           "no picture found: %s", capture->appearance);
        }
    }
    return status;
}
