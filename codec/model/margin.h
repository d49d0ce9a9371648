/* The one rule for margins, which both encoders follow: what each layer is planned for, and how
 * long a codeword and the header have to be for that. It is in whole numbers, for the sake of
 * microcontrollers. Shares, overheads and dispersions are in thousandths. */
#ifndef CODEC_MODEL_MARGIN_H
#define CODEC_MODEL_MARGIN_H

#include "codec/header/header.h"

enum {
    MILLE = 1000,
    /* The layers within this share of the picture's bits are planned for the worst channel. */
    MARGIN_WORST_SHARE = 50,
    /* The margin is this many standard deviations of what a codeword's channel bits carry. The
     * graph adds a spread of its own, even on a clean channel. */
    MARGIN_DEVIATIONS = 3100,
    MARGIN_OWN_DISPERSION = 600
};

typedef struct link_figures {
    uint32_t capacity;   /* in CHANNEL_UNIT */
    uint32_t dispersion; /* for each bit carried */
    bool only_erases;
} link_figures;

static inline uint32_t per_mille(uint64_t value, uint32_t thousandths)
{
    return (uint32_t)(value * thousandths / MILLE);
}

link_figures margin_link(codec_channel channel);
/* What the layers within this part of the picture's bits are planned for. */
link_figures margin_link_for(link_figures best, link_figures worst, uint64_t part, uint64_t whole);

/* A length that a codeword can have, of at least so many channel bits. */
uint32_t margin_whole_groups(uint64_t channel_bits);
/* The column of a table of designs that suits a link. */
uint32_t margin_column(link_figures link);
/* Below the last column's capacities, its code is used with more and more overhead. */
uint32_t margin_beyond_table(uint32_t load, link_figures link, uint32_t overhead_per_octave);
/* The length of a codeword that has to carry `load` bits. `dispersion` is that of all but the link.
 */
uint32_t margin_channel_bits(uint32_t load, uint32_t dispersion, uint32_t deviations,
                             link_figures link);

/* The expansion at which a header of `size` bytes outlives the layers on the worst channel. */
uint32_t margin_header_expansion(uint32_t size, link_figures worst, uint32_t least);
/* Raises that where the `payload` goes in so few packets that the share which arrives varies. */
uint32_t margin_for_few_packets(uint32_t expansion, uint32_t size, link_figures worst,
                                uint32_t packets, uint64_t payload);

#endif
