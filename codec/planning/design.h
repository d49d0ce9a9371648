/* How long a codeword has to be for a channel, by its profile's designs and a margin. */
#ifndef CODEC_PLANNING_DESIGN_H
#define CODEC_PLANNING_DESIGN_H

#include "codec/model/margin.h"
#include "codec/model/profile.h"

/* The bits that the channel has to carry for a codeword, its checks included. */
double design_load(const code_designer *designer, source_measure source);
/* From 0, where every bit is known or uniform, to 1, where all are nearly sure. */
double design_sureness(source_measure source);
/* The least length of a codeword that carries so many bits at this capacity. */
uint32_t design_length(double information, double capacity);
/* `overhead` is 0 for the designed margin, of so many thousandths of a standard deviation. */
codec_codeword design_codeword(const code_designer *designer, bool is_sign, source_measure source,
                               link_figures link, uint32_t deviations, double overhead);

#endif
