#include "codec/planning/search.h"

#include "codec/base/maths.h"
#include "codec/model/census.h"
#include "codec/planning/guess.h"
#include "codec/planning/protect.h"
#include "codec/planning/quality.h"
#include "codec/planning/shape.h"
#include "codec/profiles/profiles.h"
#include "codec/residual/classes.h"

#include <math.h>
#include <stdlib.h>

/* Shaping is given up after FAR_DRAFTS that were not near the target. */
enum { MAX_DRAFTS = 24, FAR_DRAFTS = 4 };

/* Below this step, most of what a trial picture shows is its rounding to whole samples. */
#define LEAST_SHAPED_STEP 3.0
/* With fewer bits, each coefficient that shaping moves makes the quality jump past its target. */
#define LEAST_SHAPED_BITS 2000.0
/* A draft with less excess is near enough to be shaped. */
#define NEAR_EXCESS 0.25
/* The bits that shaping adds to the census are cheaper than its others. */
#define SHAPED_BIT_COST 0.8
/* Over so small a change of the step, the error follows STEP_PER_ERROR_OCTAVE within 0.15 dB. */
#define LIKE_STEP_OCTAVES 0.08
/* The octaves of error that a first round of shaping takes off. The nth takes 1 / n^2 of that. */
#define FIRST_SHAPING_GAIN 0.085

typedef struct candidate {
    picture_draft draft;
    uint32_t step_code;
    uint64_t payload;
    double excess;
} candidate;

static bool measures_each_draft(const step_search *search)
{
    const codec_header *outline = search->input.outline;
    return !outline->reversible &&
           (search->plan->target == TARGET_PSNR || outline->format.has_alpha);
}

/* The picture of the last round of shaping then saves measuring the draft's own. Shaping aims at
 * the filtered picture, so a filter that lost there has to be tried again. */
static bool is_like_shaped(const step_search *search, const codec_header *header)
{
    return search->shaped.rounds > 0 && !search->shaped.is_best_unfiltered &&
           fabs(maths_log2(codec_step(header) / search->shaped.step)) < LIKE_STEP_OCTAVES;
}

bool search_knows_quality(const step_search *search, const codec_header *header)
{
    return measures_each_draft(search) || is_like_shaped(search, header);
}

static bool has_to_search(const codec_plan *plan)
{
    return plan->target == TARGET_PAYLOAD || plan->target == TARGET_PSNR;
}

/* Each packet holds its share of every codeword. A quarter of 34 packets may well be 9 of them. */
static codec_channel channel_in_packets(const codec_plan *plan)
{
    codec_channel channel = plan->channel;
    if (channel.kind == CHANNEL_ERASURE && plan->packet_bits != 0 &&
        plan->target == TARGET_PAYLOAD) {
        const double packets = fmax(round(plan->target_value / plan->packet_bits), 1);
        const double lost = fmin(round(packets * channel.value / CHANNEL_UNIT), packets - 1);
        channel.value = (int32_t)fmax(channel.value, CHANNEL_UNIT * lost / packets);
    }
    return channel;
}

static jscc_status protect_draft(const step_search *search, picture_draft *draft)
{
    jscc_status status = protect_layers(draft, search->plan->overhead, search->codec->error);
    const codec_header *header = &draft->header;
    for (uint32_t index = 0; status == JSCC_OK && index < header->layer_count; index++) {
        protect_lengthen(draft, index, search->shortfalls[header->layer_count - 1 - index]);
    }
    if (status == JSCC_OK && search->steps.revise != NULL) {
        status = search->steps.revise(search->codec, draft, search->plan->overhead);
    }
    if (status == JSCC_OK) {
        protect_header(draft);
    }
    return status;
}

/* Each draft takes a part of the time that is left, since their number is not known. */
static void start_stage(const step_search *search)
{
    codec_context_stage(search->codec, 0.6 * search->codec->stage_end + 0.4 * search->progress_end);
}

