#include "codec/planning/simulate.h"

#include "codec/base/maths.h"
#include "codec/base/memory.h"
#include "codec/base/random.h"
#include "codec/code/hosted.h"
#include "codec/decode/calibration.h"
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
static void draw_noise(codec_channel channel, uint64_t random, int16_t *llrs, uint32_t count)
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
    for (uint32_t i = 0; i < count; i++) {
        const bool is_struck =
            channel.value > 0 && random_below(&random, CHANNEL_UNIT) < (uint32_t)channel.value;
        llrs[i] = (int16_t)(is_struck ? struck : unharmed);
    }
}

/* A packet holds a run of the codeword. */
static void draw_packets(const simulation *link, uint64_t random, int16_t *llrs)
{
    uint32_t to_lose = link->lost_packets;
    for (uint32_t packet = 0, at = 0; packet < link->packets; packet++) {
        const bool is_lost = random_below(&random, link->packets - packet) < to_lose;
        to_lose -= is_lost;
        for (const uint64_t end = (uint64_t)link->heard * (packet + 1) / link->packets; at < end;
             at++) {
            llrs[at] = is_lost ? 0 : FLAWLESS_LLR;
        }
    }
}

/* Most channels have only two ratios, so the last two are remembered. */
static double information_in(const int16_t *llrs, uint32_t count)
{
    int16_t ratios[2] = {0, 0};
    double worth[2] = {0, 0};
    double sum = 0;
    for (uint32_t i = 0; i < count; i++) {
        const bool is_right = llrs[i] > 0;
        if (llrs[i] != ratios[is_right]) {
            ratios[is_right] = llrs[i];
            worth[is_right] = 1 - maths_log2(1 + maths_exp2(-(double)llrs[i] / LLR_UNIT));
        }
        sum += worth[is_right];
    }
    return sum;
}

/* Erases all but this share of the bits, at random. */
static void thin_out(int16_t *llrs, uint32_t count, double share, uint64_t random)
{
    uint32_t to_erase = (uint32_t)(count * (1 - share));
    for (uint32_t i = 0; to_erase > 0; i++) {
        if (random_below(&random, count - i) < to_erase) {
            llrs[i] = 0;
            to_erase--;
        }
    }
}

void simulate_success(const picture_draft *draft, codeword_task *task)
{
    const codec_bits *source = &draft->sources[task->index];
    memcpy(task->solution.source, source->bytes, bits_bytes(source->count));
    task->solution.checks_out = true;
}

bool simulate_codeword(const codec_context *codec, const picture_draft *draft, simulation link,
                       codeword_task *task, double *information)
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
        if (link.packets > 0) {
            draw_packets(&link, random, llrs);
        } else {
            draw_noise(link.channel, random, llrs, link.heard);
        }
        const double passed =
            information != NULL || link.most_information > 0 ? information_in(llrs, link.heard) : 0;
        if (information != NULL) {
            *information = passed;
        }
        if (link.most_information > 0 && passed > link.most_information) {
            thin_out(llrs, link.heard, link.most_information / passed, ~random);
        }
        for (uint32_t i = 0; i < link.heard; i++) {
            llrs[i] = (int16_t)(llrs[i] * (1 - 2 * (int32_t)bits_get(bits, i)));
        }
        code_problem problem = task->problem;
        problem.graph = &graph;
        problem.channel = llrs;
        problem.channel_count = link.heard;
        problem.max_iterations =
            link.most_iterations > 0 ? link.most_iterations : PROPAGATE_MAX_ITERATIONS;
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

enum { MAX_ATTEMPTS = 48, GROWTH_PART = 50 };

typedef struct trial {
    const codec_context *codec;
    picture_draft *draft;
    const codec_layer *failed; /* the first with a codeword that was meant to decode */
} trial;

static bool attempt(const trial *state, codeword_task *task)
{
    const codec_codeword *codeword = &state->draft->header.codewords[task->index];
    const simulation link = {.codeword = *codeword, .heard = codeword->channel_bits};
    return simulate_codeword(state->codec, state->draft, link, task, NULL);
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
    for (uint32_t failures = 1; attempt(state, task); failures++) {
        if (task->solution.checks_out || is_meant_short(state->draft, task->index) ||
            failures == MAX_ATTEMPTS) {
            return true;
        }
        codeword->code.seed = (uint8_t)((codeword->code.seed + 1) % CODE_SEEDS);
        /* Ever larger growth, so that even a badly judged length is soon put right. */
        const uint32_t growth =
            failures < 3 ? 0 : (codeword->channel_bits / LANES / GROWTH_PART + 1) * (failures / 3);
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

jscc_status trial_decode(const codec_context *codec, picture_draft *draft)
{
    trial state = {.codec = codec, .draft = draft};
    const multistage_plan plan = {.context = &state, .solve = solve, .review = review};
    const jscc_status status = simulate_draft(codec, draft, plan, false);
    if (status == JSCC_OK && state.failed != NULL) {
        return JSCC_FAIL(
            codec->error, JSCC_ERROR_DAMAGED, "the trial decode failed in the %s of plane %u",
            state.failed->kind == LAYER_SIGN ? "signs" : "magnitudes", state.failed->plane);
    }
    return status;
}
