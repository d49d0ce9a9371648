/* Gives each codeword of a draft its code and its length. */
#ifndef CODEC_ENCODE_PROTECT_H
#define CODEC_ENCODE_PROTECT_H

#include "codec/model/draft.h"

/* Takes the three steps below. */
codec_status protect_draft(const codec_context *codec, picture_draft *draft, double overhead);

/* Plans each codeword as if all before it checked out. */
codec_status protect_layers(picture_draft *draft, double overhead, codec_error *error);
/* Signs that come last have to decode without the magnitudes that are short, and on the worst
 * channel without those that fail there. A draft with a cut is left with the coefficients
 * that it gives over the channel that it is planned for. */
codec_status protect_signs(const codec_context *codec, picture_draft *draft, double overhead);
void protect_header(picture_draft *draft);

/* The length of all codewords, the header's included. */
uint64_t protect_payload(const codec_header *header);
/* Lengthens all codewords but the short ones alike, to use up what is left of a budget. */
void protect_spend(codec_header *header, uint64_t budget);

#endif
