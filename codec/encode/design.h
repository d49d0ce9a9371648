/* How long a codeword has to be for a channel, by its profile's designs and a margin. */
#ifndef CODEC_ENCODE_DESIGN_H
#define CODEC_ENCODE_DESIGN_H

#include "codec/model/profile.h"

typedef struct channel_figures {
    double capacity, dispersion;
    bool only_erases;
} channel_figures;

channel_figures design_figures(codec_channel channel);
/* The bits that the channel has to carry for a codeword, its checks included. */
double design_load(const code_designer *designer, source_measure source);
/* From 0, where every bit is known or uniform, to 1, where all are nearly sure. */
double design_sureness(source_measure source);
/* A length that a codeword can have, of at least so many channel bits. */
uint32_t design_whole_groups(double channel_bits);
/* `overhead` is 0 for the designed margin. */
codec_codeword design_codeword(const code_designer *designer, bool is_sign, source_measure source,
                               channel_figures channel, double overhead);
uint32_t design_header_expansion(const code_designer *designer, uint32_t header_size,
                                 channel_figures worst);
/* The least expansion for a transmission of so many packets; 0 where it asks for none. */
uint32_t design_short_expansion(uint32_t header_size, uint32_t packets, channel_figures worst);

#endif
