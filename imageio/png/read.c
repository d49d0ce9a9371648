#include "imageio/png/png.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_CHUNK_BYTES = 1 << 26 };

typedef struct png_job {
    imageio_reading *reading;
    jscc_error *error;
    byte_cursor source;
    png_structp png;
    png_infop info;
    png_bytep bytes;
    source_raster raster;
} png_job;

void imageio_png_fail(png_structp png, const char *message)
{
    source_explain(png_get_error_ptr(png), "libpng cannot %s it: %s",
                   png_get_io_state(png) & PNG_IO_WRITING ? "write" : "read", message);
    png_longjmp(png, 1);
}

static void keep_warning(png_structp png, const char *message)
{
    const png_job *job = png_get_io_ptr(png);
    if (job != NULL) {
        source_lose(&job->reading->losses, LOSS_DAMAGE, "%s", message);
    }
}

static void take_bytes(png_structp png, png_bytep bytes, size_t size)
{
    png_job *job = png_get_io_ptr(png);
    const uint8_t *taken = cursor_take(&job->source, size);
    /* libpng would allocate whatever a chunk claims. */
    const bool is_chunk_header = (png_get_io_state(png) & PNG_IO_MASK_LOC) == PNG_IO_CHUNK_HDR;
    if (taken == NULL || (is_chunk_header && load_number(taken, 4) > job->source.left)) {
        png_error(png, "it is cut off");
    }
    memcpy(bytes, taken, size);
}

static bool read_palette(const png_job *job, source_form *form)
{
    png_colorp colours = NULL;
    png_bytep alphas = NULL;
    int count = 0;
    int alpha_count = 0;
    png_get_PLTE(job->png, job->info, &colours, &count);
    png_get_tRNS(job->png, job->info, &alphas, &alpha_count, NULL);
    form->model = MODEL_PALETTE;
    form->palette_size = (uint32_t)count;
    form->palette = calloc(PNG_MAX_PALETTE_LENGTH, sizeof *form->palette);
    for (int i = 0; form->palette != NULL && i < count; i++) {
        const png_byte entry[] = {colours[i].red, colours[i].green, colours[i].blue,
                                  i < alpha_count ? alphas[i] : UINT8_MAX};
        for (size_t c = 0; c < 4; c++) {
            form->palette[i][c] = (uint16_t)(257 * entry[c]);
        }
    }
    return form->palette != NULL;
}

static bool read_form(const png_job *job, source_form *form)
{
    const png_byte type = png_get_color_type(job->png, job->info);
    *form =
        (source_form){.samples = png_get_channels(job->png, job->info),
                      .bits = png_get_bit_depth(job->png, job->info),
                      .colour = type & PNG_COLOR_MASK_COLOR ? JSCC_COLOUR_RGB : JSCC_COLOUR_GREY};
    form->alpha = form->samples - ((type & PNG_COLOR_MASK_ALPHA) != 0);
    png_color_16p key = NULL;
    if (type == PNG_COLOR_TYPE_PALETTE) {
        if (!read_palette(job, form)) {
            return SOURCE_REFUSE_MEMORY(job->error);
        }
    } else if (png_get_tRNS(job->png, job->info, NULL, NULL, &key) && key != NULL) {
        form->has_key = true;
        form->key[0] = form->samples == 1 ? key->gray : key->red;
        form->key[1] = key->green;
        form->key[2] = key->blue;
    }
    return source_form_is_valid(form) || SOURCE_REFUSE(job->error, "its palette is malformed");
}

static void store_rows(const png_job *job, uint32_t width, uint32_t height)
{
    const source_raster *raster = &job->raster;
    const size_t unit = source_raster_unit(raster);
    const uint8_t *at = job->bytes;
    for (uint32_t y = 0; y < height; y++) {
        for (uint32_t x = 0; x < width; x++) {
            const size_t place = source_raster_place(raster, x, y);
            for (size_t i = 0; i < raster->form.samples; i++, at += unit) {
                source_raster_set(raster, place + i, load_number(at, unit));
            }
        }
    }
}

static bool read_rows(png_job *job, uint32_t height)
{
    png_set_packing(job->png);
    const int passes = png_set_interlace_handling(job->png);
    png_read_update_info(job->png, job->info);
    const size_t stride = png_get_rowbytes(job->png, job->info);
    job->bytes = calloc(height, stride);
    if (job->bytes == NULL) {
        return SOURCE_REFUSE_MEMORY(job->error);
    }
    for (size_t row = 0; row < (size_t)passes * height; row++) {
        png_read_row(job->png, job->bytes + row % height * stride, NULL);
    }
    png_read_end(job->png, job->info);
    return true;
}

/* Not inlined, so that none of its variables live in the frame of the jump. */
__attribute__((noinline)) static bool read_picture(png_job *job)
{
    static const png_byte copied[] = IMAGEIO_PNG_COPIED;
    png_set_read_fn(job->png, job, take_bytes);
    png_set_chunk_malloc_max(job->png, MOST_CHUNK_BYTES);
    png_set_option(job->png, PNG_SKIP_sRGB_CHECK_PROFILE, PNG_OPTION_ON);
    png_set_keep_unknown_chunks(job->png, PNG_HANDLE_CHUNK_IF_SAFE, NULL, 0);
    png_set_keep_unknown_chunks(job->png, PNG_HANDLE_CHUNK_ALWAYS, copied, sizeof copied / 5);
    png_read_info(job->png, job->info);
    const uint32_t width = png_get_image_width(job->png, job->info);
    const uint32_t height = png_get_image_height(job->png, job->info);
    const jscc_settings *settings = job->reading->settings;
    /* The limits come first, but the orientation may follow the samples. */
    if (!read_form(job, &job->raster.form) ||
        !source_raster_allocate(&job->raster, width, height, 1, settings, job->error) ||
        !read_rows(job, height)) {
        return false;
    }
    source_raster_turn(&job->raster, imageio_png_orientation(job->png, job->info));
    store_rows(job, width, height);
    return imageio_import(job->reading, &job->raster, job->error) &&
           imageio_png_read_metadata(job->png, job->info, job->raster.orientation, job->reading,
                                     job->error);
}

static bool try_reading(png_job *job)
{
    if (setjmp(png_jmpbuf(job->png)) != 0) {
        return false;
    }
    return read_picture(job);
}

static bool read_png(imageio_reading *reading, jscc_error *error)
{
    reading->page_count = 1;
    if (reading->page > 1) {
        return true;
    }
    png_job job = {.reading = reading,
                   .error = error,
                   .source = {reading->bytes, reading->size, false},
                   .png = png_create_read_struct(PNG_LIBPNG_VER_STRING, error, imageio_png_fail,
                                                 keep_warning)};
    job.info = png_create_info_struct(job.png);
    const bool ok = job.info != NULL ? try_reading(&job) : SOURCE_REFUSE_MEMORY(error);
    png_destroy_read_struct(&job.png, &job.info, NULL);
    source_raster_release(&job.raster);
    free(job.bytes);
    return ok;
}

const imageio_format imageio_png = {read_png, imageio_png_write};
