#include "codec/encode/search.h"

#include "codec/base/maths.h"
#include "codec/encode/protect.h"
#include "codec/encode/quality.h"
#include "codec/header/internal.h"
#include "codec/model/analyse.h"
#include "codec/model/census.h"

#include <math.h>
#include <stdlib.h>

enum { MAX_DRAFTS = 24, SECANT_DRAFTS = 8 };

/* At this step every 9/7 picture comes back exactly, so no budget asks for a finer one. */
#define EXACT_STEP 0.125
/* Quality 75 is this step for a contrast of 255; it doubles every QUALITY_PER_OCTAVE points below,
 * and falls faster above, to a fraction of a sample value. */
#define STEP_AT_75 14.0
#define QUALITY_PER_OCTAVE 20.0
#define STEP_AT_100 0.75
/* How far a draft may fall short of a budget, in octaves; the rest goes into its margins. */
#define PAYLOAD_TOLERANCE 0.012
#define PSNR_TOLERANCE 0.05

typedef struct candidate {
    picture_draft draft;
    uint32_t step_code;
    uint64_t payload;
    /* How far it lies on the wrong side of the target, in octaves of payload or of error. */
    double excess;
} candidate;

static uint32_t finest_step_code(const step_search *search, double step)
{
    /* Floats hold no more planes than this exactly. */
    return header_step_code(fmax(step, search->input.census->peak / 0x1p23));
}

static codec_status make_candidate(step_search *search, uint32_t step_code, uint64_t budget,
                                   candidate *result)
{
    const codec_plan *plan = search->plan;
    const codec_header *outline = search->input.outline;
    const bool rebuilds =
        !outline->reversible && (plan->target == TARGET_PSNR || outline->format.has_alpha);
    const bool is_only_draft = plan->target != TARGET_PSNR && plan->target != TARGET_PAYLOAD;
    picture_draft *draft = &result->draft;
    *result = (candidate){.step_code = step_code};
    workshop_stage(search->shop, is_only_draft
                                     ? search->progress_end
                                     : 0.6 * search->shop->stage_end + 0.4 * search->progress_end);
    codec_status status = codec_header_copy(&draft->header, outline, search->shop->error);
    if (status == CODEC_OK) {
        draft->header.step_code = step_code;
        status = (plan->profile == PROFILE_DEFAULT ? trained_analyse : stripe_analyse)(
            &search->input, rebuilds, draft);
        draft->header.block_log2 = plan->profile == PROFILE_DEFAULT ? outline->block_log2 : 0;
    }
    double error = 0;
    if (status == CODEC_OK && rebuilds) {
        status = quality_measure(search->shop, search->picture, draft, &error);
    } else if (status == CODEC_OK && outline->reversible) {
        quality_record(&draft->header, 0);
    }
    if (status == CODEC_OK) {
        status = protect_draft(draft, plan->overhead, &result->payload, search->shop->error);
    }
    if (status != CODEC_OK) {
        draft_release(draft);
    } else if (plan->target == TARGET_PSNR) {
        const double peak = (1U << outline->format.depth) - 1;
        result->excess = maths_log2(fmax(error, 1e-40) / (peak * peak)) +
                         plan->target_value / MATHS_DB_PER_OCTAVE;
    } else if (plan->target == TARGET_PAYLOAD) {
        result->excess = maths_log2((double)result->payload / fmax((double)budget, 0.5));
        result->excess =
            result->payload > budget ? fmax(result->excess, 1e-9) : fmin(result->excess, 0);
    }
    return status;
}

static int64_t first_guess(const step_search *search, uint64_t budget)
{
    const codec_plan *plan = search->plan;
    if (plan->target == TARGET_PAYLOAD) {
        const double capacity = 0.75 * codec_channel_capacity(plan->channel) +
                                0.25 * codec_channel_capacity(plan->worst);
        return census_step_code(search->input.census, (double)budget * capacity / 1.17);
    }
    const double peak = (1U << search->picture->format.depth) - 1;
    return header_step_code(5 * peak * maths_exp2(-plan->target_value / (2 * MATHS_DB_PER_OCTAVE)));
}

/* The state of a search for the step code at which the excess is just below zero. */
typedef struct bracket {
    /* The codes nearest to that on either side; at first, one past each end of the range. */
    int64_t meets, misses;
    double aim; /* the middle of the excesses that will do */
    uint32_t last_code;
    double last_excess;
    uint32_t drafts;
} bracket;

