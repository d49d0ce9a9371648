/* The light encoder: pixels to codewords of the default profile, for a microcontroller. It has no
 * heap, no floating point and no networks, and sees each row once.
 *
 *   lines      rows to wavelet coefficients
 *   store      keeps the largest of them
 *   sweep      tries a step, and estimates from `costs` how long the layers would be
 *   margins    chooses codes and lengths; this file repeats the last two until they fill the budget
 *   indices    gives each codeword its source bits, as often as they are asked for */
#ifndef CODEC_LIGHT_LIGHT_H
#define CODEC_LIGHT_LIGHT_H

#include "codec/light/sweep.h"

enum { LIGHT_MAX_PAYLOAD = 1 << 28 };

typedef struct light_plan {
    uint32_t width, height, components; /* 1 or 3 */
    uint32_t payload;                   /* the most bits in all codewords, the header's included */
    codec_channel channel, worst;
    uint32_t packet_size; /* only to be noted in the header */
    uint32_t packet_bits; /* of the codewords, in each packet; 0 for a stream */
    const uint8_t *attachment;
    uint32_t attachment_size;
    bool keeps_first_margins; /* those of format 1 */
    bool has_ample_memory;    /* which saves time, and changes no result */
} light_plan;

typedef struct light_encoder {
    light_state state;
    union {
        line_wavelet wavelet;
        step_sweep sweep;
    };
    uint8_t *scratch;
    /* The search for a step: the finest code known to fit, and the coarsest known not to. */
    uint32_t fits, overflows, sweeps;
    bool is_sweeping;
    uint8_t *packed; /* the header */
    uint32_t packed_size;
} light_encoder;

/* Beside its lasting memory, the encoder needs scratch: these many bytes in each of its stages. */
typedef struct light_scratch {
    size_t taking, planning, generating;
} light_scratch;

/* Carves the lasting memory. The plan is valid. */
light_scratch light_open(light_encoder *encoder, const light_plan *plan, memory_carver *memory);
/* The payload that a picture of one colour takes, which is the least that will do. */
uint32_t light_least_payload(light_encoder *encoder);
/* Once the caller has set `scratch`. */
void light_start(light_encoder *encoder);

/* The next row: a byte for each component of each pixel. */
void light_take_row(light_encoder *encoder, const uint8_t *samples);
/* After the last row: does a bounded part of the planning. False once the header is packed. */
bool light_plan_more(light_encoder *encoder);
/* Any stretch of a codeword, where number 0 is the coded header. */
void light_generate(const light_encoder *encoder, uint32_t codeword, uint32_t offset,
                    uint32_t count, uint8_t *bits);

#endif
