/* Gives each codeword of a draft its code and its length. */
#ifndef CODEC_PLANNING_PROTECT_H
#define CODEC_PLANNING_PROTECT_H

#include "codec/planning/design.h"

/* Plans each codeword as if all before it checked out. */
jscc_status protect_layers(picture_draft *draft, double overhead, jscc_error *error);
void protect_header(picture_draft *draft);

/* What the layers within this share of the picture's bits are planned for. */
link_figures protect_link_for(link_figures best, link_figures worst, double share);
/* The share of the picture's bits that has to be decoded for this layer to be of use. */
double protect_share_through(const codec_header *header, uint32_t index);
/* Whether a layer is planned for the design channel itself, or very nearly. Whatever any other has
 * to spare is not wasted, but carries it to a worse channel. */
bool protect_is_tight(const codec_header *header, const codec_layer *layer);

/* The packets that a payload takes; 0 for a stream. */
uint32_t protect_packets(const picture_draft *draft, uint64_t payload);
/* The length of the layers' codewords. */
uint64_t protect_layer_bits(const codec_header *header);
/* The length of all codewords, the header's included. */
uint64_t protect_payload(const codec_header *header);
/* The bits that the margins can give up without a noticeable risk. */
uint64_t protect_slack(const picture_draft *draft);
/* Changes all codewords alike, but for short and checked ones, so that they just use up a budget.
 * Where there are no others, the header takes what is spare. */
void protect_spend(picture_draft *draft, uint64_t budget);

#endif
