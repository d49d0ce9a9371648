/* Reading a stream's lead, which holds its label. */
#include "codec/code/hosted.h"
#include "radio/forms/stream/form.h"
#include "radio/forms/stream/lock.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_UNLABELLED = 128, MAX_POOLED = 16, MAX_DECODES = 256 };

/* Nats by which a lead has to fit a track better than random bits do. */
#define ADOPTION_MARGIN 12.0F

typedef struct unlabelled {
    track *tracks[MAX_UNLABELLED]; /* the latest first */
    size_t count;
    int decodes_left;
} unlabelled;

jscc_status lead_decode(const float llrs[STREAM_LEAD_BITS], stream_lead *lead)
{
    uint8_t bytes[STREAM_LEAD_BYTES];
    const jscc_status status = codec_block_decode(llrs, STREAM_LEAD_BITS, STREAM_LEAD_BYTES, bytes);
    if (status != JSCC_OK) {
        return status;
    }
    const uint64_t bits = load_number(bytes, STREAM_LEAD_BYTES);
    if (bits >> LABEL_BITS >= AIR_GRADES) {
        return JSCC_ERROR_DAMAGED;
    }
    *lead = (stream_lead){bits & LABEL_MASK, (uint32_t)(bits >> LABEL_BITS)};
    return JSCC_OK;
}

static float lead_fit(const float *llrs, const uint8_t *bits)
{
    float sum = 0;
    for (size_t i = 0; i < STREAM_LEAD_BITS && sum > -2 * ADOPTION_MARGIN; i++) {
        const float against = bits[i] != 0 ? -llrs[i] : llrs[i];
        sum += logf(2) - fmaxf(against, 0) - log1pf(expf(-fabsf(against)));
    }
    return sum;
}

static bool waits_for(const track *candidate, uint32_t cell_kind)
{
    return !track_has_label(candidate) && candidate->framing.cell_kind == cell_kind;
}

static void offer(const unlabelled *waiting, uint32_t cell_kind, stream_lead lead)
{
    uint8_t bits[STREAM_LEAD_BITS];
    stream_lead_encode(lead, bits);
    for (size_t i = 0; i < waiting->count; i++) {
        track *each = waiting->tracks[i];
        if (waits_for(each, cell_kind) && lead_fit(each->lead, bits) > ADOPTION_MARGIN) {
            free(each->lead);
            each->lead = NULL;
            each->label = lead.label;
            each->framing.grade = lead.grade;
            each->is_examined = false;
        }
    }
}

/* Tracks that follow one another, in one capture or the next, are likely to share a lead. False if
 * memory runs out. */
static bool pool(unlabelled *waiting, size_t first)
{
    const uint32_t cell_kind = waiting->tracks[first]->framing.cell_kind;
    float sum[STREAM_LEAD_BITS];
    memcpy(sum, waiting->tracks[first]->lead, sizeof sum);
    size_t pooled = 1;
    for (size_t i = first + 1; i < waiting->count && pooled < MAX_POOLED; i++) {
        if (!waits_for(waiting->tracks[i], cell_kind) || waiting->decodes_left-- <= 0) {
            continue;
        }
        for (size_t bit = 0; bit < STREAM_LEAD_BITS; bit++) {
            sum[bit] += waiting->tracks[i]->lead[bit];
        }
        pooled++;
        stream_lead lead;
        const jscc_status status = lead_decode(sum, &lead);
        if (status == JSCC_OK) {
            offer(waiting, cell_kind, lead);
        }
        if (status != JSCC_ERROR_DAMAGED) {
            return status == JSCC_OK;
        }
    }
    return true;
}

void stream_share_leads(track_list *tracks)
{
    unlabelled waiting = {.decodes_left = MAX_DECODES};
    for (size_t i = tracks->count; i-- > 0 && waiting.count < MAX_UNLABELLED;) {
        if (!track_has_label(tracks->items[i])) {
            waiting.tracks[waiting.count++] = tracks->items[i];
        }
    }
    for (size_t i = 0; i < tracks->count && waiting.count != 0; i++) {
        const air_framing framing = tracks->items[i]->framing;
        if (track_has_label(tracks->items[i]) && framing.packet_size == 0 && !framing.is_voice) {
            offer(&waiting, framing.cell_kind,
                  (stream_lead){tracks->items[i]->label, framing.grade});
        }
    }
    for (size_t i = 0; i < waiting.count; i++) {
        tracks->failed |= !track_has_label(waiting.tracks[i]) && !pool(&waiting, i);
    }
}
