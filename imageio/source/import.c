/* From a raster to the picture that it shows. */
#include "format/picture/exceptions.h"
#include "imageio/source/mapping.h"
#include "imageio/source/metadata.h"
#include "imageio/source/raster.h"
#include "imageio/source/samples.h"
#include "imageio/source/source.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct source_survey {
    double low, high; /* of the measurements; `low` is the greater where there are none */
    bool are_whole;
    bool has_no_data;
    bool has_low_outliers, has_high_outliers; /* infinities count */
} source_survey;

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

/* Alpha is left out. An outlier lies beyond a gap of several times the span of all values nearer
 * the middle, and is rare or else one value repeated, as an undeclared fill is. */
static source_survey survey_of(const source_raster *raster)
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

/* Exceptions are entropy coded, in the header. They may take a quarter of the stored samples' size,
 * and some more where a small picture's colours lie outside sRGB, but they are never its bulk. */
enum { MOST_EXCEPTION_BYTES = 1 << 20, SPARE_BYTES = 64, SPARE_COLOUR_BYTES = 1 << 14 };
/* Rounding alone moves a colour this far, in steps of 8 bits. */
static const double UNSEEN_CLIPPING = 1.5;
/* Values within 0..1 keep that range, and so their look, unless they span less than this. */
static const double LEAST_SPAN_OF_UNIT_RANGE = 1.0 / 16;

typedef struct import {
    source_raster *raster;
    bool is_exact;
    source_mapping mapping;
    source_survey survey;
    jscc_picture *picture;
    source_losses *losses;
    /* The stored samples of the last pixel that was derived. */
    uint64_t derived[SOURCE_MAX_SAMPLES];
    source_form scaled; /* the form of wide samples after lossy coding */
} import;

static bool has_outliers(const source_survey *survey)
{
    return survey->has_low_outliers || survey->has_high_outliers;
}

/* Whole numbers fall on samples that are a power of two apart, so that the bits between cost
 * nothing. False where they span too much. */
static bool fit_whole_numbers(const source_survey *survey, source_range *range)
{
    const double steps = survey->high - survey->low + range->has_gaps + survey->has_high_outliers;
    if (!survey->are_whole || steps > UINT16_MAX) {
        return false;
    }
    const double spacing = ldexp(1, 15 - ilogb(fmax(steps, 1)));
    const double first = survey->low - range->has_gaps;
    range->low = first + range->has_gaps / spacing;
    range->high = first + UINT16_MAX / spacing;
    return true;
}

/* No data and low outliers become the lowest sample, and high outliers the highest. */
static void choose_range(import *job)
{
    const source_survey *survey = &job->survey;
    source_range *range = &job->mapping.range;
    *range =
        (source_range){survey->low, survey->high, survey->has_no_data || survey->has_low_outliers};
    const double span = range->high - range->low;
    if (job->is_exact && span > 0 && fit_whole_numbers(survey, range)) {
        job->raster->form.is_whole = true;
        return;
    }
    const bool is_unit = range->low >= 0 && range->high <= 1 && !has_outliers(survey);
    if (span < 0 || (is_unit && (span >= LEAST_SPAN_OF_UNIT_RANGE || span == 0))) {
        *range = (source_range){0, 1, range->has_gaps};
    }
    const double above = range->high + (range->high / 2 - range->low / 2) / (UINT16_MAX / 2 - 1);
    range->high = survey->has_high_outliers && isfinite(above) ? above : range->high;
}

static bool set_valid(const import *job, uint32_t low, uint32_t high, const uint32_t *hole,
                      jscc_error *error)
{
    const double numbers[] = {low, high, hole != NULL ? *hole : 0};
    return source_set_numbers(job->picture, ITEM_VALID, numbers, hole != NULL ? 3 : 2, 5, "",
                              error);
}

static bool mark_wide_gaps(const import *job, jscc_error *error)
{
    const bool has_top = job->survey.has_high_outliers;
    const bool has_gaps = job->mapping.range.has_gaps;
    return source_set_range(job->picture, &job->mapping.range, error) &&
           (!(has_top || has_gaps) || set_valid(job, has_gaps, UINT16_MAX - has_top, NULL, error));
}

