#include "format/air/receive/identify.h"

#include "codec/base/memory.h"
#include "codec/block.h"
#include "format/air/layout.h"
#include "format/air/receive/portions.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_ORPHANS_POOLED = 16, MAX_SPARSENESS = 16 };

/* Nats by which a lead has to fit an orphan better than random bits do. */
#define ADOPTION_MARGIN 12.0F

static float lead_fit(const float *soft, const uint8_t *bits)
{
    float sum = 0;
    for (size_t i = 0; i < STREAM_LEAD_BITS; i++) {
        const float against = bits[i] != 0 ? -soft[i] : soft[i];
        sum += logf(2) - fmaxf(against, 0) - log1pf(expf(-fabsf(against)));
    }
    return sum;
}

static void adopt_orphans(track_store *store, uint32_t cell_kind, stream_lead lead)
{
    uint8_t bits[STREAM_LEAD_BITS];
    store->failed |= stream_lead_encode(lead, bits) != CODEC_OK;
    for (size_t i = 0; i < store->count && !store->failed; i++) {
        track *each = store->tracks[i];
        if (each->is_orphan && each->framing.cell_kind == cell_kind &&
            lead_fit(each->lead, bits) > ADOPTION_MARGIN) {
            each->is_orphan = false;
            each->label = lead.label;
            each->framing.grade = lead.grade;
        }
    }
}

/* Stretches that follow one another, in one capture or the next, are likely to share a lead. */
static void pool_orphans(track_store *store, size_t first)
{
    const track *orphan = store->tracks[first];
    float sum[STREAM_LEAD_BITS];
    memcpy(sum, orphan->lead, sizeof sum);
    size_t pooled = 1;
    for (size_t i = first + 1; i < store->count && pooled < MAX_ORPHANS_POOLED; i++) {
        const track *other = store->tracks[i];
        if (!other->is_orphan || other->framing.cell_kind != orphan->framing.cell_kind) {
            continue;
        }
        for (size_t bit = 0; bit < STREAM_LEAD_BITS; bit++) {
            sum[bit] += other->lead[bit];
        }
        pooled++;
        stream_lead lead;
        const codec_status status = stream_lead_decode(sum, &lead);
        store->failed |= status == CODEC_NO_MEMORY;
        if (status == CODEC_OK) {
            adopt_orphans(store, orphan->framing.cell_kind, lead);
            return;
        }
    }
}

static void label_orphans(track_store *store)
{
    if (store_orphan_count(store) == 0) {
        return;
    }
    for (size_t i = 0; i < store->count; i++) {
        const track *each = store->tracks[i];
        if (!each->is_orphan && air_format_is_stream(each->format)) {
            adopt_orphans(store, each->framing.cell_kind,
                          (stream_lead){each->label, each->framing.grade});
        }
    }
    for (size_t i = 0; i < store->count; i++) {
        if (store->tracks[i]->is_orphan) {
            pool_orphans(store, i);
        }
    }
}

/* The work on the header of one track. */
typedef struct header_search {
    track_store *store;
    const jscc_settings *settings;
    track *target;
    air_label label;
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
    air_label expected;
    const bool fits = layout_label(file, target->framing, search->label.is_ordered, &expected) &&
                      expected.share == search->label.share && expected.tag == search->label.tag;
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
           label_tag(other->identity, search->label.header_size) == search->label.tag;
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
    return label.header_size == search->label.header_size && label.tag == search->label.tag;
}

/* How many of the header's bits were heard, and the offset after the last. */
typedef struct header_extent {
    uint64_t heard, end;
} header_extent;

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
        for (size_t j = 0; j < track_piece_count(each); j++) {
            const portion item = portion_of(each, j);
            const uint64_t end = ratio_taken(header, (uint64_t)item.first + item.count);
            extent.heard += end - ratio_taken(header, item.first);
            extent.end = end > extent.end ? end : extent.end;
            portion_add_header(&item, header, sums, limit);
        }
    }
    return extent;
}

static void decode_header(const header_search *search, bool from_any_transmission)
{
    const header_extent extent = sum_header(search, from_any_transmission, NULL, 0);
    const uint32_t size = search->label.header_size;
    const uint64_t tried = from_any_transmission ? sum_header(search, false, NULL, 0).heard : 0;
    if (extent.heard <= tried || extent.heard < 8 * (uint64_t)size || size == 0) {
        return;
    }
    const uint64_t most = MAX_SPARSENESS * extent.heard;
    const uint32_t count = (uint32_t)(extent.end < most ? extent.end : most);
    float *sums = codec_alloc(count, sizeof *sums);
    uint8_t *packed = codec_alloc(size, 1);
    codec_status status = CODEC_NO_MEMORY;
    if (sums != NULL && packed != NULL) {
        (void)sum_header(search, from_any_transmission, sums, count);
        status = codec_block_decode(sums, count, size, packed);
    }
    search->store->failed |= status == CODEC_NO_MEMORY;
    if (status == CODEC_OK) {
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

/* A label's own evidence has the first word, since a tag can be shared by chance. */
void identify_tracks(track_store *store, const jscc_settings *settings)
{
    label_orphans(store);
    for (int pass = 0; pass < 2; pass++) {
        for (size_t i = 0; i < store->count && !store->failed; i++) {
            track *each = store->tracks[i];
            if (!lacks_header(each)) {
                continue;
            }
            const header_search search = {store, settings, each, label_unpack(each->label)};
            const bool widely = pass == 1;
            if (!borrow_header(&search, widely)) {
                decode_header(&search, widely);
            }
        }
    }
}
