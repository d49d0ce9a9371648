#include "radio/receive/state/orphans.h"

#include "radio/forms/stream/lead.h"

#include <math.h>
#include <string.h>

enum { MAX_ORPHANS_POOLED = 16 };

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
    stream_lead_encode(lead, bits);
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
    for (size_t i = first + 1;
         i < store->count && pooled < MAX_ORPHANS_POOLED && store->work_left > 0; i++) {
        const track *other = store->tracks[i];
        if (!other->is_orphan || other->framing.cell_kind != orphan->framing.cell_kind) {
            continue;
        }
        for (size_t bit = 0; bit < STREAM_LEAD_BITS; bit++) {
            sum[bit] += other->lead[bit];
        }
        pooled++;
        store->work_left -= 2 * DECODING_WORK * STREAM_LEAD_BITS;
        stream_lead lead;
        const jscc_status status = stream_lead_decode(sum, &lead);
        store->failed |= status == JSCC_ERROR_MEMORY;
        if (status == JSCC_OK) {
            adopt_orphans(store, orphan->framing.cell_kind, lead);
            return;
        }
    }
}

void orphans_label(track_store *store, size_t first)
{
    if (store_orphan_count(store) == 0) {
        return;
    }
    for (size_t i = first; i < store->count; i++) {
        const track *each = store->tracks[i];
        if (!each->is_orphan && each->framing.packet_size == 0 && each->capture != SIZE_MAX) {
            adopt_orphans(store, each->framing.cell_kind,
                          (stream_lead){each->label, each->framing.grade});
        }
    }
    for (size_t i = first; i < store->count; i++) {
        if (store->tracks[i]->is_orphan) {
            pool_orphans(store, i);
        }
    }
}
