#include "codec/transform/wavelet.h"

#include "codec/base/maths.h"
#include "codec/base/memory.h"
#include "codec/kernels/kernels.h"
#include "codec/transform/colour.h"
#include "codec/transform/subbands.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

/* The 9/7 and 5/3 wavelets on a strip of rows, by lifting.
 *
 * A strip holds LIFTING_HALO mirrored samples more on each side than it gives back, so that no
 * lift has to know about edges. Each of its rows has the even columns first, then the odd ones. */

enum { LIFTING_HALO = 4, LIFTING_ROWS = 48 };

typedef struct lifting_strip {
    const kernel_table *kernels;
    bool reversible;
    /* 1 for the transpose of the inverse: odd and even change places, and each lift its sign. */
    uint32_t is_dual;
    uint32_t width, height; /* of the whole level */
    size_t half;            /* the room for the even, or the odd, columns of a row */
    float *rows;
    float *line; /* one row in its natural order, starting LIFTING_HALO before column 0 */
} lifting_strip;

/* Steps change the odd and the even samples by turns, the odd ones first. */
static const float irreversible_lifts[4] = {-1.586134342F, -0.05298011854F, 0.8829110762F,
                                            0.4435068522F};
/* These make the 9/7 nearly orthonormal, so that one quantiser step suits every subband. */
static const float irreversible_gains[2] = {1.149604398F, 0.869864452F};
/* Sign, weight and bias, as lift_whole() takes them. */
static const float reversible_lifts[2][3] = {{-1, 0.5F, 0}, {1, 0.25F, 2}};

static size_t half_row(uint32_t width)
{
    return ((size_t)width / 2 + LIFTING_HALO + 3 * (size_t)LANES) / LANES * LANES;
}

/* In floats, for levels up to this wide. The space must start zeroed. */
static size_t lifting_space(uint32_t width)
{
    return 2 * half_row(width) * (LIFTING_ROWS + 2 * LIFTING_HALO + 1) + LANES;
}

static lifting_strip lifting_strip_in(float *space, const kernel_table *kernels, bool reversible,
                                      uint32_t width, uint32_t height)
{
    const size_t half = half_row(width);
    return (lifting_strip){
        kernels, reversible, false, width, height, half, space + 2 * half + LANES, space};
}

static float *half_of(const lifting_strip *strip, uint32_t row, uint32_t parity)
{
    return strip->rows + (2 * (size_t)row + parity) * strip->half;
}

/* Column `parity` of the level, then every second one; row 0 is the halo's first. */
static float *lifting_columns(const lifting_strip *strip, uint32_t row, uint32_t parity)
{
    return half_of(strip, row, parity) + LIFTING_HALO / 2;
}

static uint32_t lift_count(const lifting_strip *strip)
{
    return strip->reversible ? 2 : 4;
}

static size_t pair_count(const lifting_strip *strip)
{
    return (strip->width + 1) / 2 + LIFTING_HALO;
}

/* `direction` is 1 to do a lift and -1 to undo it. */
static void lift(const lifting_strip *strip, uint32_t which, float direction, float *row,
                 const float *a, const float *b, size_t count)
{
    if (strip->reversible) {
        const float *own = reversible_lifts[which];
        const float terms[3] = {direction * own[0], own[1], own[2]};
        strip->kernels->lift_whole(row, a, b, terms, count);
    } else {
        strip->kernels->lift(row, a, b,
                             (strip->is_dual ? -direction : direction) * irreversible_lifts[which],
                             count);
    }
}

static void lift_across(const lifting_strip *strip, uint32_t row, uint32_t which, float direction)
{
    float *even = half_of(strip, row, 0);
    float *odd = half_of(strip, row, 1);
    if (which % 2 == strip->is_dual) {
        lift(strip, which, direction, odd, even, even + 1, pair_count(strip));
    } else {
        lift(strip, which, direction, even, odd - 1, odd, pair_count(strip));
    }
}

static void lift_down(const lifting_strip *strip, uint32_t rows, uint32_t which, float direction)
{
    for (uint32_t row = 1 + (which + strip->is_dual) % 2; row + 1 < rows; row += 2) {
        lift(strip, which, direction, half_of(strip, row, 0), half_of(strip, row - 1, 0),
             half_of(strip, row + 1, 0), 2 * strip->half);
    }
}

static void apply_gain(const lifting_strip *strip, float *values, uint32_t which, size_t count)
{
    if (!strip->reversible) {
        strip->kernels->scale(values, irreversible_gains[(which + strip->is_dual) % 2], count);
    }
}

