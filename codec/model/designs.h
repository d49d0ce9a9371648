/* Tables of codes, with a row for each class of source and a column for each kind of channel. */
#ifndef CODEC_MODEL_DESIGNS_H
#define CODEC_MODEL_DESIGNS_H

#include "codec/header/header.h"

enum { NOISY_COLUMNS = 6, DESIGN_COLUMNS = 10 };
/* The tables were made on codewords of about this entropy. Below the second figure, a codeword
 * counts as short. */
enum { DESIGN_ENTROPY = 9000, DESIGN_SHORT_ENTROPY = 1500 };

typedef struct code_design {
    /* As in codec_code, and packed since a microcontroller carries the table too. */
    unsigned systematic : 1, stretch : 4, triples : 4, heavies : 4, heavy_class : 2, doping : 3;
    /* Channel bits times capacity over the load, in thousandths, at which typical noise is decoded
     * for nearly every source of the class. */
    unsigned overhead : 14;
} code_design;

static inline codec_code design_code(code_design design)
{
    return (codec_code){design.systematic,
                        design.stretch,
                        design.triples,
                        design.heavies,
                        design.heavy_class,
                        design.doping,
                        0,
                        0};
}

/* Each column's lowest and highest capacity, in hundredths. The first NOISY_COLUMNS are for
 * channels that make errors, and the others for those that only erase. */
static inline uint32_t design_column_bound(uint32_t column, bool is_highest)
{
    static const uint8_t bounds[DESIGN_COLUMNS][2] = {{82, 96}, {66, 82}, {52, 66},  {38, 52},
                                                      {24, 38}, {12, 24}, {97, 100}, {76, 97},
                                                      {50, 76}, {20, 50}};
    return bounds[column][is_highest];
}

/* The size of the outer parity, by the entropy in bits. */
static inline uint8_t design_outer(uint32_t entropy)
{
    return entropy >= 4000 ? 3 : (entropy >= 600 ? 2 : 1);
}

static inline uint32_t design_column(uint32_t capacity_hundredths, bool only_erases)
{
    uint32_t column = only_erases ? NOISY_COLUMNS : 0;
    const uint32_t last = (only_erases ? DESIGN_COLUMNS : NOISY_COLUMNS) - 1;
    while (column < last && capacity_hundredths < design_column_bound(column, false)) {
        column++;
    }
    return column;
}

#endif
