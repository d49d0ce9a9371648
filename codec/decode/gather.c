/* One recording can arrive as two receptions, such as its first half and then all of it. Counting
 * the same noise twice would make wrong bits look sure, so each reception is first compared with
 * those before it: an independent one disagrees with them at least as often as it is wrong. */
#include "codec/decode/gather.h"

#include "codec/base/bits.h"
#include "codec/base/memory.h"

#include <stdlib.h>

enum {
    MAX_SUMMED_LLR = 20 * LLR_UNIT,
    MAX_COMPARED = 16,
    /* A copy shows this part of its expected errors at most, where that many are enough to tell. */
    COPY_PART = 4,
    LEAST_EXPECTED_ERRORS = 6
};

/* Of one channel bit, with a bit for each of the first receptions. */
typedef struct witnesses {
    uint16_t heard, heard_one;
} witnesses;

/* The spans of one reception in one codeword. */
typedef struct testimony {
    const evidence_entry *first, *end;
    const calibration *scale;
    uint32_t rank; /* among the codeword's receptions */
} testimony;

static inline int32_t llr_at(const codec_span *span, const calibration *scale, uint32_t index)
{
    if (span->hard != NULL) {
        return (1 - 2 * (int32_t)bits_get(span->hard, index)) * scale->llr[HARD_SIZE];
    }
    return (1 - 2 * (span->soft[index] > 0)) * scale->llr[abs(span->soft[index])];
}

/* The earlier receptions of which this one is a copy. */
static uint32_t find_originals(const evidence *all, testimony own, const witnesses *seen,
                               uint32_t count)
{
    float expected[MAX_COMPARED] = {0};
    uint32_t disagreements[MAX_COMPARED] = {0};
    for (const evidence_entry *entry = own.first; entry < own.end; entry++) {
        const witnesses *others = seen + maths_min(entry->span->offset, count);
        for (uint32_t i = 0; i < evidence_count_below(entry->span, count); i++) {
            const int32_t llr = llr_at(entry->span, own.scale, i);
            for (uint32_t left = llr != 0 ? others[i].heard : 0; left != 0; left &= left - 1) {
                const int rank = __builtin_ctz(left);
                expected[rank] += llr_one(&all->tables, abs(llr));
                disagreements[rank] += ((others[i].heard_one >> rank) & 1) != (llr < 0);
            }
        }
    }
    uint32_t originals = 0;
    for (uint32_t rank = 0; rank < MAX_COMPARED; rank++) {
        originals |= (uint32_t)(expected[rank] >= LEAST_EXPECTED_ERRORS &&
                                (float)disagreements[rank] * COPY_PART < expected[rank])
                     << rank;
    }
    return originals;
}

static void add_llr(int16_t *sum, int32_t llr)
{
    *sum = (int16_t)maths_clamp(*sum + llr, -MAX_SUMMED_LLR, MAX_SUMMED_LLR);
}

static void add_alone(const evidence_entry *entry, const calibration *scale, heard_codeword *heard)
{
    const codec_span span = *entry->span;
    const uint32_t count = evidence_count_below(&span, heard->count);
    for (uint32_t i = 0; i < count; i++) {
        add_llr(&heard->llrs[span.offset + i], llr_at(&span, scale, i));
    }
}

static void add_among_others(const evidence *all, testimony own, witnesses *seen,
                             heard_codeword *heard)
{
    const uint32_t originals = find_originals(all, own, seen, heard->count);
    const uint16_t mark = own.rank < MAX_COMPARED ? (uint16_t)(1U << own.rank) : 0;
    for (const evidence_entry *entry = own.first; entry < own.end; entry++) {
        for (uint32_t i = 0; i < evidence_count_below(entry->span, heard->count); i++) {
            const uint32_t at = entry->span->offset + i;
            const int32_t llr = llr_at(entry->span, own.scale, i);
            if (llr != 0 && (seen[at].heard & originals) == 0) {
                add_llr(&heard->llrs[at], llr);
                seen[at].heard |= mark;
                seen[at].heard_one |= llr < 0 ? mark : 0;
            }
        }
    }
}

/* The entries stand in the order of their receptions. */
static bool add_entries(const evidence *all, const evidence_entry *first, const evidence_entry *end,
                        heard_codeword *heard)
{
    if (first == end || first->reception == end[-1].reception) {
        for (; first < end; first++) {
            add_alone(first, &all->receptions[first->reception].scale, heard);
        }
        return true;
    }
    witnesses *seen = codec_alloc(heard->count, sizeof *seen);
    for (testimony own = {.end = first}; seen != NULL && own.end < end; own.rank++) {
        own.first = own.end;
        own.scale = &all->receptions[own.first->reception].scale;
        while (own.end < end && own.end->reception == own.first->reception) {
            own.end++;
        }
        add_among_others(all, own, seen, heard);
    }
    free(seen);
    return seen != NULL;
}

/* What these ratios are worth if they are honest: one bit less the entropy that each leaves. */
static double information_in(const llr_tables *tables, const int16_t *llrs, uint32_t count,
                             uint32_t *heard)
{
    uint32_t sizes[MAX_SUMMED_LLR + 1] = {0};
    for (uint32_t i = 0; i < count; i++) {
        sizes[abs(llrs[i])]++;
    }
    double information = 0;
    for (int32_t size = 1; size <= MAX_SUMMED_LLR; size++) {
        const double left =
            llr_cost(tables, size, 0) + (double)llr_one(tables, size) * size / LLR_UNIT;
        information += sizes[size] * (1 - left);
    }
    *heard = count - sizes[0];
    return information;
}

bool gather_codeword(const evidence *all, uint32_t number, heard_codeword *heard)
{
    const uint32_t planned = all->header->codewords[number - 1].channel_bits;
    *heard = (heard_codeword){
        .count = maths_divide_up(evidence_extent(all, number, planned), LANES) * LANES};
    heard->llrs = codec_alloc(heard->count, sizeof *heard->llrs);
    if (heard->llrs == NULL || !add_entries(all, all->entries + all->first_entry[number],
                                            all->entries + all->first_entry[number + 1], heard)) {
        free(heard->llrs);
        return false;
    }
    const uint32_t within = maths_min(planned, heard->count);
    uint32_t extra_heard;
    heard->planned_information =
        information_in(&all->tables, heard->llrs, within, &heard->planned_heard);
    heard->information =
        heard->planned_information +
        information_in(&all->tables, heard->llrs + within, heard->count - within, &extra_heard);
    return true;
}
