#include "codec/planning/protect.h"

#include "codec/base/maths.h"
#include "codec/code/block.h"
#include "codec/header/pack.h"
#include "codec/planning/design.h"
#include "codec/profiles/profiles.h"

#include <math.h>

/* With this, any quarter of a strong voice transmission holds the header. */
#define LEAST_VOICE_EXPANSION 54
#define TIGHT_FROM 0.98
/* Of each codeword's length: about a seventh of a standard deviation of what it needs. */
#define SLACK_ROOTS 0.25

link_figures protect_link_for(link_figures best, link_figures worst, double share)
{
    const uint64_t whole = UINT64_C(1) << 30;
    return margin_link_for(best, worst, (uint64_t)llround(share * (double)whole), whole);
}

double protect_share_through(const codec_header *header, uint32_t index)
{
    return codec_profile_info_of(header->profile)->designer->share_through(header, index);
}

bool protect_is_tight(const codec_header *header, const codec_layer *layer)
{
    const double share = protect_share_through(header, (uint32_t)(layer - header->layers));
    const link_figures best = margin_link(header->channel);
    return protect_link_for(best, margin_link(header->worst), share).capacity >
           TIGHT_FROM * best.capacity;
}

jscc_status protect_layers(picture_draft *draft, double overhead, jscc_error *error)
{
    codec_header *header = &draft->header;
    if (header->codeword_count > CODEC_MAX_CODEWORDS) {
        return JSCC_FAIL(error, JSCC_ERROR_LIMIT,
                         "the picture needs %u codewords, and the format allows %d",
                         header->codeword_count, CODEC_MAX_CODEWORDS);
    }
    const codec_profile_info *profile = codec_profile_info_of(header->profile);
    const link_figures best = margin_link(header->channel);
    const link_figures worst = overhead > 0 ? best : margin_link(header->worst);
    for (uint32_t index = 0; index < header->layer_count; index++) {
        const codec_layer *layer = &header->layers[index];
        const link_figures channel =
            protect_link_for(best, worst, protect_share_through(header, index));
        for (uint32_t i = layer->first_codeword; i < layer->first_codeword + layer->codeword_count;
             i++) {
            header->codewords[i] = design_codeword(profile->designer, layer->kind == LAYER_SIGN,
                                                   draft->measures[i], channel, overhead);
        }
    }
    return JSCC_OK;
}

/* One that is too long for the format is refused when it is packed for good. */
static uint32_t packed_size(const codec_header *header)
{
    const size_t size =
        pack_header(header, codec_profile_info_of(header->profile)->grammar, NULL, 0);
    return (uint32_t)maths_clamp((int64_t)size, 0, CODEC_MAX_HEADER_BYTES);
}

uint64_t protect_layer_bits(const codec_header *header)
{
    uint64_t bits = 0;
    for (uint32_t i = 0; i < header->codeword_count; i++) {
        bits += header->codewords[i].channel_bits;
    }
    return bits;
}

uint64_t protect_payload(const codec_header *header)
{
    return codec_block_bits(packed_size(header), header->header_expansion) +
           protect_layer_bits(header);
}

uint32_t protect_packets(const picture_draft *draft, uint64_t payload)
{
    const uint64_t each = draft->packet_bits;
    return each == 0 ? 0
                     : (uint32_t)maths_clamp((int64_t)((payload + each - 1) / each), 1, INT32_MAX);
}

void protect_header(picture_draft *draft)
{
    codec_header *header = &draft->header;
    const uint32_t size = packed_size(header);
    const link_figures worst = margin_link(header->worst);
    header->header_expansion = margin_header_expansion(
        size, worst, codec_profile_info_of(header->profile)->designer->least_header_expansion);
    if (header->residual.channel.kind == CHANNEL_VOICE) {
        header->header_expansion = maths_max(header->header_expansion, LEAST_VOICE_EXPANSION);
    }
    const uint64_t payload =
        codec_block_bits(size, header->header_expansion) + protect_layer_bits(header);
    header->header_expansion = margin_for_few_packets(header->header_expansion, size, worst,
                                                      protect_packets(draft, payload), payload);
}

/* Failures come from the noise's spread, which grows with the root of the length. */
static double claim_on_spare(const picture_draft *draft, uint32_t index)
{
    const codec_codeword *codeword = &draft->header.codewords[index];
    const bool is_checked = draft->is_checked != NULL && draft->is_checked[index];
    return is_checked || header_is_short(codeword) ? 0 : sqrt(codeword->channel_bits);
}

static double all_claims(const picture_draft *draft)
{
    double claims = 0;
    for (uint32_t i = 0; i < draft->header.codeword_count; i++) {
        claims += claim_on_spare(draft, i);
    }
    return claims;
}

uint64_t protect_slack(const picture_draft *draft)
{
    return (uint64_t)(SLACK_ROOTS * all_claims(draft));
}

/* A codeword of another length has another graph, which would undo its check. */
static void spend_on_header(codec_header *header, uint64_t budget)
{
    while (header->header_expansion < MAX_HEADER_EXPANSION) {
        header->header_expansion++;
        if (protect_payload(header) > budget) {
            header->header_expansion--;
            return;
        }
    }
}

void protect_spend(picture_draft *draft, uint64_t budget)
{
    codec_header *header = &draft->header;
    const uint64_t payload = protect_payload(header);
    const double claims = all_claims(draft);
    if (claims == 0) {
        spend_on_header(header, budget);
    }
    if (payload == budget || claims == 0) {
        return;
    }
    const double spare = floor(((double)budget - (double)payload) / LANES);
    double owed = 0;
    double most = 0;
    uint32_t longest = 0;
    for (uint32_t i = 0; i < header->codeword_count; i++) {
        const double claim = claim_on_spare(draft, i);
        uint32_t *bits = &header->codewords[i].channel_bits;
        longest = claim > most ? i : longest;
        most = fmax(claim, most);
        owed += spare * claim / claims;
        *bits = (uint32_t)fmin(fmax(*bits + floor(owed) * LANES, LANES), CODEC_MAX_CHANNEL_BITS);
        owed -= floor(owed);
    }
    /* The new lengths may have made the header a little longer. */
    uint32_t *bits = &header->codewords[longest].channel_bits;
    while (protect_payload(header) > budget && *bits > LANES) {
        *bits -= LANES;
    }
}