/* The picture's sample for a value that source_measure() gives. */
static uint32_t sample_for(const import *job, double value)
{
    const source_form *form = &job->raster->form;
    const uint32_t sign = job->picture->is_signed ? 1U << (form->bits - 1) : 0;
    return (uint32_t)source_bits_of(form, value) ^ sign;
}

static bool mark_narrow_gaps(const import *job, jscc_error *error)
{
    const source_form *form = &job->raster->form;
    const uint32_t peak = source_peak(job->picture);
    source_survey survey = {0};
    /* The whole range of 8 bits is too small for an outlier to cost much. */
    if (form->bits > 8 && form->model == MODEL_PLAIN) {
        survey = survey_of(job->raster);
    }
    const bool has_hole =
        form->has_no_data &&
        source_value_of(form, source_bits_of(form, form->no_data)) == form->no_data;
    uint32_t hole = sample_for(job, form->no_data);
    hole = form->model == MODEL_INVERTED ? peak - hole : hole;
    return !(has_hole || has_outliers(&survey)) ||
           set_valid(job, survey.has_low_outliers ? sample_for(job, survey.low) : 0,
                     survey.has_high_outliers ? sample_for(job, survey.high) : peak,
                     has_hole ? &hole : NULL, error);
}

static bool keeps_values(const source_form *form)
{
    return form->model <= MODEL_INVERTED && !form->is_premultiplied;
}

/* Lossy coding of converted colours cannot keep one stored value apart. */
static void give_up_no_data(import *job)
{
    source_form *form = &job->raster->form;
    if (form->model == MODEL_PALETTE && form->alpha == form->samples) {
        if (form->no_data >= 0 && form->no_data < form->palette_size) {
            form->palette[(size_t)form->no_data][3] = 0;
        }
        source_lose(job->losses, LOSS_SAMPLES, "the no-data index (it became transparency)");
    } else {
        source_lose(job->losses, LOSS_SAMPLES, "the no-data value");
    }
    form->has_no_data = false;
}

static bool make_picture(import *job, const jscc_settings *settings, jscc_error *error)
{
    const source_raster *raster = job->raster;
    const jscc_picture *shape = &job->mapping.shape;
    if (!source_new_picture(raster->width, raster->height, shape, settings, &job->picture, error)) {
        return false;
    }
    if (source_form_is_plain(&raster->form) && !shape->is_signed) {
        memcpy(job->picture->samples, raster->samples, jscc_picture_size(job->picture));
        return true;
    }
    for (size_t pixel = 0; pixel < source_pixel_count(job->picture); pixel++) {
        source_show(&job->mapping, raster, pixel, job->picture);
    }
    return true;
}

static bool differs_from_derived(void *user, size_t index, uint64_t *value)
{
    import *job = user;
    const uint32_t samples = job->raster->form.samples;
    if (index % samples == 0) {
        (void)source_derive(&job->mapping, job->picture, index / samples, job->derived);
    }
    *value = source_raster_get(job->raster, index);
    return *value != job->derived[index % samples];
}

static bool is_outlier(void *user, size_t index, uint64_t *value)
{
    const import *job = user;
    const source_form *form = &job->raster->form;
    const size_t pixel = index / form->samples;
    const uint32_t sample = source_sample_of(form, (uint32_t)(index % form->samples));
    const double measured = source_measure(job->raster, pixel, sample);
    const double stored =
        source_value_of(form, source_raster_get(job->raster, pixel * form->samples + sample));
    *value = source_bits_of(&job->scaled, measured);
    return sample != form->alpha && (measured < job->survey.low || measured > job->survey.high ||
                                     (form->has_no_data && isnan(stored)));
}

static const char *cause_of_exceptions(const source_form *form)
{
    if (source_form_is_wide(form)) {
        return form->number == NUMBER_REAL ? "floating-point samples that need more than 16 bits"
                                           : "samples that span more than 16 bits";
    }
    if (form->model == MODEL_PALETTE) {
        return "so many indexes of equal colours";
    }
    return form->model <= MODEL_INVERTED ? "so many premultiplied colours above their alpha"
                                         : "so many colours outside sRGB";
}

