#include "radio/receive/identify.h"

#include "codec/base/memory.h"
#include "codec/code/hosted.h"
#include "radio/file_layout.h"
#include "radio/framing/staging.h"
#include "radio/receive/pictures/portions.h"
#include "radio/receive/solve.h"
#include "radio/receive/state/orphans.h"

#include <stdlib.h>

enum { MAX_SPARSENESS = 16 };

/* The work on the header of one track. */
typedef struct header_search {
    track_store *store;
    const jscc_settings *settings;
    track *target;
    air_label label;
    bool is_speculative;
} header_search;

/* Takes the header for the target's if a sender would have given its picture this label. */
static bool try_header(const header_search *search, const uint8_t *packed)
{
    track *target = search->target;
    const uint32_t size = search->label.header_size;
    jscc_file *file = NULL;
    target->refusal =
        file_from_packed(packed, size, search->settings, &file, &target->refusal_cause);
    if (target->refusal != JSCC_OK) {
        search->store->failed |= target->refusal == JSCC_ERROR_MEMORY;
        return true;
    }
    air_layout layout;
    const jscc_status status =
        layout_init(&layout, file, target->framing, search->label.is_ordered, NULL);
    const bool fits = status == JSCC_OK && staging_adopt(&layout, file_on_air(file), search->label);
    search->store->failed |= status == JSCC_ERROR_MEMORY;
    layout_release(&layout);
    if (fits) {
        target->identity = file->identity;
        buffer_append(&target->header, packed, size);
        search->store->failed |= target->header.failed;
    }
    jscc_file_free(file);
    return fits;
}

static bool has_tag(const header_search *search, const track *other)
{
    return other->header.size == search->label.header_size &&
           label_has_tag(&search->label, other->identity);
}

static bool borrow_header(const header_search *search, bool from_any_transmission)
{
    for (size_t i = 0; i < search->store->count; i++) {
        const track *other = search->store->tracks[i];
        if (other->header.size != 0 && has_tag(search, other) &&
            (from_any_transmission || track_is_like(other, search->target)) &&
            try_header(search, other->header.bytes)) {
            return true;
        }
    }
    return false;
}

static bool shares_header(const header_search *search, const track *other,
                          bool from_any_transmission)
{
    if (!from_any_transmission || other->is_orphan) {
        return track_is_like(other, search->target);
    }
    const air_label label = label_unpack(other->label);
    return label.header_size == search->label.header_size &&
           ((label.tag ^ search->label.tag) & label_tag_mask(&label) &
            label_tag_mask(&search->label)) == 0;
}

/* How many of the header's bits were heard, and the offset after the last. */
typedef struct header_extent {
    uint64_t heard, end;
} header_extent;

/* Adds the values of the header's bits that have offsets below `limit` to `sums`. */
static void add_header_bits(const portion *item, air_ratio header, float *sums, uint64_t limit)
{
    const uint64_t end = ratio_taken(header, (uint64_t)item->first + item->count);
    for (uint64_t offset = ratio_taken(header, item->first); offset < end && offset < limit;
         offset++) {
        const uint32_t index = (uint32_t)(ratio_place(header, offset) - item->first);
        sums[offset] += (float)item->soft[index];
    }
}

/* Also adds them to `sums`, below `limit`. */
static header_extent sum_header(const header_search *search, bool from_any_transmission,
                                float *sums, uint64_t limit)
{
    header_extent extent = {0, 0};
    for (size_t i = 0; i < search->store->count; i++) {
        const track *each = search->store->tracks[i];
        if (!shares_header(search, each, from_any_transmission)) {
            continue;
        }
        const air_label label = label_unpack(each->label);
        const air_ratio header = label_header_ratio(&label, UINT32_MAX);
        for (size_t j = 0; ratio_is_possible(header) && j < track_piece_count(each); j++) {
            const portion item = portion_of(each, j);
            if (item.kind >= PIECE_HEAD && item.kind <= PIECE_MIDDLE) {
                continue;
            }
            const uint64_t end = ratio_taken(header, (uint64_t)item.first + item.count);
            extent.heard += end - ratio_taken(header, item.first);
            extent.end = end > extent.end ? end : extent.end;
            add_header_bits(&item, header, sums, limit);
        }
    }
    return extent;
}

