#include "codec/planning/trial.h"

#include "codec/base/maths.h"
#include "codec/planning/simulate.h"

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
