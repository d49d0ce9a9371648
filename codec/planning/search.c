#include "codec/planning/search.h"

#include "codec/base/maths.h"
#include "codec/model/census.h"
#include "codec/planning/protect.h"
#include "codec/planning/quality.h"
#include "codec/planning/shape.h"
#include "codec/profiles/profiles.h"
#include "codec/residual/classes.h"

#include <math.h>
#include <stdlib.h>

/* Shaping is given up after FAR_DRAFTS that were not near the target. */
enum { MAX_DRAFTS = 24, SECANT_DRAFTS = 8, FAR_DRAFTS = 4 };

/* At this step every 9/7 picture comes back exactly, so no budget asks for a finer one. */
#define EXACT_STEP 0.125
/* Quality 75 is this step for a contrast of 255; it doubles every QUALITY_PER_OCTAVE points below,
 * and falls faster above, to a fraction of a sample value. */
#define STEP_AT_75 14.0
#define QUALITY_PER_OCTAVE 20.0
#define STEP_AT_100 0.75
#define PSNR_TOLERANCE 0.05
/* For a first guess: the step over the root of the squared error, zeros included. */
#define STEP_PER_ERROR 5
/* An excess past this many octaves means an exact or an empty picture, which has no slope. */
#define WILD_EXCESS 40
/* In octaves of excess for an octave of the step. Flatter secants are noise. */
#define LEAST_ERROR_SLOPE 0.2
#define LEAST_PAYLOAD_SLOPE 0.05
/* Without a secant: octaves of the step for one of error. */
#define STEP_PER_ERROR_OCTAVE 0.7
/* At this step over the largest coefficient, all round to zero. */
#define BLANK_STEP 2.5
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

/* How a payload follows from the bits that the census counts. Only guesses rest on this. */
typedef struct payload_habits {
    /* The ratio of the two is overhead + margins / sqrt(bits). */
    double overhead, margins;
    double worst_weight; /* the share of the worst channel in the mean protection */
    double census_slope; /* octaves of the census for one of payload */
    /* How far a draft may fall short of a budget, in octaves; the rest goes into its margins. */
    double tolerance;
} payload_habits;

static const payload_habits *habits_of(const step_search *search)
{
    static const payload_habits separate_signs = {1.17, 0, 0.25, 1.05, 0.012};
    static const payload_habits joint_layers = {0.92, 36, 0.47, 1.15, 0.006};
    return header_joins_signs(search->input.outline) ? &joint_layers : &separate_signs;
}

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

static bool measures_each_draft(const step_search *search)
{
    const codec_header *outline = search->input.outline;
    return !outline->reversible &&
           (search->plan->target == TARGET_PSNR || outline->format.has_alpha);
}

/* The picture of the last round of shaping then saves measuring the draft's own. */
static bool is_like_shaped(const step_search *search, const codec_header *header)
{
    return search->shaped.rounds > 0 &&
           fabs(maths_log2(codec_step(header) / search->shaped.step)) < LIKE_STEP_OCTAVES;
}

bool search_knows_quality(const step_search *search, const codec_header *header)
{
    return measures_each_draft(search) || is_like_shaped(search, header);
}

bool search_is_finest(const step_search *search, const codec_header *header)
{
    return header->step_code <= finest_step_code(search, EXACT_STEP);
}

