/* The tracks of one label are held against the pictures that are known. What is left over is
 * searched for another header, in ever dearer ways, until none turns up. */
#include "radio/receive/identify.h"

#include "radio/forms/stream/lead.h"
#include "radio/receive/assign.h"
#include "radio/receive/header.h"

#include <stdlib.h>

/* Tracks with labels, by the size of their header, by transmission, and in the order of hearing. */
typedef struct track_group {
    track *const *tracks;
    size_t count;
} track_group;

static uint32_t header_size_of(const track *heard)
{
    return label_unpack(heard->label).header_size;
}

static int compare_tracks(const void *left, const void *right)
{
    const track *a = *(track *const *)left;
    const track *b = *(track *const *)right;
    const int transmission = compare_transmissions(a, b);
    return ORDER_THEN(header_size_of(a), header_size_of(b),
                      ORDER_THEN(transmission, 0, ORDER(a->serial, b->serial)));
}

static bool has_same_size(const track *a, const track *b)
{
    return header_size_of(a) == header_size_of(b);
}

static bool has_same_label(const track *a, const track *b)
{
    return compare_transmissions(a, b) == 0;
}

/* The tracks from number `first` on that are like it. */
static track_group group_at(track_group all, size_t first,
                            bool (*is_like)(const track *, const track *))
{
    track_group group = {all.tracks + first, 1};
    while (first + group.count < all.count && is_like(group.tracks[0], group.tracks[group.count])) {
        group.count++;
    }
    return group;
}

static void gather(evidence_store *store, track_group group, bool only_unassigned, buffer *segments)
{
    for (size_t i = 0; i < group.count; i++) {
        for (size_t j = 0; j < track_segment_count(group.tracks[i]); j++) {
            segment *item = track_segment(group.tracks[i], j);
            if (!only_unassigned || item->picture == NULL) {
                segment_list_add(segments, item);
            }
        }
    }
    store->is_out_of_memory |= segments->failed;
}

static void assign(evidence_store *store, track_group group, assign_rule rule)
{
    buffer segments = {0};
    gather(store, group, false, &segments);
    if (!store->is_out_of_memory) {
        assign_segments(store, segment_list_of(&segments), rule);
    }
    buffer_release(&segments);
}

/* Pictures with one label mostly come one after another. A pass is a stretch in which the units
 * keep rising, or keep falling. */
static size_t pass_length(segment_list list, bool ends_with_track)
{
    const int64_t each = air_unit_payload(list.items[0]->track->framing);
    int64_t direction = 0;
    size_t count = 1;
    for (; count < list.count; count++) {
        const segment *last = list.items[count - 1];
        const segment *next = list.items[count];
        const int64_t step = next->first / each - last->first / each;
        if (step * direction < 0 || (ends_with_track && next->track != last->track)) {
            break;
        }
        direction = step != 0 ? step : direction;
    }
    return count;
}

static bool decode_a_pass(evidence_store *store, segment_list list, bool ends_with_track)
{
    for (size_t first = 0; first < list.count && store->work_left > 0;) {
        segment_list pass = {list.items + first, list.count - first};
        pass.count = pass_length(pass, ends_with_track);
        if (pass.count != list.count && header_decode(store, pass)) {
            return true;
        }
        first += pass.count;
    }
    return false;
}

static bool find_own_header(evidence_store *store, track_group group)
{
    buffer segments = {0};
    gather(store, group, true, &segments);
    const segment_list left = segment_list_of(&segments);
    const bool is_found =
        left.count != 0 && !store->is_out_of_memory &&
        (header_decode(store, left) || decode_a_pass(store, left, false) ||
         (group.count > 1 && decode_a_pass(store, left, true)) || header_untangle(store, left));
    buffer_release(&segments);
    return is_found;
}

static bool may_share_header(const track *a, const track *b)
{
    const air_label first = label_unpack(a->label);
    const air_label second = label_unpack(b->label);
    return ((first.tag ^ second.tag) & label_tag_mask(&first) & label_tag_mask(&second)) == 0;
}

