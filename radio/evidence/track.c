#include "radio/evidence/track.h"

#include "codec/base/memory.h"
#include "radio/framing/whitening.h"

#include <stdlib.h>
#include <string.h>

track *track_add(track_list *tracks, const symbol_row *row, int64_t symbol, air_framing framing)
{
    track *added = codec_alloc(1, sizeof *added);
    tracks->failed |= added == NULL;
    LIST_ADD(tracks, added);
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

void track_append(track *target, segment added, bool is_whitened)
{
    int8_t *copy = codec_resize(NULL, segment_size(&added), 1);
    target->segments.failed |= copy == NULL;
    LIST_ADD(&target->segments,
             (segment){added.first, added.count, added.kind, copy, target, NULL});
    if (copy == NULL || target->segments.failed) {
        free(copy);
        return;
    }
    memcpy(copy, added.llrs, segment_size(&added));
    if (is_whitened) {
        whiten_payload(copy, added.first, added.count);
    }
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
    for (size_t i = 0; i < old->segments.count; i++) {
        free(old->segments.items[i].llrs);
    }
    free(old->segments.items);
    free(old->lead);
    free(old);
}

void tracks_truncate(track_list *tracks, size_t first)
{
    while (tracks->count > first) {
        track_free(tracks->items[--tracks->count]);
    }
}

void tracks_release(track_list *tracks)
{
    tracks_truncate(tracks, 0);
    free(tracks->items);
    *tracks = (track_list){0};
}

void tracks_move(track_list *tracks, track_list *source)
{
    tracks->failed |= source->failed;
    for (size_t i = 0; i < source->count; i++) {
        tracks->failed |= source->items[i]->segments.failed;
        LIST_ADD(tracks, source->items[i]);
        if (tracks->failed) {
            track_free(source->items[i]);
        }
    }
    source->count = 0;
}

void origin_join(frame_origin *kept, const frame_origin *heard)
{
    kept->time = instant_earlier(kept->time, heard->time);
    if (kept->sender[0] == '\0') {
        memcpy(kept->sender, heard->sender, sizeof kept->sender);
    }
}