static uint32_t step_code_after(const step_search *search, uint32_t step_code, double octaves)
{
    const coefficient_census *census = search->input.census;
    return census_step_code(census, (census_bits(census, header_step_of(step_code), 1) + 1) *
                                        maths_exp2(habits_of(search)->census_slope * octaves));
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

static void infer_quality(const shaping_outcome *shaped, codec_header *header)
{
    const double octaves = maths_log2(codec_step(header) / shaped->step) / STEP_PER_ERROR_OCTAVE -
                           FIRST_SHAPING_GAIN / (shaped->rounds * shaped->rounds);
    header->is_best_unfiltered = shaped->is_best_unfiltered;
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

static int64_t first_guess(const step_search *search, uint64_t budget)
{
    const codec_plan *plan = search->plan;
    if (search->first_step_code != 0) {
        return search->first_step_code;
    }
    if (plan->target == TARGET_PAYLOAD) {
        const payload_habits *habits = habits_of(search);
        const double capacity = (1 - habits->worst_weight) * codec_channel_capacity(plan->channel) +
                                habits->worst_weight * codec_channel_capacity(plan->worst);
        const double bits = (double)budget * capacity;
        const double overhead = habits->overhead + habits->margins / sqrt(bits + 1);
        return census_step_code(search->input.census, bits / overhead);
    }
    const double peak = (1U << search->picture->format.depth) - 1;
    return header_step_code(STEP_PER_ERROR * peak *
                            maths_exp2(-plan->target_value / (2 * MATHS_DB_PER_OCTAVE)));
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
    if (range->drafts > SECANT_DRAFTS || fabs(latest->excess) > WILD_EXCESS) {
        return (range->meets + range->misses) / 2;
    }
    if (rises ? slope > LEAST_ERROR_SLOPE : slope < -LEAST_PAYLOAD_SLOPE) {
        return header_step_code(step * maths_exp2(off / slope));
    }
    if (rises || range->drafts > 1) {
        return header_step_code(
            step * maths_exp2((rises ? STEP_PER_ERROR_OCTAVE : -range->drafts * 2.0) * off));
    }
    return step_code_after(search, latest->step_code, off);
}

/* Keeps a guess strictly between the codes already tried. */
static uint32_t inside(const bracket *range, int64_t guess)
{
    const int64_t low = range->meets < range->misses ? range->meets : range->misses;
    const int64_t high = range->meets + range->misses - low;
    return (uint32_t)maths_clamp(guess, low + 1, high - 1);
}

static bracket whole_range(const step_search *search)
{
    const bool is_psnr = search->plan->target == TARGET_PSNR;
    const int64_t finest = finest_step_code(search, EXACT_STEP);
    const int64_t coarsest = header_step_code(
        fmax(BLANK_STEP * search->input.census->peak, header_step_of((uint32_t)finest)));
    const double tolerance =
        is_psnr ? PSNR_TOLERANCE / MATHS_DB_PER_OCTAVE : habits_of(search)->tolerance;
    return (bracket){.meets = is_psnr ? finest - 1 : coarsest + 1,
                     .misses = is_psnr ? coarsest + 1 : finest - 1,
                     .aim = -tolerance / 2};
}

static jscc_status close_in(step_search *search, uint64_t budget, candidate *best)
{
    bracket range = whole_range(search);
    /* The end of the range that meets the target if anything does. */
    const int64_t safest = inside(&range, range.meets);
    bool has_best = false;
    for (int64_t guess = first_guess(search, budget); llabs(range.meets - range.misses) > 1;) {
        const bool is_late = ++range.drafts >= MAX_DRAFTS;
        candidate latest;
        const jscc_status status =
            make_candidate(search, inside(&range, is_late ? safest : guess), budget, &latest);
        if (status != JSCC_OK) {
            draft_release(&best->draft);
            return status;
        }
        if (latest.excess <= 0) {
            range.meets = latest.step_code;
        } else {
            range.misses = latest.step_code;
        }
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
        if (has_best && (best->excess >= 2 * range.aim || range.drafts + 1 >= MAX_DRAFTS)) {
            break;
        }
    }
    return JSCC_OK;
}

static double step_for_quality(const step_search *search)
{
    const double below = 75 - search->plan->target_value;
    const double top_octaves = maths_log2(STEP_AT_75 / STEP_AT_100) - 25 / QUALITY_PER_OCTAVE;
    const double above = below < 0 ? -below / 25 : 0;
    return search->contrast / 255 * STEP_AT_75 *
           maths_exp2(below / QUALITY_PER_OCTAVE - top_octaves * above * above * above);
}

static uint32_t given_step_code(const step_search *search)
{
    const codec_plan *plan = search->plan;
    if (plan->target == TARGET_LOSSLESS) {
        return STEP_CODE_OF_ONE;
    }
    return finest_step_code(search, plan->target == TARGET_STEP ? plan->target_value
                                                                : step_for_quality(search));
}

static bool is_worth_shaping(const step_search *search, uint32_t step_code)
{
    const double step = header_step_of(step_code);
    return step >= LEAST_SHAPED_STEP &&
           census_bits(search->input.census, step, 1) >= LEAST_SHAPED_BITS;
}

/* A round of shaping if the draft is near the target, since noise that was shaped for a much
 * coarser step would stay in the picture. `latest` comes with the excess of the draft before it,
 * which has to serve where only the picture would tell this one's. */
static jscc_status shape_if_near(step_search *search, uint64_t budget, candidate *latest)
{
    picture_draft *draft = &latest->draft;
    jscc_status status = quantise(search, latest->step_code, true, draft);
    if (status == JSCC_OK && search->plan->target == TARGET_PAYLOAD) {
        status = weigh_payload(search, budget, latest);
    }
    double error = 0;
    if (status == JSCC_OK && fabs(latest->excess) < NEAR_EXCESS) {
        const double step = header_step_of(latest->step_code);
        const double bits_before = census_bits(search->input.census, step, 1);
        status = shape_input(&search->input, search->picture, draft, &error);
        search->shaped = (shaping_outcome){search->shaped.rounds + 1, step, error,
                                           draft->header.is_best_unfiltered};
        if (status == JSCC_OK && search->plan->target == TARGET_PAYLOAD) {
            const double growth = census_bits(search->input.census, step, 1) / bits_before;
            latest->excess += SHAPED_BIT_COST * maths_log2(growth);
        }
    } else if (status == JSCC_OK && search->plan->target == TARGET_PSNR) {
        status = quality_measure(search->codec, search->picture, draft, &error);
    }
    if (search->plan->target == TARGET_PSNR) {
        latest->excess = error_excess(search, error);
    }
    draft_release(draft);
    return status;
}

jscc_status search_shape(step_search *search, uint64_t budget, uint32_t rounds)
{
    const bool searches = has_to_search(search->plan);
    bracket range = whole_range(search);
    range.drafts = 1;
    candidate latest = {.step_code = searches ? inside(&range, first_guess(search, budget))
                                              : given_step_code(search),
                        .excess = searches ? INFINITY : 0};
    for (uint32_t drafts = 0; search->shaped.rounds < rounds && drafts < rounds + FAR_DRAFTS &&
                              is_worth_shaping(search, latest.step_code);
         drafts++) {
        start_stage(search);
        const jscc_status status = shape_if_near(search, budget, &latest);
        if (status != JSCC_OK) {
            return status;
        }
        if (searches) {
            latest.step_code = inside(&range, next_guess(search, &range, &latest));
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
                                   : make_candidate(search, given_step_code(search), budget, &best);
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
