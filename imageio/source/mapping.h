/* Between a pixel as it is stored and as a picture shows it. */
#ifndef IMAGEIO_SOURCE_MAPPING_H
#define IMAGEIO_SOURCE_MAPPING_H

#include "imageio/source/metadata.h"
#include "imageio/source/raster.h"

typedef struct source_swatch {
    uint64_t colour;
    uint32_t index;
} source_swatch;

typedef struct source_mapping {
    const source_form *form;
    /* The picture that the form shows, without sides or samples. */
    jscc_picture shape;
    source_range range;    /* the caller's to set, for wide samples */
    uint32_t palette_peak; /* the entry that stands for full brightness */
    source_swatch *swatches;
    double most_clipped; /* how far showing has moved a colour, in steps of 8 bits */
} source_mapping;

/* For a valid form, which has to outlive the mapping. False when memory runs out. */
bool source_mapping_open(source_mapping *mapping, const source_form *form);
void source_mapping_close(source_mapping *mapping);

/* Between values and samples from 0 to `peak`. "No data" is NaN, or below the range. */
uint32_t source_range_sample(const source_range *range, double value, uint32_t peak);
double source_range_value(const source_range *range, uint32_t sample, uint32_t peak);

/* The colour and the alpha of a palette's entry, at the depth of the shape. */
void source_look_up(const source_mapping *mapping, uint32_t index, uint32_t colour[4]);
/* The sample of the form that a picture has as this component, where there is no palette. */
uint32_t source_sample_of(const source_form *form, uint32_t component);
/* What a stored sample measures, not premultiplied: NaN for no data, and from 0 to 1 for alpha. */
double source_measure(const source_raster *raster, size_t pixel, uint32_t sample);

void source_show(source_mapping *mapping, const source_raster *raster, size_t pixel,
                 jscc_picture *picture);
/* False where the colour is not in the palette. */
bool source_derive(const source_mapping *mapping, const jscc_picture *picture, size_t pixel,
                   uint64_t stored[SOURCE_MAX_SAMPLES]);

#endif