/* From `line`, of which the halo is filled in here, to a row of the strip, and back. */
static void lifting_analyse_row(const lifting_strip *strip, uint32_t row)
{
    float *line = strip->line + LIFTING_HALO;
    for (int32_t out = 1; out <= LIFTING_HALO + 1; out++) {
        if (out <= LIFTING_HALO) {
            line[-out] = line[subbands_mirror(-out, strip->width)];
        }
        line[(int32_t)strip->width - 1 + out] =
            line[subbands_mirror((int32_t)strip->width - 1 + out, strip->width)];
    }
    strip->kernels->split(strip->line, half_of(strip, row, 0), half_of(strip, row, 1),
                          pair_count(strip));
    if (strip->width == 1) {
        return;
    }
    for (uint32_t which = 0; which < lift_count(strip); which++) {
        lift_across(strip, row, which, 1);
    }
    for (uint32_t parity = 0; parity < 2; parity++) {
        apply_gain(strip, half_of(strip, row, parity), parity, pair_count(strip));
    }
}

static void mirror_column(const lifting_strip *strip, uint32_t row, int32_t column)
{
    const uint32_t from = subbands_mirror(column, strip->width);
    const size_t to = (uint32_t)(column + LIFTING_HALO);
    half_of(strip, row, to % 2)[to / 2] = lifting_columns(strip, row, from % 2)[from / 2];
}

static void lifting_synthesise_row(const lifting_strip *strip, uint32_t row)
{
    if (strip->width > 1) {
        for (int32_t out = 1; out <= LIFTING_HALO; out++) {
            mirror_column(strip, row, -out);
            mirror_column(strip, row, (int32_t)strip->width - 1 + out);
        }
        /* The two gains are each other's inverses. */
        for (uint32_t parity = 0; parity < 2; parity++) {
            apply_gain(strip, half_of(strip, row, parity), parity + 1, pair_count(strip));
        }
        for (uint32_t which = lift_count(strip); which-- > 0;) {
            lift_across(strip, row, which, -1);
        }
    }
    strip->kernels->merge(strip->line, half_of(strip, row, 0), half_of(strip, row, 1),
                          pair_count(strip));
}

/* Down the columns of the first `rows` rows, an even number. */
static void lifting_analyse_columns(const lifting_strip *strip, uint32_t rows)
{
    if (strip->height == 1) {
        return;
    }
    for (uint32_t which = 0; which < lift_count(strip); which++) {
        lift_down(strip, rows, which, 1);
    }
    for (uint32_t row = LIFTING_HALO; row < rows - LIFTING_HALO; row++) {
        apply_gain(strip, half_of(strip, row, 0), row, 2 * strip->half);
    }
}

static void lifting_synthesise_columns(const lifting_strip *strip, uint32_t rows)
{
    if (strip->height == 1) {
        return;
    }
    for (uint32_t row = 0; row < rows; row++) {
        apply_gain(strip, half_of(strip, row, 0), row + 1, 2 * strip->half);
    }
    for (uint32_t which = lift_count(strip); which-- > 0;) {
        lift_down(strip, rows, which, -1);
    }
}

/* One level of one component, shared out among the threads in strips. */
typedef struct level_job {
    const codec_context *codec;
    const codec_header *header;
    subbands bands;
    float *space; /* for each thread: a strip, then the colour transform's scratch */
    size_t space_size;
    float *low_bands[2]; /* for the odd and the even levels between the first and the last */

    uint32_t component, width, height;
    float *quarters[4];           /* by orientation */
    float *whole;                 /* what the quarters are made from, or into */
    const codec_picture *picture; /* in place of `whole`, on the way in */
    bool is_dual;
} level_job;

static size_t low_band_size(const codec_format *format, uint32_t level)
{
    return (size_t)subbands_low_side(format->width, level) *
           subbands_low_side(format->height, level);
}

static bool open_job(level_job *job, const codec_context *codec, const codec_header *header)
{
    const codec_format *format = &header->format;
    *job = (level_job){.codec = codec, .header = header, .bands = subbands_of(header)};
    job->space_size = lifting_space(format->width) + colour_scratch_size(format->width);
    job->space_size += LANES - job->space_size % LANES;
    const size_t all_spaces = job->space_size * pool_threads(codec->pool);
    job->space = codec_alloc_aligned(
        all_spaces + low_band_size(format, 1) + low_band_size(format, 2), sizeof(float));
    if (job->space == NULL) {
        return false;
    }
    memset(job->space, 0, all_spaces * sizeof(float));
    job->low_bands[1] = job->space + all_spaces;
    job->low_bands[0] = job->low_bands[1] + low_band_size(format, 1);
    return true;
}

