/* Which values of a raster are measurements, and which are no data or outliers. */
#ifndef IMAGEIO_SOURCE_SURVEY_H
#define IMAGEIO_SOURCE_SURVEY_H

#include "imageio/source/raster.h"

typedef struct source_survey {
    double low, high; /* of the measurements; `low` is the greater where there are none */
    bool are_whole;
    bool has_no_data;
    bool has_low_outliers, has_high_outliers; /* infinities count */
} source_survey;

/* Alpha is left out. An outlier lies beyond a gap of several times the span of all values nearer
 * the middle, and is rare or else one value repeated, as an undeclared fill is. */
source_survey source_survey_of(const source_raster *raster);

#endif
