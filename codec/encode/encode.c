/* Pixels to codewords. */
#include "codec/codec.h"

#include "codec/base/bits.h"
#include "codec/base/memory.h"
#include "codec/code/hosted.h"
#include "codec/encode/light_effort.h"
#include "codec/encode/outline.h"
#include "codec/encode/settle.h"
#include "codec/model/census.h"
#include "codec/profiles/paper/planning/rehearse.h"
#include "codec/profiles/paper/planning/shorten.h"
#include "codec/profiles/profiles.h"
#include "codec/residual/symbols.h"
#include "codec/transform/wavelet.h"

#include <stdlib.h>

/* These use the decoder, so they cannot stand in the table of profiles, which the decoder uses. */
static const planning_steps own_steps[CODEC_PROFILES] = {
    [PROFILE_FRESIA_CAIRE] = {rehearse_signs, shorten_draft}};

bool codec_can_cap(codec_profile profile)
{
    return own_steps[profile].shorten != NULL;
}

typedef struct generation {
    const picture_draft *draft;
    codec_bits *codewords;
} generation;

static void generate_codeword(void *context, uint32_t index, uint32_t worker)
{
    (void)worker;
    const generation *job = context;
    const codec_header *header = &job->draft->header;
    const code_graph graph = codeword_graph(header, &header->codewords[index]);
    const uint32_t count = header->codewords[index].channel_bits;
    codec_bits *bits = &job->codewords[index];
    bits->bytes = codec_alloc(bits_bytes(count), 1);
    if (bits->bytes != NULL &&
        code_generate(&graph, job->draft->sources[index].bytes, 0, count, bits->bytes)) {
        bits->count = count;
    }
}

static jscc_status generate_header(const codec_header *header, codec_bits *bits, jscc_error *error)
{
    uint8_t *packed = NULL;
    uint32_t size = 0;
    jscc_status status = codec_header_pack(header, &packed, &size, error);
    if (status == JSCC_OK) {
        bits->count = codec_block_bits(size, header->header_expansion);
        bits->bytes = codec_alloc(bits_bytes(bits->count), 1);
        status = bits->bytes != NULL ? codec_block_encode(packed, size, 0, bits->count, bits->bytes)
                                     : JSCC_ERROR_MEMORY;
    }
    free(packed);
    return status;
}

static jscc_status generate_all(const codec_context *codec, const picture_draft *draft,
                                codec_words *words)
{
    const uint32_t count = draft->header.codeword_count;
    words->words = codec_alloc(count + 1, sizeof *words->words);
    if (words->words == NULL) {
        return JSCC_ERROR_MEMORY;
    }
    words->count = count + 1;
    generation job = {draft, words->words + 1};
    pool_run(codec->pool, count, generate_codeword, &job);
    for (uint32_t index = 0; index < count; index++) {
        if (job.codewords[index].count == 0) {
            return JSCC_ERROR_MEMORY;
        }
    }
    return generate_header(&draft->header, &words->words[0], codec->error);
}

jscc_status codec_encode(const codec_picture *picture, const codec_plan *plan,
                         const codec_runtime *runtime, codec_encoded *encoded, jscc_error *error)
{
    *encoded = (codec_encoded){0};
    if (codec_simd_check(error) != JSCC_OK) {
        return JSCC_ERROR_ARGUMENT;
    }
    if (plan->is_light) {
        return light_effort_encode(picture, plan, runtime, encoded, error);
    }
    codec_context codec = codec_context_open(runtime, error);
    codec_header outline;
    step_search search = {.codec = &codec, .picture = picture, .plan = plan};
    jscc_status status = outline_header(&codec, picture, plan, &outline, &search.contrast);
    if (status != JSCC_OK) {
        return codec_context_close(&codec, status);
    }
    float *coefficients = wavelet_analyse(&codec, &outline, picture);
    coefficient_census *census =
        coefficients != NULL ? census_take(&codec, &outline, coefficients) : NULL;
    picture_draft draft = {0};
    search.steps = own_steps[plan->profile];
    search.input = (draft_input){&codec, &outline, coefficients, census};
    status = census != NULL ? settle_draft(&search, &draft) : JSCC_ERROR_MEMORY;
    census_free(search.input.census);
    free(coefficients);
    if (status == JSCC_OK) {
        status = generate_all(&codec, &draft, &encoded->codewords);
    }
    if (status == JSCC_OK && header_has_residual(&draft.header)) {
        encoded->cells =
            residual_superpose(&draft.header, &encoded->codewords, draft.classes, draft.residual);
        status = encoded->cells != NULL ? JSCC_OK : JSCC_ERROR_MEMORY;
    }
    if (status == JSCC_OK) {
        codec_context_stage(&codec, 1);
        status = codec_context_progress(&codec, 1);
    }
    if (status == JSCC_OK) {
        status = codec_header_copy(&encoded->header, &draft.header, error);
    }
    if (status != JSCC_OK) {
        codec_words_release(&encoded->codewords);
        free(encoded->cells);
        encoded->cells = NULL;
    }
    encoded->smallest_payload = search.smallest_payload;
    draft_release(&draft);
    return codec_context_close(&codec, status);
}