static void aim_at_level(level_job *job, float *coefficients, uint32_t level)
{
    const uint32_t levels = job->header->levels;
    job->width = subbands_low_side(job->header->format.width, level - 1);
    job->height = subbands_low_side(job->header->format.height, level - 1);
    job->whole = job->low_bands[(level - 1) % 2];
    job->quarters[BAND_LL] = level == levels ? coefficients : job->low_bands[level % 2];
    for (uint32_t quarter = BAND_HL; quarter <= BAND_HH; quarter++) {
        job->quarters[quarter] =
            coefficients + job->bands.band[3 * (levels - level) + quarter].offset;
    }
}

static lifting_strip strip_of(const level_job *job, uint32_t worker)
{
    return lifting_strip_in(job->space + worker * job->space_size, job->codec->kernels,
                            job->header->reversible, job->width, job->height);
}

static float *colour_scratch(const level_job *job, uint32_t worker)
{
    return job->space + worker * job->space_size + lifting_space(job->header->format.width);
}

/* The row of a subband that holds every second column of row `y` of the level. */
static float *quarter_row(const level_job *job, uint32_t y, uint32_t parity, size_t *bytes)
{
    const size_t width = (job->width + 1 - parity) / 2;
    *bytes = width * sizeof(float);
    return job->quarters[2 * (y % 2) + parity] + y / 2 * width;
}

static uint32_t rows_with_halo(uint32_t rows)
{
    return rows + rows % 2 + 2 * LIFTING_HALO;
}

static void analyse_strip(void *context, uint32_t index, uint32_t worker)
{
    const level_job *job = context;
    lifting_strip strip = strip_of(job, worker);
    strip.is_dual = job->is_dual;
    const uint32_t top = index * LIFTING_ROWS;
    const uint32_t rows = maths_min(LIFTING_ROWS, job->height - top);
    for (uint32_t row = 0; row < rows_with_halo(rows); row++) {
        const uint32_t y = subbands_mirror((int32_t)(top + row) - LIFTING_HALO, job->height);
        if (job->picture != NULL) {
            colour_read_row(strip.kernels, job->header, job->picture, job->component, y,
                            strip.line + LIFTING_HALO, colour_scratch(job, worker));
        } else {
            memcpy(strip.line + LIFTING_HALO, job->whole + (size_t)y * job->width,
                   job->width * sizeof(float));
        }
        lifting_analyse_row(&strip, row);
    }
    lifting_analyse_columns(&strip, rows_with_halo(rows));
    for (uint32_t i = 0; i < 2 * rows; i++) {
        size_t bytes;
        float *to = quarter_row(job, top + i / 2, i % 2, &bytes);
        memcpy(to, lifting_columns(&strip, LIFTING_HALO + i / 2, i % 2), bytes);
    }
}

static void synthesise_strip(void *context, uint32_t index, uint32_t worker)
{
    const level_job *job = context;
    const lifting_strip strip = strip_of(job, worker);
    const uint32_t top = index * LIFTING_ROWS;
    const uint32_t rows = maths_min(LIFTING_ROWS, job->height - top);
    for (uint32_t i = 0; i < 2 * rows_with_halo(rows); i++) {
        const uint32_t y = subbands_mirror((int32_t)(top + i / 2) - LIFTING_HALO, job->height);
        size_t bytes;
        const float *from = quarter_row(job, y, i % 2, &bytes);
        float *to = lifting_columns(&strip, i / 2, i % 2);
        /* What earlier strips left beside the samples would grow without bound. */
        memset(to - LIFTING_HALO / 2, 0, strip.half * sizeof(float));
        memcpy(to, from, bytes);
    }
    lifting_synthesise_columns(&strip, rows_with_halo(rows));
    for (uint32_t row = 0; row < rows; row++) {
        lifting_synthesise_row(&strip, LIFTING_HALO + row);
        memcpy(job->whole + (size_t)(top + row) * job->width, strip.line + LIFTING_HALO,
               job->width * sizeof(float));
    }
}

static void run_strips(level_job *job, pool_task task)
{
    pool_run(job->codec->pool, maths_divide_up(job->height, LIFTING_ROWS), task, job);
}

float *wavelet_new_coefficients(const codec_header *header)
{
    const codec_format *format = &header->format;
    return codec_alloc(picture_sample_count(format) + low_band_size(format, 0) + LANES,
                       sizeof(float));
}

