#include "codec/planning/guess.h"

#include "codec/base/maths.h"
#include "codec/model/census.h"

#include <math.h>

/* After these, a search only halves its bracket. */
enum { SECANT_DRAFTS = 8 };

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
/* Shaping needs a nearer one: the water level of this share of the error, times this. */
#define LEVELLED_SHARE 0.69
#define STEP_PER_LEVEL 3.33
/* An excess past this many octaves means an exact or an empty picture, which has no slope. */
#define WILD_EXCESS 40
/* In octaves of excess for an octave of the step. Flatter secants are noise. */
#define LEAST_ERROR_SLOPE 0.2
#define LEAST_PAYLOAD_SLOPE 0.05
/* At this step over the largest coefficient, all round to zero. */
#define BLANK_STEP 2.5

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

static uint32_t finest_step_code(const step_search *search, double step)
{
    /* Floats hold no more planes than this exactly. */
    return header_step_code(fmax(step, search->input.census->peak / 0x1p23));
}

bool step_is_finest(const step_search *search, const codec_header *header)
{
    return header->step_code <= finest_step_code(search, EXACT_STEP);
}

static uint32_t step_code_after(const step_search *search, uint32_t step_code, double octaves)
{
    const coefficient_census *census = search->input.census;
    return census_step_code(census, (census_bits(census, header_step_of(step_code), 1) + 1) *
                                        maths_exp2(habits_of(search)->census_slope * octaves));
}

double guess_step_for_excess(const step_search *search, double excess)
{
    const double peak = (1U << search->picture->format.depth) - 1;
    const double error =
        peak * peak * maths_exp2(excess - search->plan->target_value / MATHS_DB_PER_OCTAVE);
    return STEP_PER_LEVEL * census_water_level(search->input.census, LEVELLED_SHARE * error);
}

int64_t guess_first(const step_search *search, uint64_t budget)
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

int64_t guess_next(const step_search *search, const bracket *range, uint32_t step_code,
                   double excess)
{
    const double off = range->aim - excess;
    const double step = header_step_of(step_code);
    const double moved = maths_log2(step / header_step_of(range->last_code));
    const double slope = range->drafts > 1 ? (excess - range->last_excess) / moved : 0;
    const bool rises = search->plan->target == TARGET_PSNR;
    if (range->drafts > SECANT_DRAFTS || fabs(excess) > WILD_EXCESS) {
        return (range->meets + range->misses) / 2;
    }
    if (rises ? slope > LEAST_ERROR_SLOPE : slope < -LEAST_PAYLOAD_SLOPE) {
        return header_step_code(step * maths_exp2(off / slope));
    }
    if (rises && search->shaped.rounds > 0) {
        return header_step_code(step * guess_step_for_excess(search, range->aim) /
                                guess_step_for_excess(search, excess));
    }
    if (rises || range->drafts > 1) {
        return header_step_code(
            step * maths_exp2((rises ? STEP_PER_ERROR_OCTAVE : -range->drafts * 2.0) * off));
    }
    return step_code_after(search, step_code, off);
}

uint32_t bracket_confine(const bracket *range, int64_t guess)
{
    const int64_t low = range->meets < range->misses ? range->meets : range->misses;
    const int64_t high = range->meets + range->misses - low;
    return (uint32_t)maths_clamp(guess, low + 1, high - 1);
}

bracket bracket_whole(const step_search *search)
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

static double step_for_quality(const step_search *search)
{
    const double below = 75 - search->plan->target_value;
    const double top_octaves = maths_log2(STEP_AT_75 / STEP_AT_100) - 25 / QUALITY_PER_OCTAVE;
    const double above = below < 0 ? -below / 25 : 0;
    return search->contrast / 255 * STEP_AT_75 *
           maths_exp2(below / QUALITY_PER_OCTAVE - top_octaves * above * above * above);
}

uint32_t step_code_given(const step_search *search)
{
    const codec_plan *plan = search->plan;
    if (plan->target == TARGET_LOSSLESS) {
        return STEP_CODE_OF_ONE;
    }
    return finest_step_code(search, plan->target == TARGET_STEP ? plan->target_value
                                                                : step_for_quality(search));
}
