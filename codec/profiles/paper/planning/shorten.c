#include "codec/profiles/paper/planning/shorten.h"

#include "codec/base/maths.h"
#include "codec/planning/protect.h"
#include "codec/planning/quality.h"
#include "codec/profiles/paper/planning/rehearse.h"
#include "codec/profiles/paper/profile.h"

#include <math.h>

enum { MAX_TRIES = 7 };

/* From this entropy for each position, bits that are sent uncoded take more error out of the
 * picture than the same number in a codeword would. */
#define DENSE_PLANE 0.8
/* The share of the budget that a try may leave over; it goes into the margins. */
#define BUDGET_TOLERANCE 0.004
/* What a bit less for the magnitudes saves at first guess, since the signs then need more. */
#define FIRST_SLOPE 0.7
#define LEAST_SLOPE 0.2

/* Where the magnitudes stop being coded. */
typedef struct cut {
    uint32_t layer;
    double entropy;       /* of all that is coded, from the first layer on */
    double uncoded_share; /* of the rest of that layer: how much is sent as it is */
} cut;

static double layer_entropy(const picture_draft *draft, const codec_layer *layer)
{
    double entropy = 0;
    for (uint32_t i = 0; i < layer->codeword_count; i++) {
        entropy += draft->measures[layer->first_codeword + i].entropy;
    }
    return entropy;
}

/* The cut that leaves the magnitudes of a whole draft about this many channel bits. A dense plane
 * first gives up its code, and then its bits. A sparse one keeps a code for its first subbands. */
static cut cut_for(const picture_draft *whole, double bits)
{
    cut result = {0};
    for (;; result.layer++) {
        const codec_layer *layer = &whole->header.layers[result.layer];
        const double full = (double)header_layer_channel_bits(&whole->header, layer);
        const double entropy = layer_entropy(whole, layer);
        if (bits < full || result.layer + 2 >= whole->header.layer_count) {
            const double length = (double)header_layer_length(&whole->header, layer);
            const double uncoded = entropy > DENSE_PLANE * length && full > length ? length : 0;
            result.entropy += bits > uncoded ? entropy * (bits - uncoded) / (full - uncoded) : 0;
            result.uncoded_share = uncoded > 0 ? fmin(bits / uncoded, 1) : 0;
            return result;
        }
        bits -= full;
        result.entropy += entropy;
    }
}

static void make_short(picture_draft *draft, cut at)
{
    codec_header *header = &draft->header;
    const uint32_t next_layer = header->layers[at.layer + 1].first_codeword;
    const uint32_t signs = header->layers[header->layer_count - 1].first_codeword;
    for (uint32_t i = draft->codewords_before_cut; i < signs; i++) {
        const uint32_t length = header->codewords[i].source_length;
        const double share = i < next_layer ? at.uncoded_share : 0;
        const uint32_t groups = maths_max((uint32_t)(share * length) / LANES, 1);
        header->codewords[i] = (codec_codeword){length, groups * LANES, .code = {.systematic = 1}};
        draft->short_count++;
    }
}

/* The caller releases the draft, also after a failure. */
static jscc_status draft_with_cut(const step_search *search, const picture_draft *whole, cut at,
                                  picture_draft *draft)
{
    const codec_context *codec = search->codec;
    *draft = (picture_draft){
        .packet_bits = whole->packet_bits, .has_cut = true, .entropy_to_cut = at.entropy};
    jscc_status status = codec_header_copy(&draft->header, search->input.outline, codec->error);
    if (status == JSCC_OK) {
        draft->header.step_code = whole->header.step_code;
        status = stripe_analyse(&search->input, false, draft);
    }
    if (status == JSCC_OK) {
        status = protect_layers(draft, search->plan->overhead, codec->error);
    }
    if (status == JSCC_OK) {
        make_short(draft, at);
        status = rehearse_signs(codec, draft, search->plan->overhead);
    }
    double error = 0;
    if (status == JSCC_OK) {
        status = quality_measure(codec, search->picture, draft, &error);
        /* Other noise than the rehearsal's may cost a sample, so the picture is never called exact.
         */
        quality_record(&draft->header,
                       fmax(error, 1 / (double)picture_sample_count(&draft->header.format)));
        protect_header(draft);
    }
    return status;
}

static double magnitude_bits(const picture_draft *draft)
{
    double sum = 0;
    for (uint32_t layer = 0; layer + 1 < draft->header.layer_count; layer++) {
        sum += (double)header_layer_channel_bits(&draft->header, &draft->header.layers[layer]);
    }
    return sum;
}

/* The state of a search for the most bits that the magnitudes can have. */
typedef struct bit_search {
    double fits, too_many; /* the nearest on either side; `fits` is negative until one does */
    double last_bits, last_payload;
    double slope;
} bit_search;

static double next_try(const bit_search *range, double aim, bool is_last)
{
    const double guess = range->last_bits + (aim - range->last_payload) / range->slope;
    if (range->fits < 0) {
        return is_last ? 0 : fmax(guess, 0);
    }
    return guess > range->fits && guess < range->too_many ? guess
                                                          : (range->fits + range->too_many) / 2;
}

static void note_try(bit_search *range, double bits, double payload, double budget)
{
    const double slope = (payload - range->last_payload) / (bits - range->last_bits);
    range->slope = fmin(fmax(slope, LEAST_SLOPE), 1);
    range->last_bits = bits;
    range->last_payload = payload;
    if (payload <= budget) {
        range->fits = bits;
    } else {
        range->too_many = bits;
    }
}

jscc_status shorten_draft(step_search *search, uint64_t budget, picture_draft *draft)
{
    const double most = (double)budget;
    const double all = magnitude_bits(draft);
    search->smallest_payload = protect_payload(&draft->header);
    if (search->smallest_payload <= budget) {
        return JSCC_OK;
    }
    bit_search range = {-1, all, all, (double)search->smallest_payload, FIRST_SLOPE};
    picture_draft best = {0};
    jscc_status status = JSCC_OK;
    for (uint32_t tries = 1; status == JSCC_OK && tries <= MAX_TRIES && range.too_many > 0;
         tries++) {
        const double bits = next_try(&range, most * (1 - BUDGET_TOLERANCE / 2), tries == MAX_TRIES);
        picture_draft latest;
        codec_context_stage(search->codec, (search->codec->stage_end + search->progress_end) / 2);
        status = draft_with_cut(search, draft, cut_for(draft, bits), &latest);
        const uint64_t payload = status == JSCC_OK ? protect_payload(&latest.header) : UINT64_MAX;
        note_try(&range, bits, (double)payload, most);
        if (payload <= budget) {
            draft_release(&best);
            best = latest;
        } else {
            draft_release(&latest);
        }
        if (bits == 0 && payload < search->smallest_payload) {
            search->smallest_payload = payload;
        }
        if (payload <= budget && (double)payload >= most * (1 - BUDGET_TOLERANCE)) {
            break;
        }
    }
    draft_release(draft);
    *draft = best;
    if (status == JSCC_OK && range.fits < 0) {
        return JSCC_FAIL(search->codec->error, JSCC_ERROR_BUDGET,
                         "the budget is too small for the signs at this step");
    }
    if (status == JSCC_OK && search->plan->overhead == 0) {
        protect_spend(draft, budget);
    }
    return status;
}