static int64_t next_guess(const step_search *search, const bracket *range, const candidate *latest)
{
    const double off = range->aim - latest->excess;
    const double step = header_step_of(latest->step_code);
    const double moved = maths_log2(step / header_step_of(range->last_code));
    const double slope = range->drafts > 1 ? (latest->excess - range->last_excess) / moved : 0;
    const bool rises = search->plan->target == TARGET_PSNR;
    if (range->drafts > SECANT_DRAFTS || fabs(latest->excess) > 40) {
        return (range->meets + range->misses) / 2;
    }
    if (rises ? slope > 0.2 : slope < -0.05) {
        return header_step_code(step * maths_exp2(off / slope));
    }
    if (rises || range->drafts > 1) {
        return header_step_code(step * maths_exp2((rises ? 0.7 : -range->drafts * 2.0) * off));
    }
    return census_step_code(search->input.census, (census_bits(search->input.census, step, 1) + 1) *
                                                      maths_exp2(1.05 * off));
}

/* Keeps a guess strictly between the codes already tried. */
static uint32_t inside(const bracket *range, int64_t guess)
{
    const int64_t low = range->meets < range->misses ? range->meets : range->misses;
    const int64_t high = range->meets + range->misses - low;
    return (uint32_t)maths_clamp(guess, low + 1, high - 1);
}

static codec_status close_in(step_search *search, uint64_t budget, candidate *best)
{
    const bool is_psnr = search->plan->target == TARGET_PSNR;
    const int64_t finest = finest_step_code(search, EXACT_STEP);
    const int64_t coarsest =
        header_step_code(fmax(2.5 * search->input.census->peak, header_step_of((uint32_t)finest)));
    const double tolerance = is_psnr ? PSNR_TOLERANCE / MATHS_DB_PER_OCTAVE : PAYLOAD_TOLERANCE;
    bracket range = {is_psnr ? finest - 1 : coarsest + 1,
                     is_psnr ? coarsest + 1 : finest - 1,
                     -tolerance / 2,
                     0,
                     0,
                     0};
    /* The end of the range that meets the target if anything does. */
    const int64_t safest = is_psnr ? finest : coarsest;
    bool has_best = false;
    for (int64_t guess = first_guess(search, budget); llabs(range.meets - range.misses) > 1;) {
        const bool is_late = ++range.drafts >= MAX_DRAFTS;
        candidate latest;
        const codec_status status =
            make_candidate(search, inside(&range, is_late ? safest : guess), budget, &latest);
        if (status != CODEC_OK) {
            draft_release(&best->draft);
            return status;
        }
        *(latest.excess <= 0 ? &range.meets : &range.misses) = latest.step_code;
        guess = next_guess(search, &range, &latest);
        range.last_code = latest.step_code;
        range.last_excess = latest.excess;
        if (latest.excess <= 0 || !has_best) {
            draft_release(&best->draft);
            *best = latest;
            has_best = latest.excess <= 0;
        } else {
            draft_release(&latest.draft);
        }
        if (has_best && (best->excess >= -tolerance || range.drafts + 1 >= MAX_DRAFTS)) {
            break;
        }
    }
    return CODEC_OK;
}

static double step_for_quality(const step_search *search)
{
    const double below = 75 - search->plan->target_value;
    const double top_octaves = maths_log2(STEP_AT_75 / STEP_AT_100) - 25 / QUALITY_PER_OCTAVE;
    const double above = below < 0 ? -below / 25 : 0;
    return search->contrast / 255 * STEP_AT_75 *
           maths_exp2(below / QUALITY_PER_OCTAVE - top_octaves * above * above * above);
}

codec_status search_draft(step_search *search, uint64_t budget, picture_draft *draft)
{
    const codec_plan *plan = search->plan;
    candidate best = {0};
    codec_status status;
    if (plan->target == TARGET_PAYLOAD || plan->target == TARGET_PSNR) {
        status = close_in(search, budget, &best);
    } else {
        const double step =
            plan->target == TARGET_STEP ? plan->target_value : step_for_quality(search);
        status = make_candidate(search,
                                plan->target == TARGET_LOSSLESS ? STEP_CODE_OF_ONE
                                                                : finest_step_code(search, step),
                                budget, &best);
    }
    *draft = best.draft;
    if (status != CODEC_OK || best.excess <= 0) {
        /* A picture that is exact at the finest step keeps the bits that it does not need. */
        const bool spends = status == CODEC_OK && plan->target == TARGET_PAYLOAD &&
                            plan->overhead == 0 &&
                            best.step_code > finest_step_code(search, EXACT_STEP);
        return spends ? protect_spend(&draft->header, budget, search->shop->error) : status;
    }
    search->smallest_payload = best.payload;
    return plan->target == TARGET_PAYLOAD
               ? CODEC_FAIL(search->shop->error, CODEC_BUDGET_TOO_SMALL,
                            "the budget is too small for any picture")
               : CODEC_FAIL(search->shop->error, CODEC_BAD_ARGUMENT,
                            "no step reaches %.4g dB on this picture; lossless coding does",
                            plan->target_value);
}