static float *analyse(const codec_context *codec, const codec_header *header,
                      const codec_picture *picture, bool is_dual)
{
    level_job job;
    if (!open_job(&job, codec, header)) {
        return NULL;
    }
    job.is_dual = is_dual;
    float *coefficients = codec_alloc_aligned(picture_sample_count(&header->format), sizeof(float));
    for (; coefficients != NULL && job.component < header->format.components; job.component++) {
        for (uint32_t level = 1; level <= header->levels; level++) {
            aim_at_level(&job, coefficients + subbands_start(&job.bands, job.component, 0), level);
            job.picture = level == 1 ? picture : NULL;
            run_strips(&job, analyse_strip);
        }
    }
    free(job.space);
    return coefficients;
}

float *wavelet_analyse(const codec_context *codec, const codec_header *header,
                       const codec_picture *picture)
{
    return analyse(codec, header, picture, false);
}

float *wavelet_project(const codec_context *codec, const codec_header *header,
                       const codec_picture *picture)
{
    return analyse(codec, header, picture, true);
}

/* What undoes the gain of the levels that a reduced picture leaves out. */
static float reduction_gain(const codec_header *header, uint32_t reduce)
{
    float gain = 1;
    for (uint32_t level = 0; level < reduce && !header->reversible; level++) {
        gain *= subbands_low_side(header->format.width, level) > 1 ? 0.70710678F : 1;
        gain *= subbands_low_side(header->format.height, level) > 1 ? 0.70710678F : 1;
    }
    return gain;
}

static void synthesise_component(level_job *job, float *coefficients, uint32_t reduce, float *plane)
{
    const float *low_band = coefficients;
    for (uint32_t level = job->header->levels; level > reduce; level--) {
        aim_at_level(job, coefficients, level);
        job->whole = level == 1 ? plane : job->whole;
        run_strips(job, synthesise_strip);
        low_band = job->whole;
    }
    if (reduce > 0) {
        const float gain = reduction_gain(job->header, reduce);
        const size_t size = low_band_size(&job->header->format, reduce);
        for (size_t i = 0; i < size; i++) {
            plane[i] = gain * low_band[i];
        }
    }
}

float *wavelet_rebuild(const codec_context *codec, const codec_header *header, float *coefficients,
                       uint32_t reduce)
{
    assert(reduce <= header->levels);
    level_job job;
    if (!open_job(&job, codec, header)) {
        return NULL;
    }
    /* Each component is rebuilt where the one after it was. */
    const size_t size = job.bands.component_size;
    for (uint32_t component = header->format.components; component-- > 0;) {
        float *own = coefficients + component * size;
        synthesise_component(&job, own, reduce, own + size);
    }
    free(job.space);
    return coefficients + size;
}

typedef struct output_job {
    const codec_context *codec;
    const codec_header *header;
    const float *planes;
    codec_picture *picture;
    float *scratch; /* for each thread */
} output_job;

static void write_strip(void *context, uint32_t index, uint32_t worker)
{
    const output_job *job = context;
    const codec_format *whole = &job->header->format;
    const uint32_t end = maths_min((index + 1) * LIFTING_ROWS, job->picture->format.height);
    for (uint32_t y = index * LIFTING_ROWS; y < end; y++) {
        colour_write_row(job->codec->kernels, job->header, job->planes, low_band_size(whole, 0), y,
                         job->picture, job->scratch + worker * colour_scratch_size(whole->width));
    }
}

jscc_status wavelet_write(const codec_context *codec, const codec_header *header,
                          const float *planes, uint32_t reduce, codec_picture *picture)
{
    codec_format *format = &picture->format;
    *format = header->format;
    format->width = subbands_low_side(format->width, reduce);
    format->height = subbands_low_side(format->height, reduce);
    output_job job = {codec, header, planes, picture,
                      codec_alloc(colour_scratch_size(header->format.width),
                                  pool_threads(codec->pool) * sizeof(float))};
    if (job.scratch != NULL && picture->samples == NULL) {
        picture->samples =
            codec_alloc_aligned(picture_sample_count(format), format->depth <= 8 ? 1 : 2);
    }
    const bool has_memory = job.scratch != NULL && picture->samples != NULL;
    if (has_memory) {
        pool_run(codec->pool, maths_divide_up(format->height, LIFTING_ROWS), write_strip, &job);
    }
    free(job.scratch);
    return has_memory ? JSCC_OK : JSCC_ERROR_MEMORY;
}

jscc_status wavelet_synthesise(const codec_context *codec, const codec_header *header,
                               float *coefficients, uint32_t reduce, codec_picture *picture)
{
    const float *planes = wavelet_rebuild(codec, header, coefficients, reduce);
    return planes != NULL ? wavelet_write(codec, header, planes, reduce, picture)
                          : JSCC_ERROR_MEMORY;
}