static jscc_status quantise(const step_search *search, uint32_t step_code, bool rebuilds,
                            picture_draft *draft)
{
    const codec_plan *plan = search->plan;
    const codec_header *outline = search->input.outline;
    jscc_status status = codec_header_copy(&draft->header, outline, search->codec->error);
    if (status == JSCC_OK) {
        draft->header.step_code = step_code;
        /* Format 1 keeps the margins that it was released with. */
        draft->packet_bits = plan->latest_version == 1 ? 0 : plan->packet_bits;
        draft->channel = channel_in_packets(plan);
        status = codec_profile_info_of(plan->profile)
                     ->analyse(&search->input, rebuilds || header_has_residual(outline), draft);
    }
    if (status == JSCC_OK && header_has_residual(outline)) {
        status = residual_draft(draft, search->input.coefficients);
    }
    return status;
}

static jscc_status weigh_payload(const step_search *search, uint64_t budget, candidate *made)
{
    const jscc_status status = protect_draft(search, &made->draft);
    if (status == JSCC_OK) {
        made->payload = protect_payload(&made->draft.header);
        const double octaves = maths_log2((double)made->payload / fmax((double)budget, 0.5));
        made->excess = made->payload > budget ? fmax(octaves, 1e-9) : fmin(octaves, 0);
    }
    return status;
}

static double error_excess(const step_search *search, double mean_squared_error)
{
    const double peak = (1U << search->picture->format.depth) - 1;
    return maths_log2(fmax(mean_squared_error, 1e-40) / (peak * peak)) +
           search->plan->target_value / MATHS_DB_PER_OCTAVE;
}

/* In octaves of error, for the last round. */
static double shaping_gain(const shaping_outcome *shaped)
{
    return FIRST_SHAPING_GAIN / (shaped->rounds * shaped->rounds);
}

static void infer_quality(const shaping_outcome *shaped, codec_header *header)
{
    const double octaves = maths_log2(codec_step(header) / shaped->step) / STEP_PER_ERROR_OCTAVE -
                           shaping_gain(shaped);
    quality_record(header, shaped->mean_squared_error * maths_exp2(octaves));
}

static jscc_status make_candidate(step_search *search, uint32_t step_code, uint64_t budget,
                                  candidate *result)
{
    const codec_plan *plan = search->plan;
    const bool measures = measures_each_draft(search);
    picture_draft *draft = &result->draft;
    *result = (candidate){.step_code = step_code};
    if (has_to_search(plan)) {
        start_stage(search);
    } else {
        codec_context_stage(search->codec, search->progress_end);
    }
    jscc_status status = quantise(search, step_code, measures, draft);
    double error = 0;
    if (status == JSCC_OK && measures) {
        status = quality_measure(search->codec, search->picture, draft, &error);
    } else if (status == JSCC_OK && is_like_shaped(search, &draft->header)) {
        infer_quality(&search->shaped, &draft->header);
    } else if (status == JSCC_OK && draft->header.reversible) {
        quality_record(&draft->header, 0);
    }
    free(draft->coefficients);
    draft->coefficients = NULL;
    /* Only a budget judges drafts by their codes, so no other pays for more than one draft's. */
    if (status == JSCC_OK && plan->target == TARGET_PAYLOAD) {
        status = weigh_payload(search, budget, result);
    }
    if (status != JSCC_OK) {
        draft_release(draft);
    } else if (plan->target == TARGET_PSNR) {
        result->excess = error_excess(search, error);
    }
    return status;
}

static jscc_status close_in(step_search *search, uint64_t budget, candidate *best)
{
    bracket range = bracket_whole(search);
    /* The end of the range that meets the target if anything does. */
    const int64_t safest = bracket_confine(&range, range.meets);
    bool has_best = false;
    for (int64_t guess = guess_first(search, budget); llabs(range.meets - range.misses) > 1;) {
        const bool is_late = ++range.drafts >= MAX_DRAFTS;
        candidate latest;
        const jscc_status status = make_candidate(
            search, bracket_confine(&range, is_late ? safest : guess), budget, &latest);
        if (status != JSCC_OK) {
            draft_release(&best->draft);
            return status;
        }
        if (latest.excess <= 0) {
            range.meets = latest.step_code;
        } else {
            range.misses = latest.step_code;
        }
        guess = guess_next(search, &range, latest.step_code, latest.excess);
        range.last_code = latest.step_code;
        range.last_excess = latest.excess;
        if (latest.excess <= 0 || !has_best) {
            draft_release(&best->draft);
            *best = latest;
            has_best = latest.excess <= 0;
        } else {
            draft_release(&latest.draft);
        }
        if (has_best && (best->excess >= 2 * range.aim || range.drafts + 1 >= MAX_DRAFTS)) {
            break;
        }
    }
    return JSCC_OK;
}

