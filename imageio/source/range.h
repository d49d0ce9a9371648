/* What the samples of a floating-point picture stand for: its "sample-range" item. */
#ifndef IMAGEIO_SOURCE_RANGE_H
#define IMAGEIO_SOURCE_RANGE_H

#include <jscc.h>

typedef struct source_range {
    double low, high;
    bool has_gaps; /* sample 0 is then "no data", and `low` is sample 1 */
} source_range;

bool source_set_range(jscc_picture *picture, const source_range *range, jscc_error *error);
/* False where the picture has no valid one. */
bool source_get_range(const jscc_picture *picture, source_range *range);

/* Between values and samples from 0 to `peak`. "No data" is NaN, or below the range. */
uint32_t source_range_sample(const source_range *range, double value, uint32_t peak);
double source_range_value(const source_range *range, uint32_t sample, uint32_t peak);

#endif
