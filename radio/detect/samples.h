/* The types of sample that demodulators write, and rows of symbols from them. */
#ifndef RADIO_DETECT_SAMPLES_H
#define RADIO_DETECT_SAMPLES_H

#include "radio/detect/traits.h"
#include "radio/symbols/row.h"

/* A type of sample, and the byte at which the first starts. {0} comes before all. */
typedef struct sample_reading {
    const struct sample_type *type;
    size_t alignment;
} sample_reading;

/* Moves to the next that this format allows. False after the last. Where two readings give the same
 * signs, the earlier has the true sizes. */
bool samples_next_reading(sample_reading *reading, air_format format);
bool samples_could_be(block_traits block, sample_reading reading);
/* Fills in a row whose `source` starts with a block. False if memory runs out. Release the row in
 * any case. */
bool samples_read(const uint8_t *bytes, sample_reading reading, symbol_row *row);

#endif
