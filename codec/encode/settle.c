#include "codec/encode/settle.h"

#include "codec/planning/guess.h"
#include "codec/planning/protect.h"
#include "codec/planning/quality.h"
#include "codec/planning/shape.h"
#include "codec/planning/simulate.h"
#include "codec/profiles/profiles.h"

#include <assert.h>

/* A plan for a better channel has too little to spare: untried, a codeword may fail without any
 * noise. */
#define MOST_UNTRIED_CAPACITY 0.75

enum {
    /* After so many drafts that the trial made too long, each further cut is twice as deep. */
    PATIENT_TRIALS = 16,
    MOST_TRIALS = PATIENT_TRIALS + 32
};

/* Format 1 keeps the encoder that it was released with. */
static bool is_thorough(const codec_plan *plan)
{
    return plan->verify && plan->overhead == 0 && plan->latest_version != 1 &&
           codec_profile_info_of(plan->profile)->designer->is_tried_in_noise;
}

static jscc_status shape_noise(step_search *search, uint64_t budget)
{
    const codec_header *outline = search->input.outline;
    /* A residual is what the quantiser left of the true coefficients. */
    return is_thorough(search->plan) && !outline->reversible && !header_has_residual(outline)
               ? search_shape(search, budget,
                              shape_rounds(outline, search->plan->target == TARGET_PAYLOAD))
               : JSCC_OK;
}

static jscc_status make_draft(step_search *search, uint64_t budget, picture_draft *draft)
{
    const codec_plan *plan = search->plan;
    jscc_status status = search_draft(search, budget, draft);
    if (status == JSCC_OK && plan->has_cap) {
        assert(search->steps.shorten != NULL);
        status = search->steps.shorten(search, budget, draft);
    }
    if (status == JSCC_OK) {
        status = header_blame_caller(codec_header_validate(
            &draft->header, &search->codec->runtime->limits, search->codec->error));
    }
    /* A picture that is exact at the finest step keeps the bits that it does not need. */
    if (status == JSCC_OK && plan->target == TARGET_PAYLOAD && plan->overhead == 0 &&
        !step_is_finest(search, &draft->header)) {
        protect_spend(draft, budget);
    }
    return status;
}

/* The next draft has other bits, and would pass a trial by luck where it is no better. So it starts
 * from the lengths that this one needed. Gives the bits that they grew by. */
static uint64_t note_shortfalls(step_search *search, const codec_header *header,
                                const uint64_t *before)
{
    uint64_t growth = 0;
    for (uint32_t index = 0; index < header->layer_count; index++) {
        const uint64_t more =
            header_layer_channel_bits(header, &header->layers[index]) - before[index];
        search->shortfalls[header->layer_count - 1 - index] +=
            (double)more / ((double)before[index] + 1);
        growth += more;
    }
    return growth;
}

/* `foreseen` gets the growth that the next search allows for by itself. */
static jscc_status try_draft(step_search *search, picture_draft *draft, uint64_t *foreseen)
{
    const codec_header *header = &draft->header;
    codec_context_stage(search->codec, 0.95);
    if (!is_thorough(search->plan)) {
        return trial_decode(search->codec, draft, (codec_channel){CHANNEL_CLEAN, 0}, false);
    }
    uint64_t before[CODEC_MAX_LAYERS] = {0};
    for (uint32_t index = 0; index < header->layer_count; index++) {
        before[index] = header_layer_channel_bits(header, &header->layers[index]);
    }
    const bool measures = quality_weighs_filter(header) && !search_knows_quality(search, header);
    jscc_status status = trial_decode(search->codec, draft, draft->channel, measures);
    *foreseen = note_shortfalls(search, header, before);
    if (status == JSCC_OK && measures) {
        double error;
        status = quality_measure(search->codec, search->picture, draft, &error);
    }
    return status;
}

/* The trial may lengthen a codeword, and the measured quality the header. If that breaks the
 * budget, the search runs again with less. */
jscc_status settle_draft(step_search *search, picture_draft *draft)
{
    const codec_plan *plan = search->plan;
    const bool tries =
        plan->overhead == 0 &&
        (plan->verify || codec_channel_capacity(plan->channel) > MOST_UNTRIED_CAPACITY);
    const uint64_t cap = plan->has_cap ? plan->payload_cap : UINT64_MAX;
    const uint64_t limit = plan->target == TARGET_PAYLOAD ? (uint64_t)plan->target_value : cap;
    search->progress_end = tries ? 0.7 : 0.95;
    jscc_status status = shape_noise(search, limit);
    uint64_t budget = limit;
    for (uint32_t round = 0; status == JSCC_OK && round < MOST_TRIALS; round++) {
        status = make_draft(search, budget, draft);
        if (status == JSCC_OK && plan->has_cap) {
            /* It may lie far below the cap, and another round has to give a smaller draft. */
            budget = protect_payload(&draft->header);
        }
        uint64_t foreseen = 0;
        if (status == JSCC_OK && tries) {
            status = try_draft(search, draft, &foreseen);
        }
        const uint64_t payload = status == JSCC_OK ? protect_payload(&draft->header) : 0;
        if (status != JSCC_OK || payload <= limit) {
            return status;
        }
        const uint64_t excess = payload - limit;
        const uint64_t cut = (excess > foreseen ? excess - foreseen : 0)
                             << (round > PATIENT_TRIALS ? round - PATIENT_TRIALS : 0);
        budget -= cut < budget ? cut : budget;
        search->smallest_payload = payload;
        draft_release(draft);
    }
    return status != JSCC_OK ? status
                             : JSCC_FAIL(search->codec->error, JSCC_ERROR_BUDGET,
                                         "no draft that decodes fits the budget");
}
