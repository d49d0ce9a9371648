#include "codec/planning/simulate.h"

#include "codec/base/maths.h"
#include "codec/base/memory.h"
#include "codec/base/random.h"
#include "codec/code/hosted.h"
#include "codec/decode/calibration.h"
#include "codec/model/margin.h"
#include "codec/profiles/profiles.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The sum of this many uniform numbers has a variance of 1, and is nearly normal. */
enum { NORMAL_TERMS = 12 };

static double draw_normal(uint64_t *random)
{
    double sum = -NORMAL_TERMS / 2.0;
    for (int term = 0; term < NORMAL_TERMS; term++) {
        sum += (double)(random_next(random) >> 32) * 0x1p-32;
    }
    return sum;
}

static int16_t ratio_of(double bits)
{
    return (int16_t)fmin(fmax(LLR_UNIT * bits, -FLAWLESS_LLR), FLAWLESS_LLR);
}

/* The ratios that zeros have after the channel. */
static void draw_noise(codec_channel channel, bool is_typical, uint64_t random, int16_t *llrs,
                       uint32_t count)
{
    const double value = (double)channel.value / CHANNEL_UNIT;
    if (channel.kind == CHANNEL_AWGN) {
        const double mean = 4 * maths_exp2(value / MATHS_DB_PER_OCTAVE); /* in nats */
        for (uint32_t i = 0; i < count; i++) {
            llrs[i] = ratio_of((mean + sqrt(2 * mean) * draw_normal(&random)) / MATHS_LN2);
        }
        return;
    }
    const bool flips = channel.kind == CHANNEL_BSC && value > 0;
    const int32_t unharmed = flips ? ratio_of(maths_log2((1 - value) / value)) : FLAWLESS_LLR;
    const int32_t struck = flips ? -unharmed : 0;
    uint32_t to_strike = (uint32_t)(value * count);
    for (uint32_t i = 0; i < count; i++) {
        const bool is_struck = is_typical
                                   ? random_below(&random, count - i) < to_strike
                                   : channel.value > 0 && random_below(&random, CHANNEL_UNIT) <
                                                              (uint32_t)channel.value;
        to_strike -= is_struck;
        llrs[i] = (int16_t)(is_struck ? struck : unharmed);
    }
}

void simulate_success(const picture_draft *draft, codeword_task *task)
{
    const codec_bits *source = &draft->sources[task->index];
    memcpy(task->solution.source, source->bytes, bits_bytes(source->count));
    task->solution.checks_out = true;
}

bool simulate_codeword(const codec_context *codec, const picture_draft *draft, simulation link,
                       codeword_task *task)
{
    const codec_bits *source = &draft->sources[task->index];
    const code_graph graph = codeword_graph(&draft->header, &link.codeword);
    uint8_t *bits = codec_alloc(bits_bytes(link.heard), 1);
    int16_t *llrs = codec_resize(NULL, link.heard, sizeof *llrs);
    bool has_memory =
        bits != NULL && llrs != NULL &&
        (link.heard == 0 || code_generate(&graph, source->bytes, 0, link.heard, bits));
    if (has_memory) {
        const uint64_t random = random_mix((uint64_t)link.turn << 32 | task->index);
        draw_noise(link.channel, link.is_typical, random, llrs, link.heard);
        for (uint32_t i = 0; i < link.heard; i++) {
            llrs[i] = (int16_t)(llrs[i] * (1 - 2 * (int32_t)bits_get(bits, i)));
        }
        code_problem problem = task->problem;
        problem.graph = &graph;
        problem.channel = llrs;
        problem.channel_count = link.heard;
        problem.max_iterations = PROPAGATE_MAX_ITERATIONS;
        has_memory = code_propagate(codec->kernels, &problem, &task->solution);
        task->solution.checks_out &=
            memcmp(task->solution.source, source->bytes, bits_bytes(source->count)) == 0;
    }
    free(bits);
    free(llrs);
    return has_memory;
}

jscc_status simulate_draft(const codec_context *codec, picture_draft *draft, multistage_plan plan,
                           bool rebuilds)
{
    const model_functions *functions = codec_profile_info_of(draft->header.profile)->model;
    plan.codec = codec;
    plan.model = functions->open(codec, &draft->header, rebuilds);
    plan.layer_count = draft->header.layer_count;
    bool layer_ok[CODEC_MAX_LAYERS];
    const jscc_status status =
        plan.model != NULL ? multistage_run(&plan, layer_ok) : JSCC_ERROR_MEMORY;
    if (status == JSCC_OK && rebuilds) {
        draft->coefficients = functions->take_coefficients(plan.model);
    }
    functions->close(plan.model);
    return status;
}