/* Transmissions of one picture in other units, in another order or with another id add up. */
static bool find_shared_header(evidence_store *store, track_group group, track_group of_its_size)
{
    buffer segments = {0};
    gather(store, group, true, &segments);
    const size_t own = segments.size;
    bool has_news = false;
    for (size_t i = 0; i < of_its_size.count && own != 0; i++) {
        const track *other = of_its_size.tracks[i];
        if (may_share_header(group.tracks[0], other)) {
            has_news |= !other->is_examined;
            gather(store,
                   (track_group){of_its_size.tracks + i, !has_same_label(group.tracks[0], other)},
                   true, &segments);
        }
    }
    const bool is_found = has_news && segments.size > own && !store->is_out_of_memory &&
                          header_decode(store, segment_list_of(&segments));
    buffer_release(&segments);
    return is_found;
}

static bool has_segment(track_group group, bool with_picture)
{
    for (size_t i = 0; i < group.count; i++) {
        for (size_t j = 0; j < track_segment_count(group.tracks[i]); j++) {
            if ((track_segment(group.tracks[i], j)->picture != NULL) == with_picture) {
                return true;
            }
        }
    }
    return false;
}

static bool has_new_track(track_group group)
{
    for (size_t i = 0; i < group.count; i++) {
        if (!group.tracks[i]->is_examined) {
            return true;
        }
    }
    return false;
}

static void examine_alone(evidence_store *store, track_group group)
{
    do {
        assign(store, group, ASSIGN_STRICTLY);
    } while (find_own_header(store, group));
    assign(store, group, ASSIGN_FINALLY);
}

/* Few packets with many errors leave some bits of their label in doubt. The header shows which
 * reading is right. */
static void try_other_labels(evidence_store *store, track *heard)
{
    const track_group alone = {&heard, 1};
    const uint64_t as_voted = heard->label;
    for (uint64_t flips = heard->uncertain_bits; flips != 0 && store->work_left > 0;
         flips = (flips - 1) & heard->uncertain_bits) {
        heard->label = as_voted ^ flips;
        store->work_left -= (int64_t)(4 * store_picture_count(store) + heard->segments.size);
        examine_alone(store, alone);
        if (has_segment(alone, true)) {
            return;
        }
    }
    heard->label = as_voted;
}

/* A label's own evidence has the first word, since a tag can be shared by chance. */
static void examine_size(evidence_store *store, track_group all, bool has_new_pictures)
{
    const size_t known = store_picture_count(store);
    for (size_t first = 0; first < all.count;) {
        const track_group group = group_at(all, first, has_same_label);
        if (has_new_track(group)) {
            examine_alone(store, group);
        }
        first += group.count;
    }
    for (size_t first = 0; first < all.count;) {
        const track_group group = group_at(all, first, has_same_label);
        has_new_pictures |= store_picture_count(store) > known;
        if (has_new_pictures && has_segment(group, false)) {
            assign(store, group, ASSIGN_FINALLY);
        }
        if (find_shared_header(store, group, all)) {
            assign(store, group, ASSIGN_FINALLY);
        }
        first += group.count;
    }
}

void identify_segments(evidence_store *store)
{
    const track_group heard = {BUFFER_ITEMS(&store->tracks, track *), tracks_count(&store->tracks)};
    bool has_new_pictures = false;
    for (size_t i = 0; i < store_picture_count(store); i++) {
        has_new_pictures |= !store_picture(store, i)->is_examined;
    }
    if (!has_new_pictures && !has_new_track(heard)) {
        return;
    }
    store->is_out_of_memory |= !leads_share(heard.tracks, heard.count);
    buffer sorted = {0};
    for (size_t i = 0; i < heard.count; i++) {
        buffer_append(&sorted, &heard.tracks[i],
                      track_has_label(heard.tracks[i]) ? sizeof(track *) : 0);
    }
    store->is_out_of_memory |= sorted.failed;
    BUFFER_SORT(&sorted, track *, compare_tracks);
    const track_group all = {BUFFER_ITEMS(&sorted, track *), tracks_count(&sorted)};
    for (size_t first = 0; first < all.count && !store->is_out_of_memory;) {
        const track_group group = group_at(all, first, has_same_size);
        if (has_new_pictures || has_new_track(group)) {
            examine_size(store, group, has_new_pictures);
        }
        first += group.count;
    }
    buffer_release(&sorted);
    for (size_t i = 0; i < heard.count; i++) {
        track *each = heard.tracks[i];
        if (!each->is_examined && !has_segment((track_group){&each, 1}, true)) {
            try_other_labels(store, each);
        }
        each->is_examined = true;
    }
    for (size_t i = 0; i < store_picture_count(store); i++) {
        store_picture(store, i)->is_examined = true;
    }
}
