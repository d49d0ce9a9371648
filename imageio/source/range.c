#include "imageio/source/range.h"

#include "imageio/source/metadata.h"

#include <float.h>
#include <math.h>
#include <string.h>

bool source_set_range(jscc_picture *picture, const source_range *range, jscc_error *error)
{
    const double ends[] = {range->low, range->high};
    return source_set_numbers(picture, ITEM_RANGE, ends, 2, DBL_DECIMAL_DIG,
                              range->has_gaps ? "nan" : "", error);
}

bool source_get_range(const jscc_picture *picture, source_range *range)
{
    double ends[2] = {0, 0};
    const char *rest = source_get_numbers(picture, ITEM_RANGE, ends, 2);
    *range = (source_range){ends[0], ends[1], rest != NULL && strcmp(rest, "nan") == 0};
    return rest != NULL && range->low <= range->high && picture->depth > 1;
}

uint32_t source_range_sample(const source_range *range, double value, uint32_t peak)
{
    if (isnan(value) || (range->has_gaps && value < range->low)) {
        return 0;
    }
    /* Halved, so that the widest ranges do not overflow. */
    double span = range->high / 2 - range->low / 2;
    double share = span > 0 ? (value / 2 - range->low / 2) / span : 0;
    return range->has_gaps + (uint32_t)lround(fmin(fmax(share, 0), 1) * (peak - range->has_gaps));
}

double source_range_value(const source_range *range, uint32_t sample, uint32_t peak)
{
    if (range->has_gaps && !sample) {
        return NAN;
    }
    double share = (double)(sample - range->has_gaps) / (peak - range->has_gaps);
    return range->low * (1 - share) + range->high * share;
}
