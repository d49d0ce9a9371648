#include "tools/base/pictures.h"

#include "format/base/tiff_directory.h"
#include "imageio/source/metadata.h"
#include "tools/base/board.h"
#include "tools/base/input.h"
#include "tools/base/output.h"
#include "tools/base/report.h"
#include "tools/system/process.h"

#include <math.h>
#include <string.h>
#include <strings.h>

const imageio_format *cli_picture_format(const char *type, jscc_error *error)
{
    if (word_is_among(type, IMAGEIO_PNM_TYPES)) {
        return &imageio_pnm;
    }
    if (word_is_among(type, "fits fit fts")) {
        return &imageio_fits;
    }
#ifdef HAVE_TIFF
    if (strcasecmp(type, "tiff") == 0) {
        return SYSTEM_MODULE("picture-tiff.so", imageio_tiff, error);
    }
#endif
#ifdef HAVE_PNG
    if (strcasecmp(type, "png") == 0) {
        return SYSTEM_MODULE("picture-png.so", imageio_png, error);
    }
#elif defined(HAVE_PLAIN_PNG)
    if (strcasecmp(type, "png") == 0) {
        return &imageio_plain_png;
    }
#endif
#ifdef HAVE_MAGICK
    return SYSTEM_MODULE("picture-magick.so", imageio_magick, error);
#else
    cli_explain(error, "this type of picture needs ImageMagick, which jscc was built without");
    return NULL;
#endif
}

static bool read_jscc(imageio_reading *reading, jscc_error *error)
{
    reading->page_count = 1;
    if (reading->page > 1) {
        return true;
    }
    SCOPED_FILE *file = NULL;
    SCOPED_REPORT *report = NULL;
    if (jscc_file_read(reading->bytes, reading->size, reading->settings, &file, error) != JSCC_OK ||
        jscc_decode(file, reading->settings, &reading->picture, &report, error) != JSCC_OK) {
        return false;
    }
    const bool is_sound = jscc_file_damage(file, 0) == NULL;
    if (!report->complete) {
        source_lose(&reading->losses, is_sound ? LOSS_WEAK : LOSS_DAMAGE,
                    "the picture is degraded: %zu of %zu layers decoded", report->layers_ok,
                    report->layers_total);
    } else if (!is_sound) {
        source_lose(&reading->losses, LOSS_DAMAGE, "%s", cli_describe_damage(file).text);
    }
    if (!reading->is_exact) {
        source_forget_exactness(reading->picture);
    }
    return true;
}

/* Empty for any type that is left to ImageMagick. */
static const char *type_of_content(const uint8_t *bytes, size_t size)
{
    tiff_bytes tiff;
    if (pnm_has_signature(bytes, size)) {
        return "pnm";
    }
    if (fits_has_signature(bytes, size)) {
        return "fits";
    }
    if (size >= 8 && memcmp(bytes, "\x89PNG\r\n\x1A\n", 8) == 0) {
        return "png";
    }
    return tiff_bytes_open(bytes, size, &tiff) ? "tiff" : "";
}

static bool read_by_content(imageio_reading *reading, jscc_error *error)
{
    if (reading->size == 0) {
        return CLI_REFUSE(error, "it is empty");
    }
    if (jscc_has_signature(reading->bytes, reading->size)) {
        return read_jscc(reading, error);
    }
    const imageio_format *format =
        cli_picture_format(type_of_content(reading->bytes, reading->size), error);
    return format != NULL && format->read(reading, error);
}

static bool meets_request(const imageio_reading *reading, const cli_picture_request *request,
                          jscc_error *error)
{
    if (reading->picture == NULL) {
        return CLI_REFUSE(error, "there is no page %u: it has %u", reading->page,
                          reading->page_count);
    }
    return !request->must_be_exact ||
           source_is_exact(&reading->losses, "--lossless", "the closest is --quality 100", error);
}

static void warn_of_losses(const char *path, const source_losses *losses, source_loss first)
{
    for (source_loss kind = first; kind < LOSS_KINDS; kind++) {
        jscc_error sentence;
        if (source_warning(losses, kind, &sentence)) {
            cli_warn(path, "%s", sentence.message);
        }
    }
}

static bool fit(imageio_reading *reading, const jscc_settings *settings, jscc_error *error)
{
    jscc_picture *small;
    if (jscc_picture_fit(reading->picture, settings, &small, error) != JSCC_OK) {
        return false;
    }
    if (small != NULL) {
        if (roles_of_picture(reading->picture) & ROLE_PLACE) {
            source_lose(&reading->losses, LOSS_OMITTED, SOURCE_PLACE);
        }
        jscc_picture_free(reading->picture);
        reading->picture = small;
    }
    return true;
}

static bool scale_down(const char *path, imageio_reading *reading,
                       const cli_picture_request *request, jscc_error *error)
{
    const uint32_t width = reading->picture->width;
    const uint32_t height = reading->picture->height;
    const double factor = sqrt(request->most_pixels / width / height);
    if (factor == 0 || factor >= 1) {
        return fit(reading, request->settings, error);
    }
    const cli_phrase box = cli_format("%.0fx%.0f", ceil(factor * width), ceil(factor * height));
    SCOPED_SETTINGS *settings = cli_needed(jscc_settings_copy(request->settings));
    const bool ok = jscc_settings_set(settings, "fit", box.text, error) == JSCC_OK &&
                    fit(reading, settings, error);
    if (reading->picture->width != width || reading->picture->height != height) {
        cli_note(path, "scaled down from %ux%u to %ux%u, to suit the time; --fit chooses the size",
                 width, height, reading->picture->width, reading->picture->height);
    }
    return ok;
}

