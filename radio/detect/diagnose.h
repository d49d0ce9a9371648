/* Says what a capture without a picture looks like, and what to do about it. */
#ifndef RADIO_DETECT_DIAGNOSE_H
#define RADIO_DETECT_DIAGNOSE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* No more of a capture's head is looked at. */
enum { DIAGNOSE_HEAD_SIZE = 1 << 18, DIAGNOSIS_SIZE = 224 };

typedef struct diagnosis {
    char text[DIAGNOSIS_SIZE]; /* to follow "no picture found: " */
    /* The way the capture was written loses data. This is then also the cause to report where a
     * part of a picture was found, but too little. */
    bool is_miswritten;
    bool is_text;
} diagnosis;

/* `is_narrowed` says that the user gave a format or a packet size. False if memory runs out. */
bool diagnose_capture(const uint8_t *bytes, size_t size, bool is_narrowed, diagnosis *result);

/* ---- loudness.c ---- */

/* It starts as zeros. */
typedef struct loudness {
    uint64_t count, at_peak;
    double sum, squares;
    float peak;
} loudness;

void loudness_add(loudness *meter, const float *sound, size_t count);
void loudness_diagnose(const loudness *meter, uint32_t rate, diagnosis *result);

#endif
