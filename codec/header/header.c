/* A header's memory, and the figures that follow from it. */
#include "codec/header/header.h"

#include "codec/base/memory.h"
#include "codec/kernels/kernels.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

void codec_header_release(codec_header *header)
{
    free(header->block_planes);
    free(header->thumbnail);
    free(header->segments);
    free(header->groups);
    free(header->layers);
    free(header->codewords);
    free(header->attachment);
    *header = (codec_header){0};
}

static void *duplicate(const void *array, size_t count, size_t size, bool *failed)
{
    void *copy = count > 0 ? codec_alloc(count, size) : NULL;
    if (copy != NULL) {
        memcpy(copy, array, count * size);
    }
    *failed |= count > 0 && copy == NULL;
    return copy;
}

jscc_status codec_header_copy(codec_header *copy, const codec_header *header, jscc_error *error)
{
    bool failed = false;
    *copy = *header;
    copy->block_planes = duplicate(header->block_planes, header->block_count, 1, &failed);
    copy->thumbnail = duplicate(header->thumbnail, header->thumbnail_size, 1, &failed);
    copy->segments =
        duplicate(header->segments, header->segment_count, sizeof(codec_segment), &failed);
    copy->groups =
        duplicate(header->groups, header->group_count, sizeof(codec_stripe_group), &failed);
    copy->layers = duplicate(header->layers, header->layer_count, sizeof(codec_layer), &failed);
    copy->codewords =
        duplicate(header->codewords, header->codeword_count, sizeof(codec_codeword), &failed);
    copy->attachment = duplicate(header->attachment, header->attachment_size, 1, &failed);
    if (failed) {
        codec_header_release(copy);
        return JSCC_FAIL_MEMORY(error);
    }
    return JSCC_OK;
}

double header_step_of(uint32_t step_code)
{
    return ldexp(STEP_CODES_PER_OCTAVE + step_code % STEP_CODES_PER_OCTAVE,
                 (int)(step_code / STEP_CODES_PER_OCTAVE) -
                     STEP_CODE_OF_ONE / STEP_CODES_PER_OCTAVE) /
           STEP_CODES_PER_OCTAVE;
}

uint32_t header_step_code(double step)
{
    int exponent;
    const double mantissa = frexp(step, &exponent);
    const double code = STEP_CODE_OF_ONE + (exponent + 2 * mantissa - 2) * STEP_CODES_PER_OCTAVE;
    return (uint32_t)fmin(fmax(code + 0.5, 0), MAX_STEP_CODE);
}

double codec_step(const codec_header *header)
{
    return header_step_of(header->step_code);
}

double header_entropy_before(const codec_header *header, uint32_t layers)
{
    double bits = 8.0 * header->thumbnail_size;
    for (uint32_t i = 0; i < layers && i < header->layer_count; i++) {
        bits += (double)header->layers[i].entropy_bits;
    }
    return bits;
}

double header_share_before(const codec_header *header, uint32_t layers)
{
    return header_entropy_before(header, layers) /
           (header_entropy_before(header, header->layer_count) + 1e-9);
}

uint64_t header_layer_length(const codec_header *header, const codec_layer *layer)
{
    uint64_t length = 0;
    for (uint32_t i = 0; i < layer->codeword_count; i++) {
        length += header->codewords[layer->first_codeword + i].source_length;
    }
    return length;
}

uint64_t header_layer_channel_bits(const codec_header *header, const codec_layer *layer)
{
    uint64_t bits = 0;
    for (uint32_t i = 0; i < layer->codeword_count; i++) {
        bits += header->codewords[layer->first_codeword + i].channel_bits;
    }
    return bits;
}

bool header_is_short(const codec_codeword *codeword)
{
    return codeword->code.systematic != 0 && codeword->code.outer == 0 &&
           codeword->channel_bits < codeword->source_length + LANES;
}

bool header_layer_is_short(const codec_header *header, const codec_layer *layer)
{
    bool is_short = false;
    for (uint32_t i = 0; i < layer->codeword_count; i++) {
        is_short |= header_is_short(&header->codewords[layer->first_codeword + i]);
    }
    return is_short;
}
