#include "codec/transform/wavelet.h"

#include "codec/base/maths.h"
#include "codec/base/memory.h"
#include "codec/transform/colour.h"
#include "codec/transform/lifting.h"
#include "codec/transform/subbands.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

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
    const lifting_strip strip = strip_of(job, worker);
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

float *wavelet_analyse(const codec_context *codec, const codec_header *header,
                       const codec_picture *picture)
{
    level_job job;
    if (!open_job(&job, codec, header)) {
        return NULL;
    }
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
