#include "imageio/png/png.h"
#include "imageio/png/scanlines.h"

typedef struct png_job {
    imageio_writing *writing;
    png_structp png;
    png_infop info;
    source_raster raster;
    buffer row, scratch;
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

/* Indexes, and colours with a key, are written as they were stored. */
static jscc_picture pixels_to_write(const png_job *job)
{
    const source_raster *raster = &job->raster;
    const jscc_picture stored = {.width = raster->width,
                                 .height = raster->height,
                                 .components = raster->form.samples,
                                 .depth = raster->form.bits,
                                 .colour =
                                     raster->form.samples == 3 ? JSCC_COLOUR_RGB : JSCC_COLOUR_GREY,
                                 .samples = raster->samples};
    return raster->form.model == MODEL_PALETTE || raster->form.has_key ? stored
                                                                       : *job->writing->picture;
}

static void describe(const png_job *job, scanline_shape shape)
{
    const source_form *form = &job->raster.form;
    const int type = form->model == MODEL_PALETTE ? PNG_COLOR_TYPE_PALETTE : (int)shape.colour_type;
    png_set_IHDR(job->png, job->info, job->raster.width, job->raster.height, (int)shape.bits, type,
                 PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
    if (form->model == MODEL_PALETTE) {
        write_palette(job);
    } else if (form->has_key) {
        png_color_16 key = {0, form->key[0], form->key[1], form->key[2], form->key[0]};
        png_set_tRNS(job->png, job->info, NULL, 0, &key);
    }
}

/* Not inlined, so that none of its variables live in the frame of the jump. */
__attribute__((noinline)) static void write_picture(png_job *job)
{
    png_set_write_fn(job->png, &job->writing->file, put_bytes, flush_nothing);
    /* A profile that libpng rejects is no reason to lose the picture. */
    png_set_benign_errors(job->png, 1);
    png_set_check_for_invalid_index(job->png, 0);
    png_set_option(job->png, PNG_SKIP_sRGB_CHECK_PROFILE, PNG_OPTION_ON);
    const jscc_picture pixels = pixels_to_write(job);
    const scanline_shape shape = scanline_shape_of(&pixels);
    describe(job, shape);
    job->writing->kept |=
        imageio_png_write_metadata(job->png, job->info, job->writing->picture, &job->scratch);
    png_write_info(job->png, job->info);
    if (buffer_extend(&job->row, shape.size) == NULL) {
        png_error(job->png, "out of memory");
    }
    for (size_t y = 0; y < job->raster.height; y++) {
        scanline_fill(&pixels, y, job->row.bytes);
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

bool imageio_png_write(imageio_writing *writing, jscc_error *error)
{
    png_job job = {.writing = writing,
                   .png = png_create_write_struct(PNG_LIBPNG_VER_STRING, error, imageio_png_fail,
                                                  ignore_warning)};
    job.info = png_create_info_struct(job.png);
    writing->kept = TRAIT_SHADES | TRAIT_DEPTH | TRAIT_COLOUR | TRAIT_ALPHA;
    const bool ok = (job.info != NULL || SOURCE_REFUSE_MEMORY(error)) &&
                    source_export(writing->picture, holds, &job.raster, &writing->kept, error) &&
                    try_writing(&job) &&
                    (!(writing->file.failed || job.scratch.failed) || SOURCE_REFUSE_MEMORY(error));
    png_destroy_write_struct(&job.png, &job.info);
    source_raster_release(&job.raster);
    buffer_release(&job.row);
    buffer_release(&job.scratch);
    return ok;
}