static bool list_exceptions(import *job, exceptions_source source, jscc_error *error)
{
    const source_raster *raster = job->raster;
    const uint64_t wanted = (uint64_t)source_raster_count(raster) * raster->form.bits / 32 +
                            (source_form_is_wide(&raster->form) ? SPARE_BYTES : SPARE_COLOUR_BYTES);
    const size_t room =
        job->is_exact && wanted < MOST_EXCEPTION_BYTES ? (size_t)wanted : MOST_EXCEPTION_BYTES;
    buffer item = {0};
    uint64_t count;
    if (!exceptions_pack((exceptions_grid){raster->width, raster->height, raster->form.samples},
                         source, job, room, &item, &count)) {
        source_lose(job->losses, LOSS_SAMPLES, "%s",
                    job->is_exact ? cause_of_exceptions(&raster->form) : "the values of outliers");
    }
    return source_take_item(job->picture, ITEM_EXCEPTIONS, &item, error);
}

static bool describe_exactly(import *job, jscc_error *error)
{
    const source_form *form = &job->raster->form;
    const bool is_plain = source_form_is_plain(form);
    return ((is_plain && !form->has_no_data) || source_form_save(form, job->picture, error)) &&
           (is_plain || list_exceptions(job, differs_from_derived, error));
}

static bool describe_scaled(import *job, jscc_error *error)
{
    const source_form *form = &job->raster->form;
    job->scaled = source_plain_form(job->picture);
    job->scaled.number = NUMBER_REAL;
    job->scaled.bits = form->number == NUMBER_REAL && form->bits <= 32 ? 32 : 64;
    job->scaled.has_no_data = form->has_no_data;
    job->scaled.no_data = form->no_data;
    return !(form->has_no_data || has_outliers(&job->survey)) ||
           (source_form_save(&job->scaled, job->picture, error) &&
            list_exceptions(job, is_outlier, error));
}

static bool describe_roughly(import *job, jscc_error *error)
{
    const source_form *form = &job->raster->form;
    if (job->mapping.most_clipped > UNSEEN_CLIPPING) {
        source_lose(job->losses, LOSS_SAMPLES, "%s, which were clipped by up to %.0f of 255",
                    source_form_is_lab(form) ? "L*a*b* colours outside sRGB"
                                             : "premultiplied colours above their alpha",
                    job->mapping.most_clipped);
    }
    if (source_form_is_wide(form)) {
        return describe_scaled(job, error);
    }
    return !(source_form_is_lab(form) || form->has_no_data) ||
           source_form_save(form, job->picture, error);
}

static bool describe(import *job, jscc_error *error)
{
    const source_form *form = &job->raster->form;
    bool ok = true;
    if (source_form_is_wide(form)) {
        ok = mark_wide_gaps(job, error);
    } else if (keeps_values(form)) {
        ok = mark_narrow_gaps(job, error);
    } else if (form->is_premultiplied && form->model <= MODEL_INVERTED) {
        ok = source_set_text(job->picture, ITEM_PREMULTIPLIED, "associated", error);
    }
    return ok && (job->is_exact ? describe_exactly(job, error) : describe_roughly(job, error));
}

bool source_import(source_raster *raster, bool is_exact, const jscc_settings *settings,
                   jscc_picture **picture, source_losses *losses, jscc_error *error)
{
import job = {.raster = raster, .is_exact = is_exact, .losses = losses };
    source_form *form = &raster->form;
    if (form->number == NUMBER_REAL) {
        form->no_data = source_value_of(form, source_bits_of(form, form->no_data));
    }
    form->has_no_data &= !isnan(form->no_data);
    if (!is_exact && form->has_no_data && !source_form_is_wide(form) && !keeps_values(form)) {
        give_up_no_data(&job);
    }
    bool ok = source_mapping_open(&job.mapping, form) || SOURCE_REFUSE_MEMORY(error);
    if (ok && source_form_is_wide(form)) {
        job.survey = survey_of(raster);
        choose_range(&job);
    }
    ok = ok && make_picture(&job, settings, error) && describe(&job, error);
    source_mapping_close(&job.mapping);
    *picture = job.picture;
    return ok;
}

void source_forget_exactness(jscc_picture *picture)
{
    source_form form;
    if (!source_form_load(picture, &form)) {
        return;
    }
    free(form.palette);
    /* Whatever an outlier's neighbours become, its own value holds. */
    if (!source_form_is_wide(&form)) {
        source_remove_item(picture, ITEM_EXCEPTIONS);
    }
    if (form.has_key || form.model == MODEL_PALETTE || form.model == MODEL_YCBCR) {
        source_remove_item(picture, ITEM_STORED);
    }
}
