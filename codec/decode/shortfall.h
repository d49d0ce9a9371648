/* How much more of a transmission a codeword needs after it has failed. */
#ifndef CODEC_DECODE_SHORTFALL_H
#define CODEC_DECODE_SHORTFALL_H

#include "codec/decode/gather.h"

/* As a share of its planned length, and never 0. Each further bit brings `quality` bits of
 * information. */
double codeword_shortfall(const codec_header *header, const codec_codeword *codeword,
                          double entropy, const heard_codeword *heard, double quality);

#endif
