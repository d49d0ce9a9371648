/* Sorts segments into receptions: what one station heard of one transmission in one capture. */
#include "radio/receive/store.h"

#include <string.h>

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

static uint64_t identity_of(const segment *item)
{
    return item->picture != NULL ? item->picture->identity : 0;
}

/* A track without a label stands alone. */
static int compare_receptions(const track *a, const track *b)
{
    const uint64_t alone[2] = {track_has_label(a) ? 0 : a->serial + 1,
                               track_has_label(b) ? 0 : b->serial + 1};
    const int transmission = compare_transmissions(a, b);
    return ORDER_THEN(
        a->capture, b->capture,
        ORDER_THEN(alone[0], alone[1],
                   ORDER_THEN(transmission, 0, strcmp(a->origin.station, b->origin.station))));
}

static int compare_contents(const segment *a, const segment *b)
{
    return ORDER_THEN(
        a->first, b->first,
        ORDER_THEN(a->count, b->count,
                   ORDER_THEN(a->kind, b->kind, memcmp(a->llrs, b->llrs, segment_size(a)))));
}

static int compare_segments(const void *left, const void *right)
{
    const segment *a = *(segment *const *)left;
    const segment *b = *(segment *const *)right;
    const int order = a->track != b->track ? compare_receptions(a->track, b->track) : 0;
    return ORDER_THEN(identity_of(a), identity_of(b), ORDER_THEN(order, 0, compare_contents(a, b)));
}

void receptions_sort(segment_list *segments)
{
    LIST_SORT(segments, compare_segments);
}

bool have_same_picture(const segment *a, const segment *b)
{
    return a->picture == b->picture;
}

bool have_same_reception(const segment *a, const segment *b)
{
    return a->picture == b->picture && compare_receptions(a->track, b->track) == 0;
}

bool have_same_transmission(const segment *a, const segment *b)
{
    return compare_transmissions(a->track, b->track) == 0;
}

bool have_same_track(const segment *a, const segment *b)
{
    return a->track == b->track;
}

segment_list segments_like(segment_list all, size_t first, segment_likeness *are_alike)
{
    segment_list part = {.items = all.items + first, .count = 1};
    while (first + part.count < all.count && are_alike(part.items[0], part.items[part.count])) {
        part.count++;
    }
    return part;
}

bool is_repeat(segment_list sorted, size_t index)
{
    return index != 0 && compare_contents(sorted.items[index - 1], sorted.items[index]) == 0;
}

track tracks_summary(segment_list list)
{
    const track *earliest = list.items[0]->track;
    for (size_t i = 0; i < list.count; i++) {
        earliest =
            list.items[i]->track->serial < earliest->serial ? list.items[i]->track : earliest;
    }
    track summary = *earliest;
    summary.segments = (segment_array){0};
    size_t distinct = 0;
    for (size_t i = 0; i < list.count; i++) {
        const track *each = list.items[i]->track;
        const bool opens_track = list.items[i] == &each->segments.items[0];
        distinct += opens_track && !is_repeat(list, i);
        if (opens_track && each != earliest) {
            origin_join(&summary.origin, &each->origin);
            summary.slips += each->slips;
            summary.flips += each->flips;
            summary.is_tentative &= each->is_tentative;
        }
    }
    /* Noise gives one label twice only where the same bytes come again. */
    summary.is_tentative &= distinct < 2;
    return summary;
}