enum {
    MAX_ATTEMPTS = 48,
    GROWTH_PART = 50,
    /* Short codewords vary most, and are cheap. So they meet more noises, within these many bits.
     */
    MOST_NOISES = 8,
    AFFORDABLE_BITS = 150000,
    EASY_ITERATIONS = 8
};

/* In noise, a codeword has to decode without this many standard deviations of what it carries.
 * Where that fails, the table is wrong about its source, and the trial has to give the whole
 * margin. */
#define FIRST_SPARE 1.5
#define LATER_SPARE 3.0

typedef struct trial {
    const codec_context *codec;
    picture_draft *draft;
    codec_channel channel;
    const codec_layer *failed; /* the first with a codeword that was meant to decode */
} trial;

static bool is_noisy(const trial *state)
{
    return margin_link(state->channel).capacity < CHANNEL_UNIT;
}

static bool attempt(const trial *state, codeword_task *task, uint32_t failures)
{
    const codec_codeword *codeword = &state->draft->header.codewords[task->index];
    const link_figures figures = margin_link(state->channel);
    const double dispersion = (double)(MARGIN_OWN_DISPERSION + figures.dispersion) / MILLE;
    const double deviation =
        sqrt(codeword->channel_bits * dispersion * CHANNEL_UNIT / figures.capacity);
    const double spare =
        !is_noisy(state) ? 0 : deviation * (failures > 0 ? LATER_SPARE : FIRST_SPARE);
    const uint32_t heard = (uint32_t)fmax(codeword->channel_bits - spare, 0) / LANES * LANES;
    const uint32_t noises =
        is_noisy(state) ? maths_min(AFFORDABLE_BITS / codeword->channel_bits + 1, MOST_NOISES) : 1;
    simulation link = {*codeword, state->channel, heard, failures * MOST_NOISES, is_noisy(state)};
    for (uint32_t done = 0; done < noises; done++, link.turn++) {
        if (!simulate_codeword(state->codec, state->draft, link, task)) {
            return false;
        }
        /* A quick decode shows that it has much to spare. */
        if (!task->solution.checks_out || task->solution.iterations <= EASY_ITERATIONS) {
            break;
        }
    }
    return true;
}

static bool is_meant_short(const picture_draft *draft, uint32_t index)
{
    return index >= draft->codewords_before_cut &&
           index - draft->codewords_before_cut < draft->short_count;
}

static bool solve(void *context, codeword_task *task)
{
    const trial *state = context;
    codec_codeword *codeword = &state->draft->header.codewords[task->index];
    for (uint32_t failures = 1; attempt(state, task, failures - 1); failures++) {
        if (task->solution.checks_out || is_meant_short(state->draft, task->index) ||
            failures == MAX_ATTEMPTS) {
            return true;
        }
        codeword->code.seed = (uint8_t)((codeword->code.seed + 1) % CODE_SEEDS);
        /* Ever larger growth, so that even a badly judged length is soon put right. */
        const uint32_t parts = failures / 3 + is_noisy(state);
        const uint32_t growth = (codeword->channel_bits / LANES / GROWTH_PART + 1) * parts;
        codeword->channel_bits =
            maths_min(codeword->channel_bits + growth * LANES, CODEC_MAX_CHANNEL_BITS);
    }
    return false;
}

static bool review(void *context, codeword_task *task)
{
    trial *state = context;
    if (state->failed == NULL && !task->solution.checks_out &&
        !is_meant_short(state->draft, task->index)) {
        state->failed = task->layer;
    }
    return true;
}

jscc_status trial_decode(const codec_context *codec, picture_draft *draft, codec_channel channel,
                         bool rebuilds)
{
    trial state = {.codec = codec, .draft = draft, .channel = channel};
    const multistage_plan plan = {.context = &state, .solve = solve, .review = review};
    const jscc_status status = simulate_draft(codec, draft, plan, rebuilds);
    if (status == JSCC_OK && state.failed != NULL) {
        return JSCC_FAIL(
            codec->error, JSCC_ERROR_DAMAGED, "the trial decode failed in the %s of plane %u",
            state.failed->kind == LAYER_SIGN ? "signs" : "magnitudes", state.failed->plane);
    }
    return status;
}
