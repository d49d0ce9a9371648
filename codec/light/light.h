/* The light encoder: pixels to codewords of the default profile, for a microcontroller. It has no
 * heap, no floating point and no networks, and sees each row once or, to save memory, twice.
 *
 *   lines      rows to wavelet coefficients
 *   store      keeps the largest of them
 *   sweep      tries a step, and estimates from `costs` how long the layers would be
 *   margins    chooses codes and lengths; this file repeats the last two until they fill the budget
 *   indices    gives each codeword its source bits, as often as they are asked for */
#ifndef CODEC_LIGHT_LIGHT_H
#define CODEC_LIGHT_LIGHT_H

#include "codec/light/sweep.h"

enum {
    LIGHT_MAX_PAYLOAD = 1 << 28,
    /* The header's attachment may grow to so many bytes, until the planning starts. */
    LIGHT_LATE_ATTACHMENT = 72
};

typedef struct light_plan {
    uint32_t width, height, components; /* 1 or 3 */
    uint32_t payload;                   /* the most bits in all codewords, the header's included */
    codec_channel channel, worst;
    uint32_t packet_size; /* only to be noted in the header */
    uint32_t packet_bits; /* of the codewords, in each packet; 0 for a stream */
    const uint8_t *attachment;
    uint32_t attachment_size;
    uint32_t version; /* of the format; 0 for the usual one */
    /* The rest trades time for memory, and changes no result. */
    uint32_t affordable_coefficients;
    bool takes_rows_twice; /* all of them for the grey, and then again for any colours */
    size_t row_scratch;    /* bytes that the caller wants while the rows come */
} light_plan;

typedef struct light_encoder {
    light_state state;
    union {
        line_wavelet wavelet;
        step_sweep sweep;
    };
    uint8_t *wavelet_scratch, *sweep_scratch, *scratch; /* the last is for generating */
    uint32_t rows_taken, rows_wanted;
    /* The search for a step: the finest code known to fit, and the coarsest known not to. */
    uint32_t fits, overflows, sweeps;
    bool is_sweeping;
    uint8_t *packed; /* the header */
    uint32_t packed_size;
} light_encoder;

/* The stages take turns in most of the memory, and so can the caller. */
typedef struct light_memory {
    memory_carver row_scratch;
    memory_carver idle;  /* free after the planning, but for the time of light_generate() */
    memory_carver spare; /* all free after the planning */
    size_t end;
} light_memory;

/* The plan is valid. */
light_memory light_open(light_encoder *encoder, const light_plan *plan, memory_carver memory);
/* Before the planning: the payload of a picture of one colour, which is the least that will do. */
uint32_t light_least_payload(light_encoder *encoder);

/* The next of `rows_wanted` rows: a byte for each component of each pixel. */
void light_take_row(light_encoder *encoder, const uint8_t *samples);
/* After the last row: does a bounded part of the planning. False once the header is packed. */
bool light_plan_more(light_encoder *encoder);
/* Any stretch of a codeword, where number 0 is the coded header. */
void light_generate(const light_encoder *encoder, uint32_t codeword, uint32_t offset,
                    uint32_t count, uint8_t *bits);

#endif