/* The same evidence would fail again. Tracks with one label all have the same. */
static bool is_tried(const header_search *search, bool from_any_transmission, uint64_t heard)
{
    if (search->is_speculative || search->target->bits_tried[from_any_transmission] == heard) {
        return !search->is_speculative;
    }
    for (size_t i = 0; i < search->store->count; i++) {
        if (track_is_like(search->store->tracks[i], search->target)) {
            search->store->tracks[i]->bits_tried[from_any_transmission] = heard;
        }
    }
    return false;
}

static void decode_header(const header_search *search, bool from_any_transmission)
{
    const header_extent extent = sum_header(search, from_any_transmission, NULL, 0);
    const uint32_t size = search->label.header_size;
    const uint64_t tried = from_any_transmission ? sum_header(search, false, NULL, 0).heard : 0;
    if (extent.heard <= tried || extent.heard < 8 * (uint64_t)size || size == 0 ||
        is_tried(search, from_any_transmission, extent.heard)) {
        return;
    }
    const uint64_t most = MAX_SPARSENESS * extent.heard;
    const uint32_t count = (uint32_t)(extent.end < most ? extent.end : most);
    float *sums = codec_alloc(count, sizeof *sums);
    uint8_t *packed = codec_alloc(size, 1);
    jscc_status status = JSCC_ERROR_MEMORY;
    if (sums != NULL && packed != NULL) {
        (void)sum_header(search, from_any_transmission, sums, count);
        status = codec_block_decode(sums, count, size, packed);
        search->store->work_left -= search->is_speculative ? DECODING_WORK * (int64_t)count : 0;
    }
    const int64_t work =
        status == JSCC_ERROR_DAMAGED && !search->is_speculative ? solve_work(sums, count, size) : 0;
    if (work != 0 && search->store->work_left > 0) {
        search->store->work_left -= work;
        status = solve_block(sums, count, size, packed);
    }
    search->store->failed |= status == JSCC_ERROR_MEMORY;
    if (status == JSCC_OK) {
        (void)try_header(search, packed);
    }
    free(sums);
    free(packed);
}

static bool lacks_header(const track *candidate)
{
    return !candidate->is_orphan && candidate->header.size == 0 && candidate->soft.size != 0 &&
           candidate->refusal == JSCC_OK;
}

/* Few packets with many errors leave some bits of their label in doubt: the header shows which
 * reading is right. */
static void try_doubts(track_store *store, const jscc_settings *settings, track *target)
{
    const uint64_t as_voted = target->label;
    for (uint64_t flips = target->doubts; flips != 0 && store->work_left > 0;
         flips = (flips - 1) & target->doubts) {
        target->label = as_voted ^ flips;
        const header_search search = {store, settings, target, label_unpack(target->label), true};
        store->work_left -= (int64_t)(4 * store->count + target->pieces.size);
        if (!borrow_header(&search, true)) {
            decode_header(&search, false);
        }
        if (!lacks_header(target)) {
            return;
        }
    }
    target->label = as_voted;
}

/* A label's own evidence has the first word, since a tag can be shared by chance. */
void identify_tracks(track_store *store, const jscc_settings *settings)
{
    orphans_label(store, 0);
    for (int pass = 0; pass < 2; pass++) {
        for (size_t i = 0; i < store->count && !store->failed; i++) {
            track *each = store->tracks[i];
            if (!lacks_header(each)) {
                continue;
            }
            const header_search search = {store, settings, each, label_unpack(each->label), false};
            const bool widely = pass == 1;
            if (!borrow_header(&search, widely)) {
                decode_header(&search, widely);
            }
            if (widely && lacks_header(each)) {
                try_doubts(store, settings, each);
            }
        }
    }
}
