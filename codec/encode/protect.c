#include "codec/encode/protect.h"

#include "codec/base/maths.h"
#include "codec/block.h"
#include "codec/encode/design.h"

#include <math.h>
#include <stdlib.h>

/* The layers within this share of the picture's bits are planned for the worst channel. From there
 * the capacity rises with the logarithm of the share, as quality does. */
#define WORST_SHARE 0.05
/* Above 1, the rise is steepest at first, where it costs the fewest bits. */
#define RISE_BEND 1.1

static channel_figures channel_for(channel_figures best, channel_figures worst, double share)
{
    const double distance = fmin(maths_log2(fmax(share, 1e-9)) / maths_log2(WORST_SHARE), 1);
    if (distance <= 0 || worst.capacity >= best.capacity) {
        return best;
    }
    const double bent = maths_exp2(RISE_BEND * maths_log2(distance));
    const double capacity =
        best.capacity * maths_exp2(bent * maths_log2(worst.capacity / best.capacity));
    const double along = (best.capacity - capacity) / (best.capacity - worst.capacity);
    return (channel_figures){capacity,
                             best.dispersion + sqrt(along) * (worst.dispersion - best.dispersion),
                             worst.only_erases && best.only_erases};
}

static void design_layers(picture_draft *draft, double overhead)
{
    codec_header *header = &draft->header;
    const channel_figures best = design_figures(header->channel);
    const channel_figures worst = overhead > 0 ? best : design_figures(header->worst);
    double total = 8.0 * header->thumbnail_size;
    double so_far = total;
    for (uint32_t index = 0; index < header->layer_count; index++) {
        total += (double)header->layers[index].entropy_bits;
    }
    for (uint32_t index = 0; index < header->layer_count; index++) {
        const codec_layer *layer = &header->layers[index];
        const bool is_default = header->profile == PROFILE_DEFAULT;
        so_far += (double)layer->entropy_bits;
        /* Magnitudes are of little use without their signs, so both get one level. */
        const double signs =
            is_default && layer->kind == LAYER_MAGNITUDE ? (double)layer[1].entropy_bits : 0;
        const double share =
            !is_default && layer->kind == LAYER_SIGN ? 0 : (so_far + signs) / (total + 1e-9);
        const channel_figures channel = channel_for(best, worst, share);
        for (uint32_t i = layer->first_codeword; i < layer->first_codeword + layer->codeword_count;
             i++) {
            header->codewords[i] = design_codeword(header->profile, layer->kind == LAYER_SIGN,
                                                   draft->measures[i], channel, overhead);
        }
    }
}

static codec_status packed_size(const codec_header *header, uint32_t *size, codec_error *error)
{
    uint8_t *packed = NULL;
    const codec_status status = codec_header_pack(header, &packed, size, error);
    free(packed);
    return status;
}

static uint64_t layer_bits(const codec_header *header)
{
    uint64_t bits = 0;
    for (uint32_t i = 0; i < header->codeword_count; i++) {
        bits += header->codewords[i].channel_bits;
    }
    return bits;
}

codec_status protect_payload(const codec_header *header, uint64_t *payload, codec_error *error)
{
    uint32_t size = 0;
    const codec_status status = packed_size(header, &size, error);
    *payload = codec_block_bits(size, header->header_expansion) + layer_bits(header);
    return status;
}

codec_status protect_draft(picture_draft *draft, double overhead, uint64_t *payload,
                           codec_error *error)
{
    codec_header *header = &draft->header;
    if (header->codeword_count > CODEC_MAX_CODEWORDS) {
        return CODEC_FAIL(error, CODEC_OVER_LIMIT,
                          "the picture needs %u codewords, and the format allows %d",
                          header->codeword_count, CODEC_MAX_CODEWORDS);
    }
    design_layers(draft, overhead);
    uint32_t size = 0;
    const codec_status status = packed_size(header, &size, error);
    header->header_expansion =
        design_header_expansion(header->profile, size, design_figures(header->worst));
    return status == CODEC_OK ? protect_payload(header, payload, error) : status;
}

codec_status protect_spend(codec_header *header, uint64_t budget, codec_error *error)
{
    uint64_t payload;
    codec_status status = protect_payload(header, &payload, error);
    if (status != CODEC_OK || payload >= budget || header->codeword_count == 0) {
        return status;
    }
    /* Failures come from the noise's spread, which grows with the root of the length. */
    double weights = 0;
    uint32_t longest = 0;
    for (uint32_t i = 0; i < header->codeword_count; i++) {
        weights += sqrt(header->codewords[i].channel_bits);
        longest = header->codewords[i].channel_bits > header->codewords[longest].channel_bits
                      ? i
                      : longest;
    }
    const uint64_t spare = (budget - payload) / LANES;
    double owed = 0;
    for (uint32_t i = 0; i < header->codeword_count; i++) {
        uint32_t *bits = &header->codewords[i].channel_bits;
        owed += (double)spare * sqrt(*bits) / weights;
        *bits = (uint32_t)fmin(*bits + floor(owed) * LANES, CODEC_MAX_CHANNEL_BITS);
        owed -= floor(owed);
    }
    /* The new lengths may have made the header a little longer. */
    uint32_t *bits = &header->codewords[longest].channel_bits;
    while ((status = protect_payload(header, &payload, error)) == CODEC_OK && payload > budget &&
           *bits > LANES) {
        *bits -= LANES;
    }
    return status;
}
