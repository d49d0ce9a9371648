/* How a file stores its samples, and what they mean: the "stored-form" item. */
#ifndef IMAGEIO_SOURCE_FORM_H
#define IMAGEIO_SOURCE_FORM_H

#include <jscc.h>

enum { SOURCE_MAX_SAMPLES = 64, SOURCE_YCBCR_NUMBERS = 9 };

typedef enum source_number { NUMBER_UNSIGNED, NUMBER_SIGNED, NUMBER_REAL } source_number;

typedef enum source_model {
    MODEL_PLAIN,
    MODEL_INVERTED, /* the first sample falls as the light rises */
    MODEL_PALETTE,
    MODEL_YCBCR,
    MODEL_LAB,        /* under D50, with signed a* and b* */
    MODEL_LAB_OFFSET, /* the same as ICC profiles encode it */
    MODEL_LAB_D65     /* as the item "tiff-lab" has it */
} source_model;

typedef uint16_t source_colour[4]; /* red, green, blue and alpha */

typedef struct source_form {
    uint32_t samples, bits;
    source_number number;
    source_model model;
    jscc_colour colour; /* that the samples show */
    uint32_t alpha;     /* its index among the samples, or `samples` */
    bool is_premultiplied;
    bool is_whole; /* floating point that holds whole numbers */
    bool has_no_data;
    double no_data;
    bool has_key; /* pixels of this colour are transparent */
    uint16_t key[3];
    /* The weights of red, green and blue, then the black and the white of each sample. */
    double ycbcr[SOURCE_YCBCR_NUMBERS];
    uint32_t subsampling[2]; /* of the chroma in the file; a raster repeats it */
    source_colour *palette;  /* from malloc() */
    uint32_t palette_size;
} source_form;

/* The form of the picture's own samples. */
source_form source_plain_form(const jscc_picture *picture);
/* Whether a picture holds these samples as they are, apart from the offset of signed ones. */
bool source_form_is_plain(const source_form *form);
/* Whether they have to be scaled to 16 bits. */
bool source_form_is_wide(const source_form *form);
bool source_form_is_lab(const source_form *form);
/* How many samples carry the colour. */
uint32_t source_form_colours(const source_form *form);
bool source_form_is_valid(const source_form *form);

bool source_form_save(const source_form *form, jscc_picture *picture, jscc_error *error);
/* False where the picture has no valid one, or memory is short. The caller frees the palette. */
bool source_form_load(const jscc_picture *picture, source_form *form);

/* Between a sample's bits and the number that they stand for, which is rounded and clipped. */
double source_value_of(const source_form *form, uint64_t bits);
uint64_t source_bits_of(const source_form *form, double value);
extern const source_form source_doubles;
/* The value of white, and of opaque. */
double source_white(const source_form *form);

#endif
