#include "codec/encode/settle.h"

#include "codec/planning/protect.h"
#include "codec/planning/quality.h"
#include "codec/planning/trial.h"
#include "codec/planning/tune.h"
#include "codec/profiles/paper/planning/shorten.h"
#include "codec/profiles/profiles.h"

#include <math.h>

/* A plan for a better channel has too little to spare: untried, a codeword may fail without any
 * noise. */
#define MOST_UNTRIED_CAPACITY 0.75
/* How far a draft may fall short of a budget, in octaves; the rest goes into its margins. */
#define TABLE_TOLERANCE 0.012
#define TUNED_TOLERANCE 0.006
/* The first tuning only has to tell what the table is off by, so any draft near the budget will do.
 */
#define ROUGH_TOLERANCE 0.12
#define ROUGH_SHARE 0.93
/* A tuned draft is made again if it leaves this share of the budget more than the search meant to.
 */
#define MOST_WASTE 0.008
#define CAUTION 0.001

enum { ROUNDS_FOR_WASTE = 2 };

static bool is_tuned(const codec_plan *plan)
{
    return plan->verify && plan->overhead == 0 && plan->latest_version != 1 &&
           codec_profile_info_of(plan->profile)->designer->is_tuned;
}

static bool is_noisy(const codec_plan *plan)
{
    return codec_channel_capacity(plan->channel) < 1;
}

static jscc_status make_valid_draft(step_search *search, uint64_t budget, picture_draft *draft)
{
    jscc_status status = search_draft(search, budget, draft);
    if (status == JSCC_OK && search->plan->has_cap) {
        status = shorten_draft(search, budget, draft);
    }
    return status == JSCC_OK
               ? header_blame_caller(codec_header_validate(
                     &draft->header, &search->codec->runtime->limits, search->codec->error))
               : status;
}

static jscc_status tune(step_search *search, uint64_t payload, bool is_rough, picture_draft *draft)
{
    const tune_plan plan = {payload, is_rough,
                            !is_rough && quality_weighs_filter(&draft->header) &&
                                !search_measures(search)};
    codec_context_stage(search->codec, (search->codec->stage_end + search->progress_end) / 2);
    return plan.rebuilds || is_noisy(search->plan) ? tune_draft(search->codec, draft, plan)
                                                   : JSCC_OK;
}

/* Tuning changes the payload by a share that hardly depends on the step. A rough round finds that
 * share, and the search runs again with it until a tuned draft fits. */
static jscc_status tune_to_budget(step_search *search, uint64_t budget, picture_draft *draft)
{
    const codec_header *header = &draft->header;
    search->layer_share = ROUGH_SHARE;
    search->tolerance = ROUGH_TOLERANCE;
    for (uint32_t round = 0;; round++) {
        jscc_status status = make_valid_draft(search, budget, draft);
        if (status != JSCC_OK) {
            return status;
        }
        const double meant = (double)search_payload(search, header);
        const double from_table = (double)protect_layer_bits(header);
        status = tune(search, budget, round == 0, draft);
        const uint64_t payload = protect_payload(header);
        const bool wastes = round <= ROUNDS_FOR_WASTE && !search_is_finest(search, header) &&
                            (double)payload < meant - MOST_WASTE * (double)budget;
        if (status != JSCC_OK ||
            (round > 0 && payload <= budget + protect_slack(draft) && !wastes)) {
            return status;
        }
        /* Each further round aims lower, so that one soon fits. */
        const double caution = 1 + CAUTION * round * round;
        search->layer_share = caution * ((double)protect_layer_bits(header) + 1) / (from_table + 1);
        search->tolerance = TUNED_TOLERANCE;
        search->first_step_code =
            search_step_for(search, header->step_code, caution * (double)payload, (double)budget);
        draft_release(draft);
    }
}

static jscc_status measure(const step_search *search, picture_draft *draft)
{
    double error;
    const jscc_status status = quality_measure(search->codec, search->picture, draft, &error);
    protect_header(draft);
    return status;
}

static jscc_status make_draft(step_search *search, uint64_t budget, picture_draft *draft)
{
    const codec_plan *plan = search->plan;
    const bool has_budget = plan->target == TARGET_PAYLOAD;
    search->layer_share = 1;
    search->tolerance = TABLE_TOLERANCE;
    const bool takes_rounds = has_budget && is_tuned(plan) && is_noisy(plan);
    jscc_status status = takes_rounds ? tune_to_budget(search, budget, draft)
                                      : make_valid_draft(search, budget, draft);
    if (status == JSCC_OK && !takes_rounds && is_tuned(plan)) {
        status = tune(search, protect_payload(&draft->header), false, draft);
    }
    if (status == JSCC_OK && draft->coefficients != NULL) {
        status = measure(search, draft);
    }
    /* A picture that is exact at the finest step keeps the bits that it does not need. */
    if (status == JSCC_OK && has_budget && plan->overhead == 0 &&
        (!search_is_finest(search, &draft->header) || protect_payload(&draft->header) > budget)) {
        protect_spend(draft, budget);
    }
    return status;
}

/* The trial may lengthen a codeword. If that breaks the budget, the search runs again with less. */
jscc_status settle_draft(step_search *search, picture_draft *draft)
{
    const codec_plan *plan = search->plan;
    const bool tries =
        plan->overhead == 0 &&
        (plan->verify || codec_channel_capacity(plan->channel) > MOST_UNTRIED_CAPACITY);
    const uint64_t cap = plan->has_cap ? plan->payload_cap : UINT64_MAX;
    const uint64_t limit = plan->target == TARGET_PAYLOAD ? (uint64_t)plan->target_value : cap;
    search->progress_end = tries ? 0.8 : 0.95;
    for (uint64_t budget = limit;;) {
        jscc_status status = make_draft(search, budget, draft);
        if (status == JSCC_OK && plan->has_cap) {
            /* It may lie far below the cap, and another round has to give a smaller draft. */
            budget = protect_payload(&draft->header);
        }
        if (status == JSCC_OK && tries) {
            codec_context_stage(search->codec, 0.95);
            status = trial_decode(search->codec, draft);
        }
        const uint64_t payload = status == JSCC_OK ? protect_payload(&draft->header) : 0;
        if (status != JSCC_OK || payload <= limit) {
            return status;
        }
        budget -= payload - limit < budget ? payload - limit : budget;
        draft_release(draft);
    }
}
