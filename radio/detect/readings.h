/* The ways to read unknown bytes as symbols. */
#ifndef RADIO_DETECT_READINGS_H
#define RADIO_DETECT_READINGS_H

#include "radio/link/frames.h"
#include "radio/symbols/row.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* ---- traits.c ---- */

enum { SAMPLE_BLOCK = 4096, LANES = 8 };

/* A lane is every eighth byte. Each mask has a bit for each lane. */
typedef struct block_traits {
    uint8_t zeros;     /* all of its bytes are */
    uint8_t exponents; /* they are close in size, like the top bytes of a signal's floats */
    /* For the even and the odd bytes: they favour some values, as whitened bits do not. */
    bool is_uneven[2];
    bool has_two_kinds; /* the even and the odd bytes differ */
    bool has_few_values;
    bool is_constant, is_text, is_noisy_floats;
} block_traits;

/* Of each block, to release with free(). NULL if memory runs out. */
block_traits *samples_examine(const uint8_t *bytes, size_t size);

/* ---- samples.c ---- */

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

/* ---- line_codes.c ---- */

enum { LINE_CODES = 7 }; /* three scramblers in two bit orders, and the serial line */

/* Leaves the row empty unless a sample of the input shows that code. False if memory runs out. */
bool line_code_undo(const symbol_row *row, size_t code, symbol_row *decoded);

/* ---- framing.c ---- */

typedef struct framing_choices {
    bool kiss, plain;
    bool records; /* the plain bytes are not in frames yet, and may be records of one length */
} framing_choices;

/* Fills an empty list, unless the frames are best read as they are. False if memory runs out. */
bool framing_choose(const frame_list *outer, framing_choices choices, frame_list *inner);

#endif
