#include "format/cli/picture/range.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

bool cli_set_range(jscc_picture *picture, const cli_range *range, jscc_error *error)
{
    char text[64];
    int length = snprintf(text, sizeof text, "%.17g %.17g%s", range->low, range->high,
                          range->has_gaps ? " nan" : "");
    return jscc_picture_set_metadata(picture, CLI_RANGE_ITEM, text, (size_t)length, error) ==
           JSCC_OK;
}

const char *cli_get_number_pair(const jscc_picture *picture, const char *name, double *first,
                                double *second)
{
    const jscc_metadata *item = jscc_picture_find_metadata(picture, name);
    if (!item)
        return NULL;
    char *middle;
    char *end;
    *first = strtod((const char *)item->bytes, &middle);
    *second = strtod(middle, &end);
    return end != middle && isfinite(*first) && isfinite(*second) ? end + (*end == ' ') : NULL;
}

bool cli_get_range(const jscc_picture *picture, cli_range *range)
{
    const char *rest = cli_get_number_pair(picture, CLI_RANGE_ITEM, &range->low, &range->high);
    range->has_gaps = rest && strcmp(rest, "nan") == 0;
    return rest && range->low <= range->high && picture->depth > 1;
}

uint32_t cli_range_sample(const cli_range *range, double value, uint32_t peak)
{
    if (isnan(value))
        return 0;
    /* Halved, so that the widest ranges do not overflow. */
    double span = range->high / 2 - range->low / 2;
    double share = span > 0 ? (value / 2 - range->low / 2) / span : 0;
    return range->has_gaps + (uint32_t)lround(fmin(fmax(share, 0), 1) * (peak - range->has_gaps));
}

double cli_range_value(const cli_range *range, uint32_t sample, uint32_t peak)
{
    if (range->has_gaps && !sample)
        return NAN;
    double share = (double)(sample - range->has_gaps) / (peak - range->has_gaps);
    return range->low * (1 - share) + range->high * share;
}