static bool is_worth_shaping(const step_search *search, uint32_t step_code)
{
    const double step = header_step_of(step_code);
    return step >= LEAST_SHAPED_STEP &&
           census_bits(search->input.census, step, 1) >= LEAST_SHAPED_BITS;
}

/* Gives the draft the excess that its step will have on the shaped input. */
static jscc_status shape_by(step_search *search, candidate *latest)
{
    const double step = header_step_of(latest->step_code);
    const double bits_before = census_bits(search->input.census, step, 1);
    shaping_outcome *shaped = &search->shaped;
    const jscc_status status =
        shape_input(&search->input, search->picture, &latest->draft, &shaped->mean_squared_error);
    if (status != JSCC_OK) {
        return status;
    }
    shaped->rounds++;
    shaped->step = step;
    shaped->is_best_unfiltered = latest->draft.header.is_best_unfiltered;
    if (search->plan->target == TARGET_PSNR) {
        latest->excess = error_excess(search, shaped->mean_squared_error) - shaping_gain(shaped);
    } else if (search->plan->target == TARGET_PAYLOAD) {
        const double growth = census_bits(search->input.census, step, 1) / bits_before;
        latest->excess += SHAPED_BIT_COST * maths_log2(growth);
    }
    return JSCC_OK;
}

/* Noise that was shaped for a much coarser step would stay in the picture. Only the first guess for
 * a budget can be so far off. */
static jscc_status shape_if_near(step_search *search, uint64_t budget, candidate *latest)
{
    jscc_status status = quantise(search, latest->step_code, true, &latest->draft);
    if (status == JSCC_OK && search->plan->target == TARGET_PAYLOAD) {
        status = weigh_payload(search, budget, latest);
    }
    if (status == JSCC_OK && fabs(latest->excess) < NEAR_EXCESS) {
        status = shape_by(search, latest);
    }
    draft_release(&latest->draft);
    return status;
}

jscc_status search_shape(step_search *search, uint64_t budget, uint32_t rounds)
{
    const bool searches = has_to_search(search->plan);
    bracket range = bracket_whole(search);
    range.drafts = 1; /* no secants, as each round changes the input */
    if (search->plan->target == TARGET_PSNR) {
        search->first_step_code = header_step_code(guess_step_for_excess(search, 0));
    }
    candidate latest = {.step_code = searches ? bracket_confine(&range, guess_first(search, budget))
                                              : step_code_given(search)};
    for (uint32_t drafts = 0; search->shaped.rounds < rounds && drafts < rounds + FAR_DRAFTS &&
                              is_worth_shaping(search, latest.step_code);
         drafts++) {
        start_stage(search);
        const jscc_status status = shape_if_near(search, budget, &latest);
        if (status != JSCC_OK) {
            return status;
        }
        if (searches) {
            latest.step_code = bracket_confine(
                &range, guess_next(search, &range, latest.step_code, latest.excess));
            search->first_step_code = latest.step_code;
        }
    }
    return JSCC_OK;
}

jscc_status search_draft(step_search *search, uint64_t budget, picture_draft *draft)
{
    const codec_plan *plan = search->plan;
    candidate best = {0};
    const jscc_status status = has_to_search(plan)
                                   ? close_in(search, budget, &best)
                                   : make_candidate(search, step_code_given(search), budget, &best);
    *draft = best.draft;
    if (status != JSCC_OK) {
        return status;
    }
    if (plan->target != TARGET_PAYLOAD && best.excess <= 0) {
        return protect_draft(search, draft);
    }
    if (best.excess <= 0) {
        return JSCC_OK;
    }
    search->smallest_payload = best.payload;
    return plan->target == TARGET_PAYLOAD
               ? JSCC_FAIL(search->codec->error, JSCC_ERROR_BUDGET,
                           "the budget is too small for any picture")
               : JSCC_FAIL(search->codec->error, JSCC_ERROR_ARGUMENT,
                           "no step reaches %.4g dB on this picture; lossless coding does",
                           plan->target_value);
}
