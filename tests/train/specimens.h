/* Real codewords of real pictures, to try codes on. */
#ifndef TESTS_TRAIN_SPECIMENS_H
#define TESTS_TRAIN_SPECIMENS_H

#include "codec/model/draft.h"

typedef struct specimen {
    codec_profile profile;
    codec_layer_kind kind;
    source_measure measure;
    int16_t *priors;
    uint16_t *chain;
    uint8_t *source;
} specimen;

typedef struct specimen_list {
    specimen *items;
    size_t count;
} specimen_list;

/* Appends the picture's codewords at about this rate; 0 is lossless. Unless `side` is 0, only a
 * square from its middle is used. */
void specimens_add(specimen_list *list, const char *path, uint32_t side, codec_profile profile,
                   bool is_joint, double bits_per_pixel);
void specimens_release(specimen_list *list);

typedef struct channel_trial {
    codec_channel channel;
    /* A binary symmetric channel then flips exactly its share of the bits, which takes the
     * noise's own spread out of a comparison of codes. */
    bool is_typical;
    uint64_t seed;
    uint32_t max_iterations;
} channel_trial;

/* Sends the specimen once. Returns the iterations that decoding took, or 0 if it failed. */
uint32_t specimen_send(const specimen *subject, const codec_codeword *codeword,
                       const channel_trial *trial);

#endif
