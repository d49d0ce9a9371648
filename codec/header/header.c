/* A header's memory, and the figures that follow from it. */
#include "codec/header/internal.h"

#include "codec/base/memory.h"
#include "codec/model/stripes/segments.h"
#include "codec/model/trained/blocks.h"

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

codec_status codec_header_copy(codec_header *copy, const codec_header *header, codec_error *error)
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
        return CODEC_FAIL_MEMORY(error);
    }
    return CODEC_OK;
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

uint64_t header_layer_length(const codec_header *header, const codec_layer *layer)
{
    uint64_t length = 0;
    for (uint32_t i = 0; i < layer->codeword_count; i++) {
        length += header->codewords[layer->first_codeword + i].source_length;
    }
    return length;
}

static void count_block_positions(const codec_header *header, const subbands *bands,
                                  position_table positions)
{
    block_cursor cursor = {0};
    for (size_t i = 0; blocks_next(header, bands, &cursor); i++) {
        for (uint32_t pass = 0; header->block_planes[i] > 0 && pass < CODEC_PASSES; pass++) {
            const pass_grid grid = blocks_pass(bands, &cursor.block, pass);
            for (uint32_t plane = cursor.block.floor + 1U; plane <= header->block_planes[i];
                 plane++) {
                positions[plane][pass] += (uint64_t)grid.columns * grid.rows;
            }
        }
    }
}

void header_count_positions(const codec_header *header, position_table positions)
{
    const subbands bands = subbands_of(header);
    memset(positions, 0, sizeof(position_table));
    if (header->profile == PROFILE_DEFAULT) {
        count_block_positions(header, &bands, positions);
    }
    for (uint32_t index = 0; index < header->segment_count; index++) {
        const codec_segment *segment = &header->segments[index];
        const subband *band = &bands.band[segment->band];
        for (uint32_t group = 0; group < segment->group_count; group++) {
            positions[segment->plane][0] +=
                (uint64_t)header->groups[segment->first_group + group].active * STRIPE_ROWS *
                band->width * segment_group_stripes(band, segment, group);
        }
    }
}

uint64_t codec_source_bits(const codec_header *header)
{
    uint64_t bits = header_model_bits(header);
    for (uint32_t layer = 0; layer < header->layer_count; layer++) {
        bits += header->layers[layer].entropy_bits;
    }
    return bits;
}
