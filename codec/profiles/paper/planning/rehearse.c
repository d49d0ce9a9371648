#include "codec/profiles/paper/planning/rehearse.h"

#include "codec/base/maths.h"
#include "codec/base/memory.h"
#include "codec/planning/design.h"
#include "codec/planning/simulate.h"
#include "codec/profiles/paper/profile.h"
#include "codec/profiles/profiles.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>

enum { MAX_ATTEMPTS = 24, GROWTH_PART = 50 };

/* A codeword has to decode without this many times the root of its channel bits, which is some four
 * standard deviations of the length that it needs. */
#define SPARE_ROOTS 6.0

typedef struct rehearsal {
    codec_channel channel;
    uint32_t first_unheard; /* nothing is heard of the magnitudes from this layer on */
    double overhead;        /* as in codec_plan */
    bool rebuilds;          /* asks for draft->coefficients */
    /* One for each codeword of the signs. Each is replaced by the codeword that those signs need
     * here, if that is longer. */
    codec_codeword *needs;
} rehearsal;

typedef struct stage {
    const codec_context *codec;
    picture_draft *draft;
    const rehearsal *plan;
} stage;

static double code_length(const uint16_t *chain, const code_graph *graph, const uint8_t *source)
{
    double length = 0;
    uint32_t history = 0;
    for (uint32_t position = 0; position < graph->source_length; position++) {
        const size_t slot = code_slot(graph, position);
        const uint32_t bit = bits_get(source, position);
        const size_t row = slot / LANES * CHAIN_CASES + chain_case_of(history);
        const double one = chain[row * LANES + slot % LANES] / 65536.0;
        length -= maths_log2(bit != 0 ? one : 1 - one);
        history = history << 1 | bit;
    }
    return length;
}

/* Lengthens a codeword until it decodes through the channel with bits to spare. */
static bool put_to_test(const stage *state, codeword_task *task, codec_codeword *codeword)
{
    const rehearsal *plan = state->plan;
    /* On a clean channel there is no noise to allow for, and the trial decode tells all. */
    const bool tests = plan->overhead == 0 && codec_channel_capacity(plan->channel) < 1;
    for (uint32_t attempt = 0; tests && attempt < MAX_ATTEMPTS; attempt++) {
        const uint32_t bits = codeword->channel_bits;
        const uint32_t heard = (uint32_t)fmax(bits - SPARE_ROOTS * sqrt(bits), 0) / LANES * LANES;
        const simulation link = {.codeword = *codeword, .channel = plan->channel, .heard = heard};
        if (!simulate_codeword(state->codec, state->draft, link, task)) {
            return false;
        }
        if (task->solution.checks_out) {
            break;
        }
        codeword->channel_bits =
            maths_min(bits + (bits / LANES / GROWTH_PART + 1) * LANES, CODEC_MAX_CHANNEL_BITS);
    }
    return true;
}

/* The table's codes for signs start decoding from their known zeros. Doubt leaves none, so the code
 * is one for magnitudes. */
static bool design_signs(const stage *state, codeword_task *task)
{
    const rehearsal *plan = state->plan;
    const codec_header *header = &state->draft->header;
    const code_graph graph = codeword_graph(header, &header->codewords[task->index]);
    source_measure measure = state->draft->measures[task->index];
    assert(task->problem.chain != NULL);
    measure.entropy =
        code_length(task->problem.chain, &graph, state->draft->sources[task->index].bytes);
    codec_codeword codeword =
        design_codeword(&stripe_designer, false, measure, margin_link(plan->channel),
                        MARGIN_DEVIATIONS, plan->overhead);
    const bool has_memory = put_to_test(state, task, &codeword);
    codec_codeword *need = &plan->needs[task->index - task->layer->first_codeword];
    *need = codeword.channel_bits > need->channel_bits ? codeword : *need;
    return has_memory;
}

static bool solve(void *context, codeword_task *task)
{
    const stage *state = context;
    const codec_header *header = &state->draft->header;
    codec_codeword *codeword = &header->codewords[task->index];
    const bool is_unheard = task->layer >= header->layers + state->plan->first_unheard;
    if (task->layer->kind == LAYER_MAGNITUDE && (is_unheard || header_is_short(codeword))) {
        const simulation link = {.codeword = *codeword,
                                 .channel = state->plan->channel,
                                 .heard = is_unheard ? 0 : codeword->channel_bits};
        return simulate_codeword(state->codec, state->draft, link, task);
    }
    const bool has_memory = task->layer->kind == LAYER_SIGN ? design_signs(state, task)
                                                            : put_to_test(state, task, codeword);
    simulate_success(state->draft, task);
    return has_memory;
}

static jscc_status rehearse(const codec_context *codec, picture_draft *draft, const rehearsal *plan)
{
    const codec_context pause = codec_context_paused(codec);
    stage state = {codec, draft, plan};
    const multistage_plan run = {.context = &state, .solve = solve};
    return simulate_draft(&pause, draft, run, plan->rebuilds);
}

jscc_status rehearse_signs(const codec_context *codec, picture_draft *draft, double overhead)
{
    codec_header *header = &draft->header;
    const bool has_tiers = overhead == 0 && codec_channel_capacity(header->worst) <
                                                codec_channel_capacity(header->channel);
    if (!has_tiers && !draft->has_cut) {
        return JSCC_OK;
    }
    const codec_layer *layer = &header->layers[header->layer_count - 1];
    codec_codeword *needs = codec_alloc((uint64_t)layer->codeword_count + 1, sizeof *needs);
    jscc_status status = needs != NULL ? JSCC_OK : JSCC_ERROR_MEMORY;
    if (status == JSCC_OK && has_tiers) {
        const rehearsal plan = {.channel = header->worst,
                                .first_unheard = stripe_coarse_layers(header),
                                .needs = needs};
        status = rehearse(codec, draft, &plan);
    }
    if (status == JSCC_OK && draft->has_cut) {
        const rehearsal plan = {.channel = header->channel,
                                .first_unheard = header->layer_count,
                                .overhead = overhead,
                                .rebuilds = true,
                                .needs = needs};
        status = rehearse(codec, draft, &plan);
    }
    for (uint32_t i = 0; status == JSCC_OK && i < layer->codeword_count; i++) {
        codec_codeword *codeword = &header->codewords[layer->first_codeword + i];
        needs[i].channel_bits = maths_max(needs[i].channel_bits, codeword->channel_bits);
        *codeword = needs[i];
    }
    free(needs);
    return status;
}
