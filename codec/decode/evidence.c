#include "codec/decode/evidence.h"

#include "codec/base/bits.h"
#include "codec/base/maths.h"
#include "codec/base/memory.h"
#include "codec/code/hosted.h"
#include "codec/profiles/profiles.h"

#include <math.h>
#include <stdlib.h>

enum {
    /* Checking this many values of a reception gives its error rate to a few percent. */
    ENOUGH_CHECKED = 40000,
    /* Bits past this many times N are left out, which bounds the work that a file can ask for. */
    MAX_TOP_UP = 8,
    MAX_TOP_UP_BITS = 1 << 22,
    /* Nor is a codeword decoded over more than this many bits for each one that was heard. */
    MAX_SPARSENESS = 64,
    TYPICAL_SAMPLE = 1 << 14
};

/* A share of erasures, or a gap in capacity, that is too small to name. */
#define NEGLIGIBLE 0.002

uint32_t evidence_extent(const evidence *all, uint32_t number, uint32_t planned)
{
    const uint32_t usable =
        (uint32_t)maths_clamp((int64_t)planned + MAX_TOP_UP_BITS, 0,
                              maths_clamp((int64_t)planned * MAX_TOP_UP, 0, INT32_MAX));
    uint64_t heard = 0;
    uint32_t end = 0;
    for (size_t i = all->first_entry[number]; i < all->first_entry[number + 1]; i++) {
        const codec_span *span = all->entries[i].span;
        const uint32_t count = evidence_count_below(span, usable);
        heard += count;
        end = count > 0 ? maths_max(end, span->offset + count) : end;
    }
    const uint64_t reach = MAX_SPARSENESS * heard;
    return reach < planned ? 0 : (uint32_t)maths_clamp((int64_t)reach, 0, end);
}

static bool wants_checks(const evidence *all, size_t reception)
{
    return calibration_checked(&all->receptions[reception].tally) < ENOUGH_CHECKED;
}

static void tally_span(const codec_span *span, const uint8_t *truth, uint32_t end,
                       value_tally *tally)
{
    const uint32_t count = evidence_count_below(span, end);
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t bit = bits_get(truth, (size_t)span->offset + i);
        if (span->hard != NULL) {
            tally->seen[HARD_SIZE][bits_get(span->hard, i) != bit]++;
        } else {
            tally->seen[abs(span->soft[i])][(span->soft[i] > 0) != bit]++;
        }
    }
}

/* Entries of one codeword stand in the order of their receptions. */
static void tally_codeword(evidence *all, uint32_t number, const uint8_t *truth, uint32_t end)
{
    const size_t last = all->first_entry[number + 1];
    for (size_t i = all->first_entry[number]; i < last;) {
        const size_t reception = all->entries[i].reception;
        reception_state *state = &all->receptions[reception];
        const bool is_wanted = wants_checks(all, reception);
        for (; i < last && all->entries[i].reception == reception; i++) {
            tally_span(all->entries[i].span, truth, is_wanted ? end : 0, &state->tally);
        }
        if (is_wanted) {
            state->scale = calibration_fit(&state->tally, state->typical_size);
        }
    }
}

static bool learn_from_header(evidence *all)
{
    uint8_t *packed;
    uint32_t size;
    if (codec_header_pack(all->header, &packed, &size, NULL) != JSCC_OK) {
        return false;
    }
    const uint32_t end =
        evidence_extent(all, 0, codec_block_bits(size, all->header->header_expansion));
    uint8_t *truth = codec_alloc(bits_bytes(end), 1);
    const bool done = truth != NULL && codec_block_encode(packed, size, 0, end, truth) == JSCC_OK;
    if (done) {
        tally_codeword(all, 0, truth, end);
    }
    free(truth);
    free(packed);
    return done;
}

bool evidence_learn(evidence *all, uint32_t number, const uint8_t *source)
{
    bool is_wanted = false;
    for (size_t i = all->first_entry[number]; !is_wanted && i < all->first_entry[number + 1]; i++) {
        const size_t reception = all->entries[i].reception;
        is_wanted = (i == all->first_entry[number] || all->entries[i - 1].reception != reception) &&
                    wants_checks(all, reception);
    }
    if (!is_wanted) {
        return true;
    }
    const codec_codeword *codeword = &all->header->codewords[number - 1];
    const code_graph graph = codeword_graph(all->header, codeword);
    const uint32_t end = evidence_extent(all, number, codeword->channel_bits);
    uint8_t *truth = codec_alloc(bits_bytes(end), 1);
    const bool done = truth != NULL && code_generate(&graph, source, 0, end, truth);
    if (done) {
        tally_codeword(all, number, truth, end);
    }
    free(truth);
    return done;
}

