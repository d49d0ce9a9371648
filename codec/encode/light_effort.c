#include "codec/encode/light_effort.h"

#include "codec/base/maths.h"
#include "codec/base/memory.h"
#include "codec/code/block.h"

#include <stdlib.h>

/* Of the whole job. */
#define ROWS_SHARE 0.5

static jscc_status check(const codec_picture *picture, const codec_plan *plan,
                         const codec_runtime *runtime, jscc_error *error)
{
    const codec_format *format = &picture->format;
    const jscc_status status = codec_format_validate(format, &runtime->limits, error);
    if (status != JSCC_OK) {
        return header_blame_caller(status);
    }
    if (format->depth != 8 || format->is_signed || format->has_alpha ||
        format->components != (format->colour == COLOUR_RGB ? 3 : format->colour == COLOUR_GREY)) {
        return JSCC_FAIL(
            error, JSCC_ERROR_ARGUMENT,
            "effort light takes only 8-bit grey or RGB without alpha, as a camera gives");
    }
    if (plan->target != TARGET_PAYLOAD || plan->profile != PROFILE_DEFAULT || plan->overhead != 0) {
        return JSCC_FAIL(
            error, JSCC_ERROR_ARGUMENT,
            "effort light needs a rate or a size, and takes no other profile and no overhead");
    }
    if (plan->target_value > LIGHT_MAX_PAYLOAD) {
        return JSCC_FAIL(error, JSCC_ERROR_ARGUMENT, "effort light sends at most %d bytes",
                         LIGHT_MAX_PAYLOAD / 8);
    }
    return JSCC_OK;
}

static jscc_status report(const codec_runtime *runtime, double done, jscc_error *error)
{
    return runtime->progress == NULL || runtime->progress(runtime->user, done)
               ? JSCC_OK
               : JSCC_FAIL_CANCELLED(error);
}

jscc_status light_effort_plan(const codec_picture *picture, const codec_plan *plan,
                              const codec_runtime *runtime, light_encoder *encoder,
                              void **workspace, jscc_error *error)
{
    *workspace = NULL;
    jscc_status status = check(picture, plan, runtime, error);
    if (status != JSCC_OK) {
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
                            .packet_bits = plan->packet_bits,
                            .attachment = plan->attachment,
                            .attachment_size = plan->attachment_size,
                            .version = maths_max(plan->latest_version, plan->least_version),
                            .affordable_coefficients = UINT32_MAX};
    *workspace = codec_resize(NULL, light_open(encoder, &own, (memory_carver){0}).end, 1);
    if (*workspace == NULL) {
        return JSCC_FAIL_MEMORY(error);
    }
    (void)light_open(encoder, &own, (memory_carver){*workspace, 0});
    if (own.payload < light_least_payload(encoder)) {
        return JSCC_FAIL(error, JSCC_ERROR_BUDGET, "the budget is too small for any picture");
    }
    for (uint32_t y = 0; status == JSCC_OK && y < format->height; y++) {
        light_take_row(encoder, picture_from(picture, 0, y).samples);
        status = report(runtime, ROWS_SHARE * y / format->height, error);
    }
    while (status == JSCC_OK && light_plan_more(encoder)) {
        status = report(runtime, ROWS_SHARE, error);
    }
    return status;
}

static jscc_status generate_all(const light_encoder *encoder, const codec_runtime *runtime,
                                codec_words *words, jscc_error *error)
{
    const codec_header *header = &encoder->state.header;
    words->words = codec_alloc(header->codeword_count + 1, sizeof *words->words);
    jscc_status status = words->words != NULL ? JSCC_OK : JSCC_FAIL_MEMORY(error);
    while (status == JSCC_OK && words->count <= header->codeword_count) {
        const uint32_t number = words->count++;
        const uint32_t count =
            number == 0 ? codec_block_bits(encoder->packed_size, header->header_expansion)
                        : header->codewords[number - 1].channel_bits;
        words->words[number] = (codec_bits){count, codec_alloc(bits_bytes(count), 1)};
        if (words->words[number].bytes == NULL) {
            return JSCC_FAIL_MEMORY(error);
        }
        light_generate(encoder, number, 0, count, words->words[number].bytes);
        status = report(runtime,
                        ROWS_SHARE + (1 - ROWS_SHARE) * words->count / (header->codeword_count + 1),
                        error);
    }
    return status;
}

jscc_status light_effort_encode(const codec_picture *picture, const codec_plan *plan,
                                const codec_runtime *runtime, codec_encoded *encoded,
                                jscc_error *error)
{
    light_encoder encoder;
    void *workspace;
    jscc_status status = light_effort_plan(picture, plan, runtime, &encoder, &workspace, error);
    if (status == JSCC_ERROR_BUDGET) {
        encoded->smallest_payload = light_least_payload(&encoder);
    }
    if (status == JSCC_OK) {
        status = header_blame_caller(
            codec_header_validate(&encoder.state.header, &runtime->limits, error));
    }
    if (status == JSCC_OK) {
        status = generate_all(&encoder, runtime, &encoded->codewords, error);
    }
    if (status == JSCC_OK) {
        status = codec_header_copy(&encoded->header, &encoder.state.header, error);
    }
    if (status != JSCC_OK) {
        codec_words_release(&encoded->codewords);
    }
    free(workspace);
    return status;
}
