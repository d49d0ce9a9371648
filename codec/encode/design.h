/* Which code suits a stretch of source, and how long its codeword has to be. The figures come
 * from simulation; they are the encoder's own business, and no part of the format. */
#ifndef CODEC_ENCODE_DESIGN_H
#define CODEC_ENCODE_DESIGN_H

#include "codec/model/draft.h"

typedef struct channel_figures {
    double capacity, dispersion;
} channel_figures;

channel_figures design_figures(codec_channel channel);
/* `overhead` is 0 for the designed margin. */
codec_codeword design_codeword(codec_profile profile, source_measure source,
                               channel_figures channel, double overhead);
uint32_t design_header_expansion(codec_profile profile, uint32_t header_size,
                                 channel_figures worst);

#endif
