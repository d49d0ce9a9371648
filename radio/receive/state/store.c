#include "radio/receive/state/store.h"

#include "codec/base/memory.h"
#include "radio/framing/whitening.h"

#include <stdlib.h>
#include <string.h>

track *store_add(track_store *store)
{
    if (store->count == STORE_MAX_TRACKS) {
        return NULL;
    }
    track *added = codec_alloc(1, sizeof *added);
    store->failed |= added == NULL;
    if (added != NULL) {
        store->tracks[store->count++] = added;
    }
    return added;
}

static bool track_has(const track *candidate, air_framing framing, uint64_t label)
{
    return candidate->label == label && !candidate->is_orphan &&
           candidate->framing.packet_size == framing.packet_size &&
           candidate->framing.cell_kind == framing.cell_kind &&
           candidate->framing.grade == framing.grade;
}

bool track_is_like(const track *a, const track *b)
{
    return !b->is_orphan && track_has(a, b->framing, b->label);
}

bool track_is_twin(const track *a, const track *b)
{
    return a->capture == b->capture && track_is_like(a, b) &&
           strcmp(a->origin.station, b->origin.station) == 0;
}

static void keep_earliest(frame_origin *kept, const frame_origin *heard)
{
    kept->time = instant_earlier(kept->time, heard->time);
    if (kept->sender[0] == '\0') {
        memcpy(kept->sender, heard->sender, sizeof kept->sender);
    }
}

track *store_track(track_store *store, size_t capture, const frame_origin *origin,
                   air_framing framing, uint64_t label)
{
    size_t stations = 0;
    for (size_t i = store->count; i-- > 0;) {
        track *each = store->tracks[i];
        if (track_has(each, framing, label) && each->capture == capture &&
            (strcmp(each->origin.station, origin->station) == 0 ||
             ++stations == STORE_MAX_STATIONS)) {
            keep_earliest(&each->origin, origin);
            return each;
        }
    }
    track *added = store_add(store);
    if (added != NULL) {
        added->capture = capture;
        added->origin = *origin;
        added->framing = framing;
        added->label = label;
    }
    return added;
}

size_t store_orphan_count(const track_store *store)
{
    size_t count = 0;
    for (size_t i = 0; i < store->count; i++) {
        count += store->tracks[i]->is_orphan;
    }
    return count;
}

track *store_orphan(track_store *store, size_t capture, const frame_origin *origin,
                    uint32_t cell_kind, const float lead[STREAM_LEAD_BITS])
{
    track *added = store_orphan_count(store) < STORE_MAX_ORPHANS ? store_add(store) : NULL;
    if (added != NULL) {
        added->capture = capture;
        added->framing.cell_kind = cell_kind;
        added->origin = *origin;
        added->is_orphan = true;
        memcpy(added->lead, lead, sizeof added->lead);
    }
    return added;
}

void track_empty(track *target)
{
    buffer_release(&target->pieces);
    buffer_release(&target->soft);
    target->slips = target->flips = 0;
    target->positions_shown = 0;
    target->origin.time = INSTANT_UNKNOWN;
}

void store_remove(track_store *store, size_t index)
{
    track_empty(store->tracks[index]);
    buffer_release(&store->tracks[index]->header);
    free(store->tracks[index]);
    store->count--;
    memmove(&store->tracks[index], &store->tracks[index + 1],
            (store->count - index) * sizeof(track *));
}

void store_append(track_store *store, track *target, piece added, const int8_t *soft)
{
    const uint32_t first = added.first;
    const uint32_t count = added.count;
    added.start = target->soft.size;
    const size_t held = track_piece_count(target);
    piece *last = held != 0 ? &track_pieces(target)[held - 1] : NULL;
    buffer_append(&target->soft, soft, count);
    if (target->soft.failed) {
        store->failed = true;
        return;
    }
    whiten_payload((int8_t *)target->soft.bytes + added.start, first, count);
    if (target->framing.packet_size == 0 && last != NULL && last->first + last->count == first &&
        last->count + count <= PIECE_MAX_COUNT) {
        last->count += count;
    } else {
        buffer_append(&target->pieces, &added, sizeof added);
        store->failed |= target->pieces.failed;
    }
}

void store_save(track_store *store)
{
    for (size_t i = 0; i < store->count; i++) {
        track *each = store->tracks[i];
        each->saved =
            (track_tally){track_piece_count(each), each->soft.size, each->slips, each->flips};
    }
}

static bool has_earlier_twin(const track_store *store, size_t index)
{
    for (size_t i = 0; i < index; i++) {
        if (track_is_twin(store->tracks[i], store->tracks[index])) {
            return true;
        }
    }
    return false;
}

void store_restore(track_store *store)
{
    for (size_t i = store->count; i-- > 0;) {
        track *each = store->tracks[i];
        const track_tally saved = each->saved;
        each->pieces.size = saved.pieces * sizeof(piece);
        each->soft.size = saved.positions;
        each->bits_tried[0] = each->bits_tried[1] = 0;
        each->slips = saved.slips;
        each->flips = saved.flips;
        if (saved.pieces != 0) {
            piece *last = &track_pieces(each)[saved.pieces - 1];
            last->count = (uint32_t)(saved.positions - last->start);
        } else if (each->header.size == 0 || has_earlier_twin(store, i)) {
            store_remove(store, i);
        }
    }
}