static double typical_size(const codec_reception *reception)
{
    uint32_t sum = 0;
    uint32_t count = 0;
    for (size_t index = 0; index < reception->span_count && count < TYPICAL_SAMPLE; index++) {
        const codec_span *span = &reception->spans[index];
        for (uint32_t i = 0; span->hard == NULL && i < span->count && count < TYPICAL_SAMPLE; i++) {
            sum += (uint32_t)abs(span->soft[i]);
            count += span->soft[i] != 0;
        }
    }
    return count > 0 ? (double)sum / count : 1;
}

/* A counting sort: the first round counts the spans, and the second places them. */
static bool sort_spans(evidence *all, const codec_request *request)
{
    const uint32_t codewords = request->header->codeword_count + 1;
    size_t *next = all->first_entry + 1;
    for (int round = 0; round < 2; round++) {
        for (size_t reception = 0; reception < request->reception_count; reception++) {
            const codec_reception *spans = &request->receptions[reception];
            for (const codec_span *span = spans->spans;
                 span != NULL && span < spans->spans + spans->span_count; span++) {
                if (span->codeword < codewords && round == 0) {
                    next[span->codeword + 1]++;
                } else if (span->codeword < codewords) {
                    all->entries[next[span->codeword]++] = (evidence_entry){span, reception};
                }
            }
        }
        for (uint32_t number = 0; round == 0 && number < codewords; number++) {
            next[number + 1] += next[number];
        }
        if (round == 0 &&
            (all->entries = codec_alloc(next[codewords], sizeof *all->entries)) == NULL) {
            return false;
        }
    }
    return true;
}

evidence *evidence_open(const codec_request *request)
{
    evidence *all = codec_alloc(1, sizeof *all);
    if (all == NULL) {
        return NULL;
    }
    all->header = request->header;
    all->reception_count = request->reception_count;
    all->receptions = codec_alloc(request->reception_count, sizeof *all->receptions);
    all->first_entry = codec_alloc(request->header->codeword_count + 3, sizeof *all->first_entry);
    llr_tables_init(&all->tables);
    for (size_t i = 0; all->receptions != NULL && i < request->reception_count; i++) {
        reception_state *state = &all->receptions[i];
        state->is_sliced = request->receptions[i].is_sliced;
        state->typical_size = typical_size(&request->receptions[i]);
        state->scale = calibration_fit(&state->tally, state->typical_size);
    }
    if (all->receptions == NULL || all->first_entry == NULL || !sort_spans(all, request) ||
        !learn_from_header(all)) {
        evidence_close(all);
        return NULL;
    }
    return all;
}

void evidence_close(evidence *all)
{
    if (all != NULL) {
        free(all->receptions);
        free(all->entries);
        free(all->first_entry);
        free(all);
    }
}

codec_channel evidence_channel(const evidence *all, double planned_information,
                               uint64_t planned_heard, uint64_t planned_bits)
{
    codec_channel noise = {CHANNEL_CLEAN, 0};
    for (size_t i = 0; i < all->reception_count; i++) {
        const codec_channel own =
            calibration_channel(&all->receptions[i].tally, all->receptions[i].is_sliced);
        noise = own.kind > noise.kind ? own : noise;
    }
    const double heard = planned_bits > 0 ? (double)planned_heard / (double)planned_bits : 1;
    if (noise.kind == CHANNEL_CLEAN && heard < 1 - NEGLIGIBLE) {
        return codec_channel_with_capacity(CHANNEL_ERASURE, heard);
    }
    /* Soft values round to zero now and then, which is no loss. */
    const bool is_whole = heard >= (noise.kind == CHANNEL_AWGN ? 0.95 : 1 - NEGLIGIBLE);
    if (noise.kind == CHANNEL_CLEAN) {
        return noise;
    }
    return codec_channel_with_capacity(noise.kind,
                                       (is_whole && all->reception_count == 1) || planned_bits == 0
                                           ? codec_channel_capacity(noise)
                                           : planned_information / (double)planned_bits);
}
