#include "radio/evidence/track.h"

#include "codec/base/memory.h"
#include "radio/framing/whitening.h"

#include <stdlib.h>
#include <string.h>

track *track_add(buffer *tracks, const symbol_row *row, int64_t symbol, air_framing framing)
{
    track *added = codec_alloc(1, sizeof *added);
    tracks->failed |= added == NULL;
    buffer_append(tracks, &added, sizeof(track *));
    if (added == NULL || tracks->failed) {
        free(added);
        return NULL;
    }
    added->framing = framing;
    if (row != NULL) {
        added->is_sliced = row->values == NULL;
        added->format = row->format;
        added->origin = row_origin(row, symbol);
        added->span.start = added->span.end = row_address(row, symbol);
    }
    return added;
}

bool track_append(track *target, segment added)
{
    int8_t *copy = codec_resize(NULL, segment_size(&added), 1);
    if (copy == NULL) {
        return false;
    }
    added.llrs = memcpy(copy, added.llrs, segment_size(&added));
    added.track = target;
    buffer_append(&target->segments, &added, sizeof added);
    if (target->segments.failed) {
        free(copy);
    }
    return !target->segments.failed;
}

bool track_append_whitened(track *target, segment added)
{
    if (!track_append(target, added)) {
        return false;
    }
    const segment *last = track_segment(target, track_segment_count(target) - 1);
    whiten_payload(last->llrs, last->first, last->count);
    return true;
}

uint32_t segment_heard(const segment *item)
{
    uint32_t heard = item->count;
    for (uint32_t i = 0; item->kind == SEGMENT_CELLS && i < item->count; i++) {
        heard -= item->llrs[i] == 0;
    }
    return heard;
}

void track_free(track *old)
{
    for (size_t i = 0; i < track_segment_count(old); i++) {
        free(track_segment(old, i)->llrs);
    }
    buffer_release(&old->segments);
    free(old->lead);
    free(old);
}

void tracks_truncate(buffer *tracks, size_t first)
{
    for (; tracks_count(tracks) > first; tracks->size -= sizeof(track *)) {
        track_free(tracks_at(tracks, tracks_count(tracks) - 1));
    }
}

void tracks_release(buffer *tracks)
{
    tracks_truncate(tracks, 0);
    buffer_release(tracks);
}

bool tracks_move(buffer *tracks, buffer *source)
{
    tracks->failed |= source->failed;
    buffer_append(tracks, source->bytes, source->size);
    source->size = tracks->failed ? source->size : 0;
    tracks_release(source);
    return !tracks->failed;
}

void origin_join(frame_origin *kept, const frame_origin *heard)
{
    kept->time = instant_earlier(kept->time, heard->time);
    if (kept->sender[0] == '\0') {
        memcpy(kept->sender, heard->sender, sizeof kept->sender);
    }
}
