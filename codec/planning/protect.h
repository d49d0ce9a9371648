/* Gives each codeword of a draft its code and its length. */
#ifndef CODEC_PLANNING_PROTECT_H
#define CODEC_PLANNING_PROTECT_H

#include "codec/planning/design.h"

/* Plans each codeword as if all before it checked out. */
jscc_status protect_layers(picture_draft *draft, double overhead, jscc_error *error);
void protect_lengthen(picture_draft *draft, uint32_t layer, double share);
void protect_header(picture_draft *draft);

/* What the layers within this share of the picture's bits are planned for. */
link_figures protect_link_for(link_figures best, link_figures worst, double share);

/* The length of all codewords, the header's included. */
uint64_t protect_payload(const codec_header *header);
/* Changes all codewords alike, but for short ones, so that they just use up a budget.
 * Where there are no others, the header takes what is spare. */
void protect_spend(picture_draft *draft, uint64_t budget);

#endif
