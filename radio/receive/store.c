#include "radio/receive/store.h"

#include "codec/base/memory.h"
#include "format/file/file.h"

#include <stdlib.h>
#include <string.h>

/* So many headers are remembered, for any later part of their pictures. */
enum { MAX_IDLE_PICTURES = 4096 };
/* And so many starts of transmissions, in each capture. */
enum { MAX_STARTS = 4096 };

void store_release(evidence_store *store)
{
    for (size_t i = 0; i < store->pictures.count; i++) {
        free(store->pictures.items[i]);
    }
    for (size_t i = 0; i < store->captures.count; i++) {
        free(store->captures.items[i].text);
        free(store->captures.items[i].starts.items);
    }
    tracks_release(&store->tracks);
    free(store->pictures.items);
    free(store->captures.items);
}

size_t store_add_capture(evidence_store *store, const char *const *notes)
{
    buffer text = {0};
    for (size_t kind = 0; kind < NOTE_KINDS; kind++) {
        buffer_append(&text, notes[kind], strlen(notes[kind]) + 1);
    }
    capture_record added = {.text = (char *)text.bytes};
    for (size_t kind = 0, at = 0; kind < NOTE_KINDS && !text.failed; kind++) {
        added.notes[kind] = added.text + at;
        at += strlen(notes[kind]) + 1;
    }
    store->captures.failed |= text.failed;
    LIST_ADD(&store->captures, added);
    if (store->captures.failed) {
        buffer_release(&text);
        store->is_out_of_memory = true;
    }
    return store->captures.count - 1;
}

static int compare_starts(const void *left, const void *right)
{
    const track *a = *(track *const *)left;
    const track *b = *(track *const *)right;
    return ORDER_THEN(a->span.start, b->span.start, ORDER(a->label, b->label));
}

/* Input is read again long after it came, so the time is that of the first reading. */
static instant first_heard(capture_record *capture, uint64_t label)
{
    label_start *starts = capture->starts.items;
    const size_t count = capture->starts.count;
    for (size_t i = count; i-- > 0;) {
        if (starts[i].label == label) {
            return starts[i].time;
        }
    }
    if (count == MAX_STARTS) {
        memmove(starts, starts + 1, --capture->starts.count * sizeof *starts);
    }
    LIST_ADD(&capture->starts, (label_start){label, capture->now});
    return capture->now;
}

void store_add_tracks(evidence_store *store, size_t capture, track_list *tracks)
{
    if (store->is_out_of_memory) {
        return;
    }
    size_t kept = 0;
    LIST_SORT(tracks, compare_starts);
    for (size_t i = 0; i < tracks->count; i++) {
        track *each = tracks->items[i];
        each->capture = capture;
        each->serial = store->serial++;
        capture_record *record = &store->captures.items[capture];
        if (each->origin.time == INSTANT_UNKNOWN && record->now != INSTANT_UNKNOWN) {
            each->origin.time = first_heard(record, each->label);
            store->is_out_of_memory |= record->starts.failed;
        }
        if (each->segments.count != 0 || each->segments.failed) {
            tracks->items[kept++] = each;
        } else {
            track_free(each);
        }
    }
    tracks->count = kept;
    tracks_move(&store->tracks, tracks);
    store->is_out_of_memory |= store->tracks.failed;
}

void store_add_picture(evidence_store *store, const uint8_t *header, uint32_t size)
{
    const uint64_t identity = file_identity(header, size);
    for (size_t i = 0; i < store->pictures.count; i++) {
        if (store->pictures.items[i]->identity == identity) {
            return;
        }
    }
    known_picture *added = codec_alloc(sizeof *added + size, 1);
    store->pictures.failed |= added == NULL;
    LIST_ADD(&store->pictures, added);
    if (added == NULL || store->pictures.failed) {
        free(added);
        store->is_out_of_memory = true;
        return;
    }
    added->identity = identity;
    added->header_size = size;
    memcpy(added->header, header, size);
}

/* Returns how many segments are left. */
static size_t tidy_track(track *target)
{
    size_t kept = 0;
    for (size_t i = 0; i < target->segments.count; i++) {
        const segment item = target->segments.items[i];
        if (item.llrs != NULL) {
            target->segments.items[kept++] = item;
        }
        if (item.llrs != NULL && item.picture != NULL) {
            item.picture->has_evidence = true;
        }
    }
    target->segments.count = kept;
    return kept;
}

void store_tidy(evidence_store *store)
{
    const size_t pictures = store->pictures.count;
    for (size_t i = 0; i < pictures; i++) {
        store->pictures.items[i]->has_evidence = false;
    }
    size_t kept = 0;
    for (size_t i = 0; i < store->tracks.count; i++) {
        track *each = store->tracks.items[i];
        if (tidy_track(each) != 0) {
            store->tracks.items[kept++] = each;
        } else {
            track_free(each);
        }
    }
    store->tracks.count = kept;
    kept = 0;
    for (size_t i = 0; i < pictures; i++) {
        known_picture *each = store->pictures.items[i];
        if (each->has_evidence || i + MAX_IDLE_PICTURES >= pictures) {
            store->pictures.items[kept++] = each;
        } else {
            free(each);
        }
    }
    store->pictures.count = kept;
}

size_t track_memory(const track *source)
{
    size_t sum = sizeof *source + source->segments.capacity * sizeof(segment) +
                 (track_has_label(source) ? 0 : STREAM_LEAD_BITS * sizeof(float));
    for (size_t i = 0; i < source->segments.count; i++) {
        sum += segment_size(&source->segments.items[i]);
    }
    return sum;
}

size_t store_memory(const evidence_store *store)
{
    size_t sum = 0;
    for (size_t i = 0; i < store->tracks.count; i++) {
        sum += track_memory(store->tracks.items[i]);
    }
    return sum;
}
