#include "radio/receive/store.h"

#include "codec/base/memory.h"
#include "format/file/file.h"

#include <stdlib.h>
#include <string.h>

/* So many headers are remembered, for any later part of their pictures. */
enum { MAX_IDLE_PICTURES = 4096 };
/* And so many starts of transmissions, in each capture. */
enum { MAX_STARTS = 4096 };

typedef struct label_start {
    uint64_t label;
    instant time;
} label_start;

static void picture_free(known_picture *old)
{
    buffer_release(&old->header);
    free(old);
}

void store_release(evidence_store *store)
{
    for (size_t i = 0; i < store_picture_count(store); i++) {
        picture_free(store_picture(store, i));
    }
    for (size_t i = 0; i < store_capture_count(store); i++) {
        for (note_kind kind = 0; kind < NOTE_KINDS; kind++) {
            buffer_release(&store_capture(store, i)->notes[kind]);
        }
        buffer_release(&store_capture(store, i)->starts);
    }
    tracks_release(&store->tracks);
    buffer_release(&store->pictures);
    buffer_release(&store->captures);
}

size_t store_add_capture(evidence_store *store, const char *const *notes)
{
    const size_t index = store_capture_count(store);
    store->is_out_of_memory |= buffer_extend(&store->captures, sizeof(capture_record)) == NULL;
    for (size_t kind = 0; kind < NOTE_KINDS && !store->is_out_of_memory; kind++) {
        buffer *note = &store_capture(store, index)->notes[kind];
        if (notes[kind][0] != '\0') {
            buffer_append(note, notes[kind], strlen(notes[kind]) + 1);
        }
        store->is_out_of_memory = note->failed;
    }
    return index;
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
    label_start *starts = BUFFER_ITEMS(&capture->starts, label_start);
    const size_t count = BUFFER_COUNT(&capture->starts, label_start);
    for (size_t i = count; i-- > 0;) {
        if (starts[i].label == label) {
            return starts[i].time;
        }
    }
    if (count == MAX_STARTS) {
        capture->starts.size -= sizeof *starts;
        memmove(starts, starts + 1, capture->starts.size);
    }
    buffer_append(&capture->starts, &(label_start){label, capture->now}, sizeof *starts);
    return capture->now;
}

void store_add_tracks(evidence_store *store, size_t capture, buffer *tracks)
{
    size_t kept = 0;
    BUFFER_SORT(tracks, track *, compare_starts);
    for (size_t i = 0; i < tracks_count(tracks); i++) {
        track *each = tracks_at(tracks, i);
        each->capture = capture;
        each->serial = store->serial++;
        capture_record *record = store_capture(store, capture);
        if (each->origin.time == INSTANT_UNKNOWN && record->now != INSTANT_UNKNOWN) {
            each->origin.time = first_heard(record, each->label);
            store->is_out_of_memory |= record->starts.failed;
        }
        if (track_segment_count(each) != 0) {
            BUFFER_ITEMS(tracks, track *)[kept++] = each;
        } else {
            track_free(each);
        }
    }
    tracks->size = kept * sizeof(track *);
    store->is_out_of_memory |= !tracks_move(&store->tracks, tracks);
}

known_picture *store_add_picture(evidence_store *store, const uint8_t *header, size_t size)
{
    const uint64_t identity = file_identity(header, (uint32_t)size);
    for (size_t i = 0; i < store_picture_count(store); i++) {
        if (store_picture(store, i)->identity == identity) {
            return store_picture(store, i);
        }
    }
    known_picture *added = codec_alloc(1, sizeof *added);
    if (added != NULL) {
        added->identity = identity;
        buffer_append(&added->header, header, size);
        store->pictures.failed |= added->header.failed;
        buffer_append(&store->pictures, &added, sizeof(known_picture *));
    }
    if (added != NULL && store->pictures.failed) {
        picture_free(added);
        added = NULL;
    }
    store->is_out_of_memory |= added == NULL;
    return added;
}

void store_spend(segment *used)
{
    free(used->llrs);
    used->llrs = NULL;
}

/* Returns how many segments are left. */
static size_t tidy_track(track *target)
{
    size_t kept = 0;
    for (size_t i = 0; i < track_segment_count(target); i++) {
        const segment item = *track_segment(target, i);
        if (item.llrs != NULL) {
            *track_segment(target, kept++) = item;
        }
        if (item.llrs != NULL && item.picture != NULL) {
            item.picture->has_evidence = true;
        }
    }
    target->segments.size = kept * sizeof(segment);
    return kept;
}

void store_tidy(evidence_store *store)
{
    const size_t pictures = store_picture_count(store);
    for (size_t i = 0; i < pictures; i++) {
        store_picture(store, i)->has_evidence = false;
    }
    size_t kept = 0;
    for (size_t i = 0; i < tracks_count(&store->tracks); i++) {
        track *each = tracks_at(&store->tracks, i);
        if (tidy_track(each) != 0) {
            BUFFER_ITEMS(&store->tracks, track *)[kept++] = each;
        } else {
            track_free(each);
        }
    }
    store->tracks.size = kept * sizeof(track *);
    kept = 0;
    for (size_t i = 0; i < pictures; i++) {
        known_picture *each = store_picture(store, i);
        if (each->has_evidence || i + MAX_IDLE_PICTURES >= pictures) {
            BUFFER_ITEMS(&store->pictures, known_picture *)[kept++] = each;
        } else {
            picture_free(each);
        }
    }
    store->pictures.size = kept * sizeof(known_picture *);
}

size_t track_memory(const track *source)
{
    size_t sum = sizeof *source + source->segments.capacity +
                 (track_has_label(source) ? 0 : STREAM_LEAD_BITS * sizeof(float));
    for (size_t i = 0; i < track_segment_count(source); i++) {
        sum += segment_size(track_segment(source, i));
    }
    return sum;
}

size_t store_memory(const evidence_store *store)
{
    size_t sum = 0;
    for (size_t i = 0; i < tracks_count(&store->tracks); i++) {
        sum += track_memory(tracks_at(&store->tracks, i));
    }
    return sum;
}

static uint64_t framing_number(air_framing framing)
{
    return (uint64_t)framing.packet_size << 32 | framing.cell_kind << 16 | framing.grade << 2 |
           (uint32_t)framing.has_residual << 1 | framing.is_voice;
}

int compare_transmissions(const track *a, const track *b)
{
    return ORDER_THEN(a->label, b->label,
                      ORDER(framing_number(a->framing), framing_number(b->framing)));
}
