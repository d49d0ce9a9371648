/* The tracks of one label are held against the pictures that are known. What is left over is
 * searched for another header, in ever slower ways, until none turns up. */
#include "radio/forms/stream/form.h"
#include "radio/receive/stages.h"

static uint32_t header_size_of(const track *heard)
{
    return label_unpack(heard->label).header_size;
}

/* By the size of their header, by transmission, and in the order of hearing. */
static int compare_tracks(const void *left, const void *right)
{
    const track *a = *(track *const *)left;
    const track *b = *(track *const *)right;
    const int transmission = compare_transmissions(a, b);
    return ORDER_THEN(header_size_of(a), header_size_of(b),
                      ORDER_THEN(transmission, 0, ORDER(a->serial, b->serial)));
}

static bool have_same_size(const segment *a, const segment *b)
{
    return a->track == b->track || header_size_of(a->track) == header_size_of(b->track);
}

static segment_list segments_of(evidence_store *store, track *const *tracks, size_t count)
{
    segment_list all = {0};
    for (size_t i = 0; i < count; i++) {
        for (size_t j = 0; j < tracks[i]->segments.count; j++) {
            LIST_ADD(&all, &tracks[i]->segments.items[j]);
        }
    }
    store->is_out_of_memory |= all.failed;
    return all;
}

static segment_list without_picture(evidence_store *store, segment_list list)
{
    segment_list left = {0};
    for (size_t i = 0; i < list.count; i++) {
        if (list.items[i]->picture == NULL) {
            LIST_ADD(&left, list.items[i]);
        }
    }
    store->is_out_of_memory |= left.failed;
    return left;
}

static size_t count_assigned(segment_list list)
{
    size_t count = 0;
    for (size_t i = 0; i < list.count; i++) {
        count += list.items[i]->picture != NULL;
    }
    return count;
}

static bool has_new_track(segment_list list)
{
    for (size_t i = 0; i < list.count; i++) {
        if (!list.items[i]->track->is_examined) {
            return true;
        }
    }
    return false;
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
        segment_list pass = {.items = list.items + first, .count = list.count - first};
        pass.count = pass_length(pass, ends_with_track);
        if (pass.count != list.count && header_decode(store, pass)) {
            return true;
        }
        first += pass.count;
    }
    return false;
}

static bool find_own_header(evidence_store *store, segment_list group)
{
    SCOPED segment_list left = without_picture(store, group);
    const bool has_several_tracks = group.items[0]->track != group.items[group.count - 1]->track;
    return left.count != 0 && !store->is_out_of_memory &&
           (header_decode(store, left) || decode_a_pass(store, left, false) ||
            (has_several_tracks && decode_a_pass(store, left, true)) ||
            header_untangle(store, left));
}

static bool may_share_header(const track *a, const track *b)
{
    const air_label first = label_unpack(a->label);
    const air_label second = label_unpack(b->label);
    return ((first.tag ^ second.tag) & label_tag_mask(&first) & label_tag_mask(&second)) == 0;
}

/* Transmissions of one picture in other units, in another order or with another id add up. */
static bool find_shared_header(evidence_store *store, segment_list group, segment_list of_its_size)
{
    SCOPED segment_list left = without_picture(store, group);
    const size_t own = left.count;
    bool has_news = false;
    for (size_t i = 0; i < of_its_size.count && own != 0; i++) {
        segment *other = of_its_size.items[i];
        const bool is_new = !other->track->is_examined;
        if ((is_new || other->picture == NULL) &&
            may_share_header(group.items[0]->track, other->track)) {
            has_news |= is_new;
            if (other->picture == NULL && !have_same_transmission(group.items[0], other)) {
                LIST_ADD(&left, other);
            }
        }
    }
    store->is_out_of_memory |= left.failed;
    return has_news && left.count > own && header_decode(store, left);
}

static void examine_alone(evidence_store *store, segment_list group)
{
    do {
        assign_segments(store, group, ASSIGN_STRICTLY);
    } while (find_own_header(store, group));
    assign_segments(store, group, ASSIGN_FINALLY);
}

/* Few packets with many errors leave some bits of their label in doubt. The header shows which
 * reading is right. */
static void try_other_labels(evidence_store *store, track *heard)
{
    SCOPED segment_list own = segments_of(store, &heard, 1);
    if (own.count == 0 || count_assigned(own) != 0) {
        return;
    }
    const uint64_t as_voted = heard->label;
    for (uint64_t flips = heard->uncertain_bits; flips != 0 && store->work_left > 0;
         flips = (flips - 1) & heard->uncertain_bits) {
        heard->label = as_voted ^ flips;
        store->work_left -= (int64_t)(4 * store->pictures.count + own.count * sizeof(segment));
        examine_alone(store, own);
        if (count_assigned(own) != 0) {
            return;
        }
    }
    heard->label = as_voted;
}

/* Each label's own evidence is tried first, since a tag can be shared by chance. */
static void examine_size(evidence_store *store, segment_list all, bool has_new_pictures)
{
    const size_t known = store->pictures.count;
    for (size_t first = 0; first < all.count;) {
        const segment_list group = segments_like(all, first, have_same_transmission);
        if (has_new_track(group)) {
            examine_alone(store, group);
        }
        first += group.count;
    }
    for (size_t first = 0; first < all.count;) {
        const segment_list group = segments_like(all, first, have_same_transmission);
        has_new_pictures |= store->pictures.count > known;
        if (has_new_pictures && count_assigned(group) < group.count) {
            assign_segments(store, group, ASSIGN_FINALLY);
        }
        if (find_shared_header(store, group, all)) {
            assign_segments(store, group, ASSIGN_FINALLY);
        }
        first += group.count;
    }
}

static void examine_labelled(evidence_store *store, bool has_new_pictures)
{
    SCOPED LIST_OF(track *) sorted = {0};
    for (size_t i = 0; i < store->tracks.count; i++) {
        if (track_has_label(store->tracks.items[i])) {
            LIST_ADD(&sorted, store->tracks.items[i]);
        }
    }
    store->is_out_of_memory |= sorted.failed;
    LIST_SORT(&sorted, compare_tracks);
    SCOPED segment_list all = segments_of(store, sorted.items, sorted.count);
    for (size_t first = 0; first < all.count && !store->is_out_of_memory;) {
        const segment_list group = segments_like(all, first, have_same_size);
        if (has_new_pictures || has_new_track(group)) {
            examine_size(store, group, has_new_pictures);
        }
        first += group.count;
    }
}

void identify_segments(evidence_store *store)
{
    bool has_new_pictures = false;
    bool has_new_tracks = false;
    for (size_t i = 0; i < store->pictures.count; i++) {
        has_new_pictures |= !store->pictures.items[i]->is_examined;
    }
    for (size_t i = 0; i < store->tracks.count; i++) {
        has_new_tracks |= !store->tracks.items[i]->is_examined;
    }
    if (!has_new_pictures && !has_new_tracks) {
        return;
    }
    stream_share_leads(&store->tracks);
    store->is_out_of_memory |= store->tracks.failed;
    examine_labelled(store, has_new_pictures);
    for (size_t i = 0; i < store->tracks.count; i++) {
        track *each = store->tracks.items[i];
        if (!each->is_examined) {
            try_other_labels(store, each);
        }
        each->is_examined = true;
    }
    for (size_t i = 0; i < store->pictures.count; i++) {
        store->pictures.items[i]->is_examined = true;
    }
}
