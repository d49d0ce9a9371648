#include "codec/encode/settle.h"

#include "codec/planning/protect.h"
#include "codec/planning/quality.h"
#include "codec/planning/simulate.h"
#include "codec/planning/tune.h"
#include "codec/profiles/profiles.h"

#include <assert.h>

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
/* Round r of the tuning aims lower by this share times r squared, so that a draft soon fits. */
#define CAUTION 0.001

enum {
    /* Waste is a reason for another round only so often. */
    ROUNDS_FOR_WASTE = 2,
    /* The last of these aims 40% below the budget. */
    MOST_TUNING_ROUNDS = 20,
    /* After so many drafts that the trial made too long, each further cut is twice as deep. */
    PATIENT_TRIALS = 16,
    MOST_TRIALS = PATIENT_TRIALS + 32
};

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
        assert(search->steps.shorten != NULL);
        status = search->steps.shorten(search, budget, draft);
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

static jscc_status make_table_draft(step_search *search, uint64_t budget, picture_draft *draft)
{
    search->layer_share = 1;
    search->tolerance = TABLE_TOLERANCE;
    return make_valid_draft(search, budget, draft);
}

/* `meant` is the payload that the search expected the tuning to give. */
static bool is_worth_keeping(const step_search *search, const picture_draft *draft, uint64_t budget,
                             uint64_t meant, uint32_t round)
{
    const uint64_t payload = protect_payload(&draft->header);
    const bool fits = payload <= budget + protect_slack(draft);
    const bool wastes = (double)payload < (double)meant - MOST_WASTE * (double)budget;
    const bool may_waste = round > ROUNDS_FOR_WASTE || search_is_finest(search, &draft->header);
    return fits && (!wastes || may_waste);
}

/* Tells the search what tuning made of the layers, which had `from_table` bits before it. */
static void aim_next_round(step_search *search, const codec_header *tuned, uint64_t from_table,
                           uint64_t budget, uint32_t round)
{
    const double caution = 1 + CAUTION * round * round;
    const double payload = caution * (double)protect_payload(tuned);
    search->layer_share =
        caution * ((double)protect_layer_bits(tuned) + 1) / ((double)from_table + 1);
    search->tolerance = TUNED_TOLERANCE;
    search->first_step_code = search_step_for(search, tuned->step_code, payload, (double)budget);
}

/* Tuning changes the payload by a share that hardly depends on the step. A rough round finds that
 * share, and the search runs again with it until a tuned draft fits. If none does, the table's
 * lengths stay. */
static jscc_status tune_to_budget(step_search *search, uint64_t budget, picture_draft *draft)
{
    search->layer_share = ROUGH_SHARE;
    search->tolerance = ROUGH_TOLERANCE;
    for (uint32_t round = 0; round < MOST_TUNING_ROUNDS; round++) {
        jscc_status status = make_valid_draft(search, budget, draft);
        if (status != JSCC_OK) {
            return status;
        }
        const uint64_t meant = search_payload(search, &draft->header);
        const uint64_t from_table = protect_layer_bits(&draft->header);
        const bool is_rough = round == 0;
        status = tune(search, budget, is_rough, draft);
        if (status != JSCC_OK ||
            (!is_rough && is_worth_keeping(search, draft, budget, meant, round))) {
            return status;
        }
        aim_next_round(search, &draft->header, from_table, budget, round);
        draft_release(draft);
    }
    return make_table_draft(search, budget, draft);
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
    const bool takes_rounds = has_budget && is_tuned(plan) && is_noisy(plan);
    jscc_status status = takes_rounds ? tune_to_budget(search, budget, draft)
                                      : make_table_draft(search, budget, draft);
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
    uint64_t budget = limit;
    for (uint32_t round = 0; round < MOST_TRIALS; round++) {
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
        const uint64_t cut = (payload - limit)
                             << (round > PATIENT_TRIALS ? round - PATIENT_TRIALS : 0);
        budget -= cut < budget ? cut : budget;
        search->smallest_payload = payload;
        draft_release(draft);
    }
    return JSCC_FAIL(search->codec->error, JSCC_ERROR_BUDGET,
                     "no draft that decodes fits the budget");
}