bool cli_read_picture(const char *path, const cli_picture_request *request, jscc_picture **picture,
                      jscc_error *error)
{
    *picture = NULL;
    SCOPED_BUFFER file = {0};
    return cli_read_bytes(path, &file, error) &&
           cli_take_picture(path, &file, request, picture, error);
}

bool cli_take_picture(const char *path, const buffer *file, const cli_picture_request *request,
                      jscc_picture **picture, jscc_error *error)
{
    *picture = NULL;
    imageio_reading reading = {.bytes = file->bytes,
                               .size = file->size,
                               .extension = cli_extension(path),
                               .settings = request->settings,
                               .page = request->page ? request->page : 1,
                               .is_page_chosen = request->page > 0,
                               .is_exact = request->must_be_exact};
    const bool is_camera_jpeg =
        cli_is_for_board(request->settings) && cli_board_takes_jpeg(path, file->bytes, file->size);
    if (request->is_camera_jpeg != NULL) {
        *request->is_camera_jpeg = is_camera_jpeg;
    }
    const bool ok =
        (is_camera_jpeg ? camera_read(&reading, error) : read_by_content(&reading, error)) &&
        meets_request(&reading, request, error) && scale_down(path, &reading, request, error);
    if (!ok) {
        jscc_picture_free(reading.picture);
        return false;
    }
    /* The same pixels then give the same file, whenever they were saved. */
    if (!request->must_be_exact) {
        source_drop_stamps(reading.picture);
    }
    warn_of_losses(path, &reading.losses, request->is_only_compared ? LOSS_DAMAGE : 0);
    if (!request->page && !request->is_only_compared && reading.page_count > 1) {
        cli_warn(path, "it has %u pages, and the first was taken; --page chooses another",
                 reading.page_count);
    }
    if (is_camera_jpeg) {
        cli_note(path,
                 "read as the sender reads a JPEG, which keeps no metadata but the orientation");
    }
    *picture = reading.picture;
    return true;
}

static bool write_to(const char *path, imageio_writing *writing, jscc_error *error)
{
    const imageio_format *format = cli_picture_format(writing->type, error);
    cli_output *output =
        format != NULL && format->write(writing, error) ? cli_output_open(path, true, error) : NULL;
    if (output != NULL) {
        cli_output_write(output, writing->file.bytes, writing->file.size);
        cli_output_write(output, writing->picture->samples, writing->own_sample_bytes);
    }
    buffer_release(&writing->file);
    return output != NULL && cli_output_commit(output, error);
}

bool cli_write_picture(const char *path, const char *type, const jscc_picture *picture,
                       jscc_error *error)
{
    if (type == NULL) {
        type = cli_extension(path) != NULL ? cli_extension(path) : "pnm";
    }
    if (strcasecmp(type, "jscc") == 0) {
        return CLI_REFUSE(error, "a picture cannot be written under the extension .jscc");
    }
    imageio_writing writing = {.picture = picture,
                               .type = strcasecmp(type, "tif") == 0 ? "tiff" : type};
    if (!write_to(path, &writing, error)) {
        return false;
    }
    source_losses losses = {0};
    jscc_error sentence;
    source_name_losses(picture, writing.kept, &losses);
    if (writing.is_unreadable) {
        cli_warn(path, "a .%s file cannot be read back, so what it keeps is not known", type);
    } else if (source_warning(&losses, LOSS_OMITTED, &sentence)) {
        const char *better = cli_fitting_type(picture);
        const bool is_better = strncasecmp(type, better, strlen(better)) != 0;
        cli_warn(path, "%s%s%s", sentence.message, is_better ? "; the type that suits it is ." : "",
                 is_better ? better : "");
    }
    return true;
}

bool cli_is_named_as_picture(const char *path)
{
    const char *extension = cli_extension(path);
    return extension != NULL &&
           word_is_among(extension,
                         "png jpg jpeg tif tiff gif bmp webp jp2 heic " IMAGEIO_PNM_TYPES);
}

const char *cli_fitting_type(const jscc_picture *picture)
{
    const source_traits traits = source_traits_of(picture);
    const char *type = traits & TRAIT_FITS_CARDS ? "fits" : "pnm";
#ifdef HAVE_TIFF
    type = traits & TRAIT_FITS_CARDS ? type : "tif";
#endif
    const source_traits beyond_png =
        TRAIT_CMYK | TRAIT_BANDS | TRAIT_SIGN | TRAIT_RANGE | TRAIT_NO_DATA | TRAIT_GEOTIFF;
    return traits & beyond_png ? type : "png";
}

bool cli_request_pictures(const cli_call *call, cli_picture_request *request)
{
    uint64_t page = 0;
    bool ok = cli_integer(call, "page", 1, UINT32_MAX, &page);
    *request = (cli_picture_request){.settings = call->settings,
                                     .page = (uint32_t)page,
                                     .must_be_exact = cli_flag(call, "lossless")};
    return ok;
}
