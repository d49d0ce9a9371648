#include "codec/encode/light_effort.h"

#include "codec/base/maths.h"
#include "codec/base/memory.h"
#include "codec/code/block.h"

#include <stdlib.h>

/* Of the whole job. */
#define ROWS_SHARE 0.5

static codec_status check(const codec_picture *picture, const codec_plan *plan,
                          const codec_runtime *runtime, codec_error *error)
{
    const codec_format *format = &picture->format;
    const codec_status status = codec_format_validate(format, &runtime->limits, error);
    if (status != CODEC_OK) {
        return status;
    }
    if (format->depth != 8 || format->is_signed || format->has_alpha ||
        format->components != (format->colour == COLOUR_RGB ? 3 : format->colour == COLOUR_GREY)) {
        return CODEC_FAIL(
            error, CODEC_BAD_ARGUMENT,
            "effort light takes only 8-bit grey or RGB without alpha, as a camera gives");
    }
    if (plan->target != TARGET_PAYLOAD || plan->profile != PROFILE_DEFAULT || plan->overhead != 0) {
        return CODEC_FAIL(
            error, CODEC_BAD_ARGUMENT,
            "effort light needs a rate or a size, and takes no other profile and no overhead");
    }
    if (plan->target_value > LIGHT_MAX_PAYLOAD) {
        return CODEC_FAIL(error, CODEC_BAD_ARGUMENT, "effort light sends at most %d bytes",
                          LIGHT_MAX_PAYLOAD / 8);
    }
    return CODEC_OK;
}

static codec_status report(const codec_runtime *runtime, double done, codec_error *error)
{
    return runtime->progress == NULL || runtime->progress(runtime->user, done)
               ? CODEC_OK
               : CODEC_FAIL(error, CODEC_CANCELLED, "cancelled");
}

codec_status light_effort_plan(const codec_picture *picture, const codec_plan *plan,
                               const codec_runtime *runtime, light_encoder *encoder,
                               void **workspace, codec_error *error)
{
    *workspace = NULL;
    codec_status status = check(picture, plan, runtime, error);
    if (status != CODEC_OK) {
        return status;
    }
    const codec_format *format = &picture->format;
    const light_plan own = {.width = format->width,
                            .height = format->height,
                            .components = format->components,
                            .payload = (uint32_t)plan->target_value,
                            .channel = plan->channel,
                            .worst = plan->worst,
                            .packet_size = plan->packet_size,
                            .attachment = plan->attachment,
                            .attachment_size = plan->attachment_size,
                            .keeps_first_margins = plan->latest_version == 1,
                            .has_ample_memory = true};
    memory_carver memory = {0};
    const light_scratch scratch = light_open(encoder, &own, &memory);
    const int64_t most = maths_clamp((int64_t)scratch.taking, (int64_t)scratch.planning, INT64_MAX);
    *workspace = codec_resize(
        NULL, memory.used + (uint64_t)maths_clamp(most, (int64_t)scratch.generating, INT64_MAX), 1);
    if (*workspace == NULL) {
        return CODEC_FAIL_MEMORY(error);
    }
    memory = (memory_carver){*workspace, 0};
    (void)light_open(encoder, &own, &memory);
    encoder->scratch = carve(&memory, 0, 0);
    encoder->state.header.version = maths_max(encoder->state.header.version, plan->least_version);
    if (own.payload < light_least_payload(encoder)) {
        return CODEC_FAIL(error, CODEC_BUDGET_TOO_SMALL, "the budget is too small for any picture");
    }
    light_start(encoder);
    for (uint32_t y = 0; status == CODEC_OK && y < format->height; y++) {
        light_take_row(encoder, picture_from(picture, 0, y).samples);
        status = report(runtime, ROWS_SHARE * y / format->height, error);
    }
    while (status == CODEC_OK && light_plan_more(encoder)) {
        status = report(runtime, ROWS_SHARE, error);
    }
    return status;
}

static codec_status generate_all(const light_encoder *encoder, const codec_runtime *runtime,
                                 codec_words *words, codec_error *error)
{
    const codec_header *header = &encoder->state.header;
    words->words = codec_alloc(header->codeword_count + 1, sizeof *words->words);
    codec_status status = words->words != NULL ? CODEC_OK : CODEC_FAIL_MEMORY(error);
    while (status == CODEC_OK && words->count <= header->codeword_count) {
        const uint32_t number = words->count++;
        const uint32_t count =
            number == 0 ? codec_block_bits(encoder->packed_size, header->header_expansion)
                        : header->codewords[number - 1].channel_bits;
        words->words[number] = (codec_bits){count, codec_alloc(bits_bytes(count), 1)};
        if (words->words[number].bytes == NULL) {
            return CODEC_FAIL_MEMORY(error);
        }
        light_generate(encoder, number, 0, count, words->words[number].bytes);
        status = report(runtime,
                        ROWS_SHARE + (1 - ROWS_SHARE) * words->count / (header->codeword_count + 1),
                        error);
    }
    return status;
}

codec_status light_effort_encode(const codec_picture *picture, const codec_plan *plan,
                                 const codec_runtime *runtime, codec_encoded *encoded,
                                 codec_error *error)
{
    light_encoder encoder;
    void *workspace;
    codec_status status = light_effort_plan(picture, plan, runtime, &encoder, &workspace, error);
    if (status == CODEC_BUDGET_TOO_SMALL) {
        encoded->smallest_payload = light_least_payload(&encoder);
    }
    if (status == CODEC_OK) {
        status = codec_header_validate(&encoder.state.header, &runtime->limits, error);
    }
    if (status == CODEC_OK) {
        status = generate_all(&encoder, runtime, &encoded->codewords, error);
    }
    if (status == CODEC_OK) {
        status = codec_header_copy(&encoded->header, &encoder.state.header, error);
    }
    if (status != CODEC_OK) {
        codec_words_release(&encoded->codewords);
    }
    free(workspace);
    return status;
}
