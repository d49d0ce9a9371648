#include "codec/planning/quality.h"

#include "codec/base/maths.h"
#include "codec/profiles/profiles.h"
#include "codec/restore/restore.h"
#include "codec/transform/wavelet.h"

#include <math.h>
#include <stdlib.h>

static uint32_t find_alpha_snap(const codec_picture *original, const codec_picture *rebuilt)
{
    const codec_format *format = &original->format;
    const uint32_t opaque = (1U << format->depth) - 1;
    uint32_t snap = 0;
    for (uint32_t y = 0; format->has_alpha && y < format->height; y++) {
        const codec_picture rows[2] = {picture_from(original, 0, y), picture_from(rebuilt, 0, y)};
        for (size_t i = format->components - 1; i < (size_t)format->width * format->components;
             i += format->components) {
            const uint32_t alpha = picture_sample(&rows[0], i);
            if (alpha == 0 || alpha == opaque) {
                snap = maths_max(
                    snap, (uint32_t)abs((int32_t)picture_sample(&rows[1], i) - (int32_t)alpha));
            }
        }
    }
    return maths_min(snap, opaque / 2);
}

static double mean_squared_difference(const codec_picture *original, const codec_picture *rebuilt,
                                      uint32_t alpha_snap)
{
    const codec_format *format = &original->format;
    const uint32_t opaque = (1U << format->depth) - 1;
    double total = 0;
    for (uint32_t component = 0; component < format->components; component++) {
        const uint32_t snap = component + 1 == format->components ? alpha_snap : 0;
        uint64_t sum = 0;
        for (uint32_t y = 0; y < format->height; y++) {
            const codec_picture rows[2] = {picture_from(original, 0, y),
                                           picture_from(rebuilt, 0, y)};
            for (size_t i = component; i < (size_t)format->width * format->components;
                 i += format->components) {
                uint32_t sample = picture_sample(&rows[1], i);
                sample = sample <= snap ? 0 : (sample >= opaque - snap ? opaque : sample);
                const int64_t difference = (int64_t)sample - picture_sample(&rows[0], i);
                sum += (uint64_t)(difference * difference);
            }
        }
        total += (double)sum;
    }
    return total / (double)picture_sample_count(format);
}

void quality_record(codec_header *header, double mean_squared_error)
{
    uint32_t *psnr = header->layer_count > 0 ? &header->layers[header->layer_count - 1].psnr
                                             : &header->base_psnr;
    *psnr = draft_psnr(header, mean_squared_error);
}

bool quality_weighs_filter(const codec_header *header)
{
    return header_may_restore(header) && restore_suits(header) &&
           codec_profile_info_of(header->profile)->doubt != NULL;
}

typedef struct comparison {
    const codec_picture *original;
    double unfiltered_error;
} comparison;

static void see_unfiltered(void *context, const codec_picture *picture)
{
    comparison *both = context;
    both->unfiltered_error =
        mean_squared_difference(both->original, picture, find_alpha_snap(both->original, picture));
}

jscc_status quality_rebuild(const codec_context *codec, const codec_picture *original,
                            picture_draft *draft, codec_picture *rebuilt,
                            double *mean_squared_error)
{
    codec_header *header = &draft->header;
    const bool weighs_filter = quality_weighs_filter(header);
    comparison both = {original, INFINITY};
    *rebuilt = (codec_picture){0};
    jscc_status status;
    if (weighs_filter) {
        const codec_context pause = codec_context_paused(codec);
        const coefficient_doubt doubt =
            codec_profile_info_of(header->profile)->doubt(header, header->layer_count);
        status = restore_synthesise(&pause, header, &doubt, draft->coefficients, rebuilt,
                                    &(unfiltered_viewer){see_unfiltered, &both});
    } else {
        status = wavelet_synthesise(codec, header, draft->coefficients, 0, rebuilt);
    }
    free(draft->coefficients);
    draft->coefficients = NULL;
    if (status == JSCC_OK) {
        header->alpha_snap = find_alpha_snap(original, rebuilt);
        const double error = mean_squared_difference(original, rebuilt, header->alpha_snap);
        if (weighs_filter) {
            header->is_best_unfiltered = error >= both.unfiltered_error;
        }
        *mean_squared_error = fmin(error, both.unfiltered_error);
        quality_record(header, *mean_squared_error);
    }
    return status;
}

jscc_status quality_measure(const codec_context *codec, const codec_picture *original,
                            picture_draft *draft, double *mean_squared_error)
{
    codec_picture rebuilt;
    const jscc_status status =
        quality_rebuild(codec, original, draft, &rebuilt, mean_squared_error);
    free(rebuilt.samples);
    return status;
}
