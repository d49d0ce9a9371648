#include "imageio/png/png.h"
#include "imageio/source/samples.h"
#include "tools/base/message.h"

#include <stdlib.h>

typedef struct png_job {
    cli_writing *writing;
    png_structp png;
    png_infop info;
    source_raster raster;
    uint32_t channels, bits;
    buffer file, row, scratch;
} png_job;

static bool is_png_depth(uint32_t bits, uint32_t channels)
{
    return bits == 8 || bits == 16 || (channels == 1 && (bits == 1 || bits == 2 || bits == 4));
}

/* The two forms that are not the picture's own samples. */
static bool holds(source_form *form, const jscc_picture *picture)
{
    form->has_no_data = false;
    if (form->model == MODEL_PALETTE) {
        for (size_t i = 0; i < 4 * (size_t)form->palette_size; i++) {
            if (i % 4 == 3 && form->palette[i / 4][3] % 257 != 0) {
                return false;
            }
        }
        return picture->depth == 8 && form->samples == 1 && is_png_depth(form->bits, 1);
    }
    return form->has_key && form->number == NUMBER_UNSIGNED &&
           is_png_depth(form->bits, form->samples);
}

static bool is_as_stored(const source_form *form)
{
    return form->model == MODEL_PALETTE || form->has_key;
}

static void put_bytes(png_structp png, png_bytep bytes, size_t size)
{
    buffer_append(png_get_io_ptr(png), bytes, size);
}

static void ignore_warning(png_structp png, const char *message)
{
    (void)png;
    (void)message;
}

static void flush_nothing(png_structp png)
{
    (void)png;
}

static void write_palette(const png_job *job)
{
    const source_form *form = &job->raster.form;
    png_color colours[PNG_MAX_PALETTE_LENGTH] = {{0}};
    png_byte alphas[PNG_MAX_PALETTE_LENGTH];
    int alpha_count = 0;
    for (uint32_t i = 0; i < form->palette_size; i++) {
        /* A byte stands there as v, 256 v or 257 v. */
        const uint16_t *entry = form->palette[i];
        colours[i] =
            (png_color){(png_byte)(entry[0] | entry[0] >> 8), (png_byte)(entry[1] | entry[1] >> 8),
                        (png_byte)(entry[2] | entry[2] >> 8)};
        alphas[i] = (png_byte)entry[3];
        alpha_count = alphas[i] != UINT8_MAX ? (int)i + 1 : alpha_count;
    }
    png_set_PLTE(job->png, job->info, colours, (int)form->palette_size);
    if (alpha_count > 0) {
        png_set_tRNS(job->png, job->info, alphas, alpha_count, NULL);
    }
}

static void describe(png_job *job)
{
    const jscc_picture *picture = job->writing->picture;
    const source_form *form = &job->raster.form;
    const bool has_colour = source_shown_colours(picture) == 3;
    int type = has_colour ? PNG_COLOR_TYPE_RGB : PNG_COLOR_TYPE_GRAY;
    job->channels = form->samples;
    job->bits = form->bits;
    if (form->model == MODEL_PALETTE) {
        type = PNG_COLOR_TYPE_PALETTE;
    } else if (!form->has_key) {
        type |= picture->has_alpha ? PNG_COLOR_MASK_ALPHA : 0;
        job->channels = source_shown_colours(picture) + picture->has_alpha;
        job->bits = is_png_depth(job->bits, job->channels) ? job->bits : (job->bits + 7) / 8 * 8;
    }
    png_set_IHDR(job->png, job->info, picture->width, picture->height, (int)job->bits, type,
                 PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
    if (form->model == MODEL_PALETTE) {
        write_palette(job);
    } else if (form->has_key) {
        png_color_16 key = {0, form->key[0], form->key[1], form->key[2], form->key[0]};
        png_set_tRNS(job->png, job->info, NULL, 0, &key);
    }
}

static void shown_pixel(const png_job *job, size_t pixel, uint32_t channels[4])
{
    const jscc_picture *picture = job->writing->picture;
    source_pixel_rgb(picture, pixel, channels);
    if (picture->has_alpha) {
        channels[job->channels - 1] = source_sample(picture, (pixel + 1) * picture->components - 1);
    }
    for (size_t c = 0; job->bits != picture->depth && c < job->channels; c++) {
        channels[c] = source_rescale(channels[c], source_peak(picture), (1U << job->bits) - 1);
    }
}

static void fill_row(const png_job *job, size_t y)
{
    const size_t unit = job->bits > 8 ? 2 : 1;
    uint8_t *at = job->row.bytes;
    for (size_t pixel = y * job->raster.width; pixel < (y + 1) * job->raster.width; pixel++) {
        uint32_t channels[4] = {0};
        if (!is_as_stored(&job->raster.form)) {
            shown_pixel(job, pixel, channels);
        }
        for (size_t c = 0; c < job->channels; c++, at += unit) {
            store_number(at,
                         is_as_stored(&job->raster.form)
                             ? source_raster_get(&job->raster, pixel * job->channels + c)
                             : channels[c],
                         unit);
        }
    }
}

/* Not inlined, so that none of its variables live in the frame of the jump. */
__attribute__((noinline)) static void write_picture(png_job *job)
{
    png_set_write_fn(job->png, &job->file, put_bytes, flush_nothing);
    /* A profile that libpng rejects is no reason to lose the picture. */
    png_set_benign_errors(job->png, 1);
    png_set_check_for_invalid_index(job->png, 0);
    png_set_option(job->png, PNG_SKIP_sRGB_CHECK_PROFILE, PNG_OPTION_ON);
    describe(job);
    job->writing->kept |=
        cli_png_write_metadata(job->png, job->info, job->writing->picture, &job->scratch);
    png_write_info(job->png, job->info);
    png_set_packing(job->png);
    if (buffer_extend(&job->row, (size_t)job->raster.width * job->channels * 2) == NULL) {
        png_error(job->png, "out of memory");
    }
    for (size_t y = 0; y < job->raster.height; y++) {
        fill_row(job, y);
        png_write_row(job->png, job->row.bytes);
    }
    png_write_end(job->png, NULL);
}

static bool try_writing(png_job *job)
{
    if (setjmp(png_jmpbuf(job->png)) != 0) {
        return false;
    }
    write_picture(job);
    return true;
}

bool cli_png_write(cli_writing *writing, jscc_error *error)
{
    png_job job = {
        .writing = writing,
        .png = png_create_write_struct(PNG_LIBPNG_VER_STRING, error, cli_png_fail, ignore_warning)};
    job.info = png_create_info_struct(job.png);
    writing->kept = TRAIT_SHADES | TRAIT_DEPTH | TRAIT_COLOUR | TRAIT_ALPHA;
    const bool ok = (job.info != NULL || CLI_REFUSE_MEMORY(error)) &&
                    source_export(writing->picture, holds, &job.raster, &writing->kept, error) &&
                    try_writing(&job) &&
                    (!(job.file.failed || job.scratch.failed) || CLI_REFUSE_MEMORY(error));
    png_destroy_write_struct(&job.png, &job.info);
    source_raster_release(&job.raster);
    buffer_release(&job.row);
    buffer_release(&job.scratch);
    writing->file = (cli_bytes){job.file.bytes, job.file.size};
    return ok;
}
