#include "codec/decode/multistage.h"

#include "codec/base/bits.h"
#include "codec/base/memory.h"
#include "codec/profiles/profiles.h"

#include <assert.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

/* In bytes: about what the decoder of a codeword takes. */
enum { SLAB_PER_POSITION = 32, FIRST_SLAB = 8 << 20 };

typedef struct layer_run {
    const multistage_plan *plan;
    codeword_task *tasks;
    uint8_t *bits;
    int16_t *posteriors;
    memory_arena arenas[POOL_MAX_THREADS];
    atomic_bool lacks_memory;
} layer_run;

static uint32_t length_of(const layer_run *run, const codeword_task *task)
{
    return run->plan->model->header->codewords[task->index].source_length;
}

static void unpack_bits(const uint8_t *packed, uint32_t count, uint8_t *bits)
{
    static const uint8_t nibbles[16][4] = {{0, 0, 0, 0}, {0, 0, 0, 1}, {0, 0, 1, 0}, {0, 0, 1, 1},
                                           {0, 1, 0, 0}, {0, 1, 0, 1}, {0, 1, 1, 0}, {0, 1, 1, 1},
                                           {1, 0, 0, 0}, {1, 0, 0, 1}, {1, 0, 1, 0}, {1, 0, 1, 1},
                                           {1, 1, 0, 0}, {1, 1, 0, 1}, {1, 1, 1, 0}, {1, 1, 1, 1}};
    for (size_t byte = 0; byte < count / 8; byte++) {
        memcpy(bits + 8 * byte, nibbles[packed[byte] >> 4], 4);
        memcpy(bits + 8 * byte + 4, nibbles[packed[byte] & 15], 4);
    }
    for (size_t i = (size_t)count / 8 * 8; i < count; i++) {
        bits[i] = (uint8_t)bits_get(packed, i);
    }
}

static void run_task(void *context, uint32_t index, uint32_t worker)
{
    layer_run *run = context;
    codeword_task *task = &run->tasks[index];
    const source_model *model = run->plan->model;
    const codec_header *header = model->header;
    const uint32_t length = length_of(run, task);
    uint16_t *chain = NULL;
    const model_functions *functions = codec_profile_info_of(header->profile)->model;
    assert((functions->fill_chain == NULL) == (task->problem.priors != NULL));
    if (functions->fill_chain != NULL) {
        const code_graph graph = codeword_graph(header, &header->codewords[task->index]);
        chain =
            codec_alloc_aligned((uint64_t)graph.source_groups * CHAIN_CASES * LANES, sizeof *chain);
        if (chain != NULL) {
            functions->fill_chain(model, task->start, &graph, chain);
        }
    }
    task->problem.chain = chain;
    task->problem.arena = &run->arenas[worker];
    task->solution.source = codec_alloc(bits_bytes(length), 1);
    if ((chain == NULL && task->problem.priors == NULL) || task->solution.source == NULL ||
        !run->plan->solve(run->plan->context, task)) {
        atomic_store(&run->lacks_memory, true);
    } else {
        unpack_bits(task->solution.source, length, run->bits + task->start);
    }
    free(chain);
}

/* Makes the posteriors of a layer that failed whole, and the bits agree with them. */
static void settle_task(void *context, uint32_t index, uint32_t worker)
{
    (void)worker;
    const layer_run *run = context;
    const codeword_task *task = &run->tasks[index];
    for (size_t i = task->start; i < task->start + length_of(run, task); i++) {
        if (task->solution.checks_out) {
            run->posteriors[i] = run->bits[i] ? -LLR_CERTAIN : LLR_CERTAIN;
        } else {
            run->bits[i] = run->posteriors[i] < 0;
        }
    }
}

static jscc_status solve_layer(layer_run *run, const codec_layer *layer, bool *is_ok, bool *goes_on)
{
    const multistage_plan *plan = run->plan;
    const model_functions *functions = codec_profile_info_of(plan->model->header->profile)->model;
    const int16_t *priors;
    const jscc_status status = functions->begin(plan->model, layer, &priors);
    if (status != JSCC_OK) {
        return status;
    }
    const int16_t *signs =
        priors != NULL && layer->kind != LAYER_SIGN ? functions->sign_priors(plan->model) : NULL;
    for (size_t i = 0, start = 0; i < layer->codeword_count;
         start += length_of(run, &run->tasks[i++])) {
        run->tasks[i] =
            (codeword_task){.index = layer->first_codeword + (uint32_t)i,
                            .layer = layer,
                            .start = start,
                            .sign_priors = signs != NULL ? signs + start : NULL,
                            .problem = {.priors = priors != NULL ? priors + start : NULL},
                            .solution = {.posteriors = run->posteriors + start}};
    }
    pool_run(plan->codec->pool, layer->codeword_count, run_task, run);
    bool has_memory = !atomic_load(&run->lacks_memory);
    *is_ok = true;
    for (uint32_t i = 0; i < layer->codeword_count; i++) {
        *is_ok &= run->tasks[i].solution.checks_out;
        has_memory =
            has_memory && (plan->review == NULL || plan->review(plan->context, &run->tasks[i]));
        free(run->tasks[i].solution.source);
    }
    if (!has_memory) {
        return JSCC_ERROR_MEMORY;
    }
    pool_run(plan->codec->pool, *is_ok ? 0 : layer->codeword_count, settle_task, run);
    const layer_outcome outcome = {run->bits, *is_ok ? NULL : run->posteriors,
                                   plan->hard_reconstruction};
    return functions->accept(plan->model, layer, &outcome, goes_on);
}

jscc_status multistage_run(const multistage_plan *plan, bool layer_ok[CODEC_MAX_LAYERS])
{
    const codec_header *header = plan->model->header;
    uint64_t longest = 0;
    uint64_t total = 0;
    for (uint32_t index = 0; index < plan->layer_count; index++) {
        const uint64_t length = header_layer_length(header, &header->layers[index]);
        longest = length > longest ? length : longest;
        total += length;
    }
    /* The posteriors' pages are touched only when a layer fails. */
    layer_run run = {.plan = plan,
                     .tasks = codec_alloc(header->codeword_count, sizeof *run.tasks),
                     .bits = codec_resize(NULL, longest, 1),
                     .posteriors = codec_resize(NULL, longest, sizeof *run.posteriors)};
    jscc_status status = run.tasks != NULL && run.bits != NULL && run.posteriors != NULL
                             ? JSCC_OK
                             : JSCC_ERROR_MEMORY;
    for (uint32_t worker = 0; worker < POOL_MAX_THREADS; worker++) {
        run.arenas[worker].slab_size =
            (size_t)(longest < FIRST_SLAB / SLAB_PER_POSITION ? longest * SLAB_PER_POSITION
                                                              : FIRST_SLAB);
    }
    bool goes_on = true;
    uint64_t done = 0;
    for (uint32_t index = 0; status == JSCC_OK && goes_on && index < plan->layer_count; index++) {
        status = solve_layer(&run, &header->layers[index], &layer_ok[index], &goes_on);
        done += header_layer_length(header, &header->layers[index]);
        if (status == JSCC_OK) {
            status = codec_context_progress(plan->codec, (double)done / ((double)total + 1));
        }
    }
    for (uint32_t worker = 0; worker < POOL_MAX_THREADS; worker++) {
        arena_release(&run.arenas[worker]);
    }
    free(run.tasks);
    free(run.bits);
    free(run.posteriors);
    return status;
}
