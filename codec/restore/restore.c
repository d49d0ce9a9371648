#include "codec/restore/restore.h"

#include "codec/base/maths.h"
#include "codec/base/memory.h"
#include "codec/restore/tile.h"
#include "codec/transform/wavelet.h"

#include <stdatomic.h>
#include <stdlib.h>

enum {
    /* In sites. Narrower tiles stay in the cache, but each computes its neighbours' edges again. */
    TILE_WIDTH = 512,
    TILE_HEIGHT = 384,
    LEAST_TILE_HEIGHT = 32,
    STRIP_ROWS = 64,
    /* No pixel moves by more than a few lost coefficients could have moved it. */
    MOST_CHANGE = 2 * RESTORE_ONE
};

typedef struct filter_job {
    const kernel_table *kernels;
    const restore_inputs *inputs;
    int16_t *changes;
    uint32_t across, down, first_tile;
    atomic_bool lacks_memory;
} filter_job;

static uint32_t border(uint32_t sites, uint32_t part, uint32_t parts)
{
    return sites / 2 * part / parts * 2;
}

static void filter_tile(void *context, uint32_t index, uint32_t worker)
{
    (void)worker;
    filter_job *job = context;
    const uint32_t column = (job->first_tile + index) % job->across;
    const uint32_t row = (job->first_tile + index) / job->across;
    const uint32_t width = job->inputs->widths[1];
    const uint32_t height = job->inputs->heights[1];
    const restore_tile tile = {border(width, column, job->across),
                               border(width, column + 1, job->across),
                               border(height, row, job->down), border(height, row + 1, job->down)};
    if (!restore_tile_run(job->kernels, job->inputs, tile, job->changes)) {
        atomic_store(&job->lacks_memory, true);
    }
}

static void change_strip(void *context, uint32_t index, uint32_t worker)
{
    (void)worker;
    const filter_job *job = context;
    const restore_inputs *inputs = job->inputs;
    const float unit = inputs->unit / RESTORE_ONE;
    const size_t width = inputs->widths[0];
    const uint32_t end = maths_min((index + 1) * STRIP_ROWS, inputs->heights[0]);
    for (size_t component = 0; component < inputs->components; component++) {
        for (size_t y = (size_t)index * STRIP_ROWS; y < end; y++) {
            float *pixels = inputs->planes[0][component] + y * width;
            const int16_t *changes =
                job->changes + (2 * component * inputs->heights[1] + y) * 2 * inputs->widths[1];
            for (size_t x = 0; x < width; x++) {
                pixels[x] += unit * (float)maths_clamp(changes[x], -MOST_CHANGE, MOST_CHANGE);
            }
        }
    }
}

/* This group of components is one of `groups`, for the caller's progress. */
static jscc_status filter_group(const codec_context *codec, const restore_inputs *inputs,
                                uint32_t group, uint32_t groups)
{
    const uint32_t threads = pool_threads(codec->pool);
    const uint32_t height = inputs->heights[1];
    filter_job job = {.kernels = codec->kernels,
                      .inputs = inputs,
                      .changes = codec_alloc_aligned((uint64_t)inputs->widths[1] * height,
                                                     4 * sizeof(int16_t) * inputs->components),
                      .across = maths_divide_up(inputs->widths[1], TILE_WIDTH)};
    job.down =
        maths_max(maths_divide_up(height, TILE_HEIGHT),
                  maths_min(maths_divide_up(threads, job.across), height / LEAST_TILE_HEIGHT));
    const uint32_t tiles = job.across * job.down;
    jscc_status status = job.changes != NULL ? JSCC_OK : JSCC_ERROR_MEMORY;
    while (status == JSCC_OK && job.first_tile < tiles) {
        const uint32_t count = maths_min(2 * threads, tiles - job.first_tile);
        pool_run(codec->pool, count, filter_tile, &job);
        job.first_tile += count;
        status =
            atomic_load(&job.lacks_memory)
                ? JSCC_ERROR_MEMORY
                : codec_context_progress(codec, (group + (double)job.first_tile / tiles) / groups);
    }
    if (status == JSCC_OK) {
        pool_run(codec->pool, maths_divide_up(inputs->heights[0], STRIP_ROWS), change_strip, &job);
    }
    free(job.changes);
    return status;
}

static jscc_status show_unfiltered(const codec_context *codec, const codec_header *header,
                                   const float *planes, const unfiltered_viewer *viewer)
{
    codec_picture picture = {0};
    const jscc_status status = wavelet_write(codec, header, planes, 0, &picture);
    if (status == JSCC_OK) {
        viewer->see(viewer->context, &picture);
    }
    free(picture.samples);
    return status;
}

jscc_status restore_synthesise(const codec_context *codec, const codec_header *header,
                               const coefficient_doubt *doubt, float *coefficients,
                               codec_picture *picture, const unfiltered_viewer *viewer)
{
    /* Alpha has a rule of its own for its edges. */
    const uint32_t components = header->format.components - header->format.has_alpha;
    restore_inputs *groups = codec_alloc(components, sizeof *groups);
    uint32_t count = 0;
    bool has_memory = groups != NULL;
    for (uint32_t next = 0; has_memory && next < components; next += groups[count++].components) {
        has_memory = restore_inputs_open(&groups[count], header, doubt, coefficients, next);
    }
    float *planes = has_memory ? wavelet_rebuild(codec, header, coefficients, 0) : NULL;
    jscc_status status = planes != NULL ? JSCC_OK : JSCC_ERROR_MEMORY;
    if (status == JSCC_OK && viewer != NULL) {
        status = show_unfiltered(codec, header, planes, viewer);
    }
    for (uint32_t group = 0; group < count; group++) {
        if (status == JSCC_OK) {
            status = restore_inputs_see(&groups[group], planes, coefficients)
                         ? filter_group(codec, &groups[group], group, count)
                         : JSCC_ERROR_MEMORY;
        }
        restore_inputs_release(&groups[group]);
    }
    free(groups);
    return status == JSCC_OK ? wavelet_write(codec, header, planes, 0, picture) : status;
}
