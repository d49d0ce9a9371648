#include "imageio/source/survey.h"

#include "imageio/source/mapping.h"

#include <math.h>
#include <stdlib.h>

enum { PROBES = 2048, LEAST_VALUES = 16, RINGS = 64, GAP_SPANS = 4, RARE = 256 };
enum { BELOW, ABOVE, SIDES };

typedef struct extent {
    double low, high;
    uint64_t count;
    bool has_fractions;
} extent;

/* Each ring reaches twice as far from the core as the one before. */
typedef struct rings {
    double core_low, core_high;
    extent core, around[SIDES][RINGS];
} rings;

static void merge(extent *into, extent more)
{
    if (more.count > 0) {
        *into = (extent){into->count > 0 ? fmin(into->low, more.low) : more.low,
                         into->count > 0 ? fmax(into->high, more.high) : more.high,
                         into->count + more.count, into->has_fractions || more.has_fractions};
    }
}

static int compare_values(const void *first, const void *second)
{
    const double a = *(const double *)first;
    const double b = *(const double *)second;
    return (a > b) - (a < b);
}

/* The middle of the distinct values, so that a fill counts once however much it covers. */
static void find_core(const source_raster *raster, rings *found)
{
    double probes[PROBES];
    size_t count = 0;
    const uint64_t total = source_raster_count(raster);
    for (uint64_t i = 0; i < PROBES && i < total; i++) {
        /* The golden ratio spreads them over every column and band. */
        const size_t index = (size_t)(total <= PROBES ? i : (i * 40503 % 65536) * total / 65536);
        const uint32_t sample = (uint32_t)(index % raster->form.samples);
        probes[count] = source_measure(raster, index / raster->form.samples, sample);
        count += sample != raster->form.alpha && isfinite(probes[count]);
    }
    qsort(probes, count, sizeof *probes, compare_values);
    size_t distinct = 0;
    for (size_t i = 0; i < count; i++) {
        if (distinct == 0 || probes[i] != probes[distinct - 1]) {
            probes[distinct++] = probes[i];
        }
    }
    const bool has_core = distinct >= LEAST_VALUES;
    found->core_low = has_core ? probes[distinct / 8] : -INFINITY;
    found->core_high = has_core ? probes[distinct - 1 - distinct / 8] : INFINITY;
}

static extent *extent_for(rings *found, double value)
{
    if (value >= found->core_low && value <= found->core_high) {
        return &found->core;
    }
    const bool is_above = value > found->core_high;
    const double distance = is_above ? value - found->core_high : found->core_low - value;
    const double spans = distance / (found->core_high - found->core_low);
    const int ring = spans < 0x1p62 ? ilogb(fmax(spans, 0.5)) + 1 : RINGS - 1;
    return &found->around[is_above ? ABOVE : BELOW][ring];
}

/* Whether what lies from this ring outwards stands apart from `kept`. */
static bool stands_apart(const extent *side, size_t ring, const extent *kept, uint64_t total)
{
    extent beyond = {0};
    uint64_t varied = 0;
    for (; ring < RINGS; ring++) {
        merge(&beyond, side[ring]);
        varied += side[ring].low < side[ring].high ? side[ring].count : 0;
    }
    const double gap = fmax(beyond.low - kept->high, kept->low - beyond.high);
    return gap > GAP_SPANS * (kept->high - kept->low) && varied <= total / RARE + 2;
}

/* The core takes in the nearest ring that does not stand apart, until none is left. */
static void grow_core(rings *found, uint64_t total, size_t next[SIDES])
{
    for (bool has_grown = true; has_grown;) {
        has_grown = false;
        for (size_t side = 0; side < SIDES; side++) {
            const extent *around = found->around[side];
            while (next[side] < RINGS && around[next[side]].count == 0) {
                next[side]++;
            }
            if (next[side] < RINGS && !stands_apart(around, next[side], &found->core, total)) {
                merge(&found->core, around[next[side]++]);
                has_grown = true;
            }
        }
    }
}

source_survey source_survey_of(const source_raster *raster)
{
    source_survey survey = {0};
    rings found = {0};
    find_core(raster, &found);
    for (size_t pixel = 0; pixel < (size_t)raster->width * raster->height; pixel++) {
        for (uint32_t sample = 0; sample < raster->form.samples; sample++) {
            const double value =
                sample == raster->form.alpha ? 0 : source_measure(raster, pixel, sample);
            survey.has_no_data |= isnan(value) != 0;
            survey.has_low_outliers |= value == -INFINITY;
            survey.has_high_outliers |= value == INFINITY;
            if (isfinite(value) && sample != raster->form.alpha) {
                merge(extent_for(&found, value), (extent){value, value, 1, value != rint(value)});
            }
        }
    }
    size_t next[SIDES] = {0};
    grow_core(&found, source_raster_count(raster), next);
    survey.has_low_outliers |= next[BELOW] < RINGS;
    survey.has_high_outliers |= next[ABOVE] < RINGS;
    survey.low = found.core.count > 0 ? found.core.low : 1;
    survey.high = found.core.count > 0 ? found.core.high : 0;
    survey.are_whole = !found.core.has_fractions;
    return survey;
}
