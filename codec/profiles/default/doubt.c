#include "codec/profiles/default/doubt.h"

#include "codec/profiles/default/passes.h"

/* The last plane rounds to the nearest index, where the planes above it round down. */
#define COMPLETE_UNIT 0.75F

coefficient_doubt doubt_without_passes(const codec_header *header, uint32_t missing)
{
    static const float fourth_roots[CODEC_PASSES] = {1, 1.1892071F, 1.4142135F, 1.6817929F};
    const float finest = (float)codec_step(header) * (float)(1U << missing / CODEC_PASSES);
    coefficient_doubt doubt = {
        .is_complete = missing == 0,
        .unit = finest * (missing == 0 ? COMPLETE_UNIT : fourth_roots[missing % CODEC_PASSES])};
    for (uint32_t i = 0; i < 4 * 4 * 4; i++) {
        const uint32_t pass = passes_at(i / 4 % 4, i / 16, i % 2, i / 2 % 2);
        doubt.widths[i / 16][i / 4 % 4][i % 4] =
            pass + missing % CODEC_PASSES < CODEC_PASSES ? finest : 2 * finest;
    }
    return doubt;
}

coefficient_doubt trained_doubt(const codec_header *header, uint32_t sound_layers)
{
    if (sound_layers >= header->layer_count) {
        return doubt_without_passes(header, 0);
    }
    const codec_layer *failed = &header->layers[sound_layers];
    return doubt_without_passes(header, failed->plane * CODEC_PASSES - failed->first_pass);
}
