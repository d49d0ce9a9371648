#include "codec/planning/protect.h"

#include "codec/base/maths.h"
#include "codec/code/block.h"
#include "codec/header/pack.h"
#include "codec/planning/design.h"
#include "codec/profiles/profiles.h"

#include <math.h>

/* With this, any quarter of a strong voice transmission holds the header. */
#define LEAST_VOICE_EXPANSION 64
/* The table of joint codes has little to spare, so on the design channel those get a margin of more
 * standard deviations. It rises with what a failure would cost: for each halving of the picture's
 * bits that would be left, down to the last figure. */
#define JOINT_DEVIATIONS 3.4
#define DEVIATIONS_PER_LOST_OCTAVE 0.5
#define LEAST_SHARE 0.06
/* The margins of long codewords are thin, so a large picture's tiers would give out just past their
 * channels. They are planned for a share, and for a worst capacity, that are less by these parts.
 * That sets in between the two numbers of source bits. Sound always has it, since the modem loses
 * more to its own estimates as the signal weakens. */
#define SHARE_LEAD 0.15
#define WORST_LEAD 0.055
#define LEAD_FROM 30000.0
#define FULL_LEAD_FROM 120000.0

link_figures protect_link_for(link_figures best, link_figures worst, double share)
{
    const uint64_t whole = UINT64_C(1) << 30;
    return margin_link_for(best, worst, (uint64_t)llround(share * (double)whole), whole);
}

static bool is_for_voice(const codec_header *header)
{
    return header->residual.channel.kind == CHANNEL_VOICE;
}

/* From 0 to 1. */
static double lead_of(const picture_draft *draft)
{
    const codec_header *header = &draft->header;
    if (!header_is_joint(header) || !draft_has_tiers(draft)) {
        return 0;
    }
    const double bits =
        fmin(fmax(header_entropy_before(header, header->layer_count), LEAD_FROM), FULL_LEAD_FROM);
    return is_for_voice(header) ? 1 : (bits - LEAD_FROM) / (FULL_LEAD_FROM - LEAD_FROM);
}

static link_figures worst_link(const picture_draft *draft)
{
    link_figures worst = margin_link(draft->header.worst);
    worst.capacity = (uint32_t)((1 - WORST_LEAD * lead_of(draft)) * worst.capacity);
    return worst;
}

/* The link that a layer has to survive, by the share of the picture's bits up to its end. */
static link_figures tier_of(const picture_draft *draft, double share)
{
    const double lead = share < 1 - 1e-6 ? lead_of(draft) : 0;
    return protect_link_for(margin_link(draft->header.channel), worst_link(draft),
                            (1 - SHARE_LEAD * lead) * share);
}

static void protect_layer(picture_draft *draft, uint32_t index, double overhead)
{
    codec_header *header = &draft->header;
    const codec_layer *layer = &header->layers[index];
    const bool is_joint = layer->kind == LAYER_JOINT;
    const codec_profile_info *profile = codec_profile_info_of(header->profile);
    const code_designer *designer = is_joint ? profile->joint_designer : profile->designer;
    const double share = profile->designer->share_through(header, index);
    const link_figures tier = overhead > 0 ? margin_link(header->channel) : tier_of(draft, share);
    const double deviations =
        JOINT_DEVIATIONS - DEVIATIONS_PER_LOST_OCTAVE * maths_log2(fmax(share, LEAST_SHARE));
    for (uint32_t i = layer->first_codeword; i < layer->first_codeword + layer->codeword_count;
         i++) {
        const source_measure source = draft->measures[i];
        codec_codeword designed = design_codeword(designer, layer->kind == LAYER_SIGN, source, tier,
                                                  MARGIN_DEVIATIONS, overhead);
        if (is_joint) {
            const codec_codeword for_plan =
                design_codeword(designer, false, source, margin_link(draft->channel),
                                (uint32_t)(MILLE * deviations), overhead);
            const bool tier_asks_more =
                overhead == 0 && designed.channel_bits > for_plan.channel_bits;
            designed = tier_asks_more ? designed : for_plan;
        }
        header->codewords[i].code = designed.code;
        header->codewords[i].channel_bits = designed.channel_bits;
    }
}

jscc_status protect_layers(picture_draft *draft, double overhead, jscc_error *error)
{
    codec_header *header = &draft->header;
    if (header->codeword_count > CODEC_MAX_CODEWORDS) {
        return JSCC_FAIL(error, JSCC_ERROR_LIMIT,
                         "the picture needs %u codewords, and the format allows %d",
                         header->codeword_count, CODEC_MAX_CODEWORDS);
    }
    for (uint32_t index = 0; index < header->layer_count; index++) {
        protect_layer(draft, index, overhead);
    }
    return JSCC_OK;
}

void protect_lengthen(picture_draft *draft, uint32_t layer, double share)
{
    const codec_layer *own = &draft->header.layers[layer];
    for (uint32_t i = 0; i < own->codeword_count; i++) {
        uint32_t *bits = &draft->header.codewords[own->first_codeword + i].channel_bits;
        *bits = margin_whole_groups((uint64_t)(*bits * (1 + share)));
    }
}

/* One that is too long for the format is refused when it is packed for good. */
static uint32_t packed_size(const codec_header *header)
{
    const size_t size =
        pack_header(header, codec_profile_info_of(header->profile)->grammar, NULL, 0);
    return (uint32_t)maths_clamp((int64_t)size, 0, CODEC_MAX_HEADER_BYTES);
}

static uint64_t layer_bits(const codec_header *header)
{
    uint64_t bits = 0;
    for (uint32_t i = 0; i < header->codeword_count; i++) {
        bits += header->codewords[i].channel_bits;
    }
    return bits;
}

uint64_t protect_payload(const codec_header *header)
{
    return codec_block_bits(packed_size(header), header->header_expansion) + layer_bits(header);
}

/* 0 for a stream. */
static uint32_t count_packets(const picture_draft *draft, uint64_t payload)
{
    const uint64_t each = draft->packet_bits;
    return each == 0 ? 0
                     : (uint32_t)maths_clamp((int64_t)((payload + each - 1) / each), 1, INT32_MAX);
}

void protect_header(picture_draft *draft)
{
    codec_header *header = &draft->header;
    const uint32_t size = packed_size(header);
    const link_figures worst = worst_link(draft);
    header->header_expansion = margin_header_expansion(
        size, worst, codec_profile_info_of(header->profile)->designer->least_header_expansion);
    if (is_for_voice(header)) {
        header->header_expansion = maths_max(header->header_expansion, LEAST_VOICE_EXPANSION);
    }
    const uint64_t payload = codec_block_bits(size, header->header_expansion) + layer_bits(header);
    header->header_expansion = margin_for_few_packets(header->header_expansion, size, worst,
                                                      count_packets(draft, payload), payload);
}

/* Failures come from the noise's spread, which grows with the root of the length. */
static double claim_on_spare(const picture_draft *draft, uint32_t index)
{
    const codec_codeword *codeword = &draft->header.codewords[index];
    return header_is_short(codeword) ? 0 : sqrt(codeword->channel_bits);
}

static double all_claims(const picture_draft *draft)
{
    double claims = 0;
    for (uint32_t i = 0; i < draft->header.codeword_count; i++) {
        claims += claim_on_spare(draft, i);
    }
    return claims;
}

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
