#include "codec/encode/trial.h"

#include "codec/base/bits.h"
#include "codec/base/maths.h"
#include "codec/base/memory.h"
#include "codec/code/generate.h"
#include "codec/decode/calibration.h"
#include "codec/decode/multistage.h"

#include <stdlib.h>
#include <string.h>

enum { SEEDS = 4, MAX_ATTEMPTS = 48, GROWTH_PART = 50 };

typedef struct trial {
    const workshop *shop;
    picture_draft *draft;
} trial;

static bool attempt(const trial *state, codeword_task *task)
{
    const codec_codeword *codeword = &state->draft->header.codewords[task->index];
    const codec_bits *source = &state->draft->sources[task->index];
    const code_graph graph = code_graph_in(state->draft->header.profile, codeword);
    const uint32_t count = codeword->channel_bits;
    uint8_t *bits = codec_alloc(bits_bytes(count), 1);
    int16_t *channel = codec_resize(NULL, count, sizeof *channel);
    bool has_memory =
        bits != NULL && channel != NULL && code_generate(&graph, source->bytes, 0, count, bits);
    if (has_memory) {
        for (uint32_t i = 0; i < count; i++) {
            channel[i] = (int16_t)(FLAWLESS_LLR * (1 - 2 * (int32_t)bits_get(bits, i)));
        }
        code_problem problem = task->problem;
        problem.graph = &graph;
        problem.channel = channel;
        problem.channel_count = count;
        problem.max_iterations = PROPAGATE_MAX_ITERATIONS;
        has_memory = code_propagate(state->shop->kernels, &problem, &task->solution);
        task->solution.checks_out &=
            memcmp(task->solution.source, source->bytes, bits_bytes(source->count)) == 0;
    }
    free(bits);
    free(channel);
    return has_memory;
}

static bool solve(void *context, codeword_task *task)
{
    const trial *state = context;
    codec_codeword *codeword = &state->draft->header.codewords[task->index];
    for (uint32_t failures = 1; attempt(state, task); failures++) {
        if (task->solution.checks_out || failures == MAX_ATTEMPTS) {
            return true;
        }
        codeword->code.seed = (uint8_t)((codeword->code.seed + 1) % SEEDS);
        /* Ever larger steps, so that even a badly judged length is soon put right. */
        const uint32_t growth =
            failures < 3 ? 0 : (codeword->channel_bits / LANES / GROWTH_PART + 1) * (failures / 3);
        codeword->channel_bits =
            maths_min(codeword->channel_bits + growth * LANES, CODEC_MAX_CHANNEL_BITS);
    }
    return false;
}

codec_status trial_decode(const workshop *shop, picture_draft *draft)
{
    const codec_header *header = &draft->header;
    const model_functions *functions = model_of(header->profile);
    trial state = {shop, draft};
    const multistage_plan plan = {.shop = shop,
                                  .model = functions->open(shop, header, false),
                                  .layer_count = header->layer_count,
                                  .context = &state,
                                  .solve = solve};
    bool layer_ok[CODEC_MAX_LAYERS] = {0};
    const codec_status status =
        plan.model != NULL ? multistage_run(&plan, layer_ok) : CODEC_NO_MEMORY;
    functions->close(plan.model);
    for (uint32_t index = 0; status == CODEC_OK && index < header->layer_count; index++) {
        const codec_layer *layer = &header->layers[index];
        if (!layer_ok[index]) {
            return CODEC_FAIL(shop->error, CODEC_UNDECODABLE,
                              "the trial decode failed in the %s of plane %u",
                              layer->kind == LAYER_SIGN ? "signs" : "magnitudes", layer->plane);
        }
    }
    return status;
}
