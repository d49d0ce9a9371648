/* Which code suits a stretch of source, and how long its codeword has to be. The figures come
 * from simulation; they are the encoder's own business, and no part of the format. */
#ifndef CODEC_ENCODE_DESIGN_H
#define CODEC_ENCODE_DESIGN_H

#include "codec/model/draft.h"

enum { SOURCE_CLASSES = 29, NOISY_COLUMNS = 6, DESIGN_COLUMNS = 10 };

/* The table was made on codewords of about this entropy. */
#define DESIGN_ENTROPY 9000.0

typedef struct channel_figures {
    double capacity, dispersion;
    bool only_erases;
} channel_figures;

typedef struct code_design {
    codec_code code;
    /* Channel bits times capacity over design_load(), in thousandths, at which typical noise is
     * decoded for nearly every source of the class. */
    uint16_t overhead;
} code_design;

/* Made by tests/train/design_codes.c. */
extern const code_design code_designs[SOURCE_CLASSES][DESIGN_COLUMNS];
/* Each column's lowest and highest capacity. The first NOISY_COLUMNS are for channels that make
 * errors, and the others for those that only erase. */
extern const double design_capacities[DESIGN_COLUMNS][2];

channel_figures design_figures(codec_channel channel);
uint32_t design_class(codec_profile profile, bool is_sign, source_measure source);
uint8_t design_outer(source_measure source);
/* The bits that the channel has to carry for a codeword, its checks included. */
double design_load(codec_profile profile, source_measure source);
/* `overhead` is 0 for the designed margin. */
codec_codeword design_codeword(codec_profile profile, bool is_sign, source_measure source,
                               channel_figures channel, double overhead);
uint32_t design_header_expansion(codec_profile profile, uint32_t header_size,
                                 channel_figures worst);

#endif
