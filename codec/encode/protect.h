/* Gives each codeword of a draft its code and its length. */
#ifndef CODEC_ENCODE_PROTECT_H
#define CODEC_ENCODE_PROTECT_H

#include "codec/model/draft.h"

/* `payload` is the length of all codewords, the header's included. */
codec_status protect_draft(picture_draft *draft, double overhead, uint64_t *payload,
                           codec_error *error);
codec_status protect_payload(const codec_header *header, uint64_t *payload, codec_error *error);
/* Lengthens the codewords alike to use up what is left of a budget. */
codec_status protect_spend(codec_header *header, uint64_t budget, codec_error *error);

#endif
