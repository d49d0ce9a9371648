/* What the samples of a floating-point picture stand for: its "sample-range" item. */
#ifndef CLI_PICTURE_RANGE_H
#define CLI_PICTURE_RANGE_H

#include <jscc.h>

#define CLI_RANGE_ITEM "sample-range"

typedef struct cli_range {
    double low, high;
    bool has_gaps; /* sample 0 is then "no data", and `low` is sample 1 */
} cli_range;

bool cli_set_range(jscc_picture *picture, const cli_range *range, jscc_error *error);
/* False where the picture has no valid one. */
bool cli_get_range(const jscc_picture *picture, cli_range *range);

/* Between values and samples from 0 to `peak`. "No data" is NaN. */
uint32_t cli_range_sample(const cli_range *range, double value, uint32_t peak);
double cli_range_value(const cli_range *range, uint32_t sample, uint32_t peak);

/* Reads the two numbers that start a metadata item. Returns the word after them, or NULL. */
const char *cli_get_number_pair(const jscc_picture *picture, const char *name, double *first,
                                double *second);

#endif
