#include "tools/base/pictures.h"

#include "imageio/camera.h"
#include "imageio/fits.h"
#include "imageio/pnm/pnm.h"
#include "tools/base/message.h"
#include "tools/base/output.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

static bool has_tiff_signature(const cli_bytes *file)
{
    static const char signatures[][4] = {"II*\0", "MM\0*", "II+\0", "MM\0+"};
    for (size_t i = 0; file->size >= 4 && i < sizeof signatures / sizeof *signatures; i++) {
        if (memcmp(file->data, signatures[i], 4) == 0) {
            return true;
        }
    }
    return false;
}

static bool read_jscc(cli_reading *reading, jscc_error *error)
{
    reading->page_count = 1;
    if (reading->page > 1) {
        return true;
    }
    jscc_report *report;
    if (jscc_decode_bytes(reading->file.data, reading->file.size, reading->settings,
                          &reading->picture, &report, error) != JSCC_OK) {
        return false;
    }
    if (!report->complete) {
        source_lose(&reading->losses, LOSS_DAMAGE,
                    "the picture is degraded: %zu of %zu layers decoded", report->layers_ok,
                    report->layers_total);
    }
    jscc_report_free(report);
    if (!reading->is_exact) {
        source_forget_exactness(reading->picture);
    }
    return true;
}

static const cli_picture_module *module_for_content(const cli_bytes *file, jscc_error *error)
{
    static const char png_signature[] = "\x89PNG\r\n\x1A\n";
    if (fits_has_signature(file->data, file->size)) {
        return &cli_fits_module;
    }
    if (file->size >= strlen(png_signature) &&
        memcmp(file->data, png_signature, strlen(png_signature)) == 0) {
        return cli_load_png(error);
    }
    return has_tiff_signature(file) ? cli_load_tiff(error) : cli_load_magick(error);
}

static bool read_by_content(cli_reading *reading, jscc_error *error)
{
    const cli_bytes *file = &reading->file;
    if (!file->size) {
        return CLI_REFUSE(error, "it is empty");
    }
    if (pnm_has_signature(file->data, file->size)) {
        return pnm_read(reading, error);
    }
    if (jscc_has_signature(file->data, file->size)) {
        return read_jscc(reading, error);
    }
    const cli_picture_module *module = module_for_content(file, error);
    return module != NULL && module->read(reading, error);
}

static bool meets_request(const cli_reading *reading, const cli_picture_request *request,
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

bool cli_read_picture(const char *path, const cli_picture_request *request, jscc_picture **picture,
                      jscc_error *error)
{
    *picture = NULL;
    cli_reading reading = {.extension = cli_extension(path),
                           .settings = request->settings,
                           .page = request->page ? request->page : 1,
                           .is_page_chosen = request->page > 0,
                           .is_exact = request->must_be_exact};
    if (!cli_read_bytes(path, &reading.file, error)) {
        return false;
    }
    jpeg_frame frame;
    if (request->is_for_sender && cli_is_camera_jpeg(&reading.file, &frame)) {
        const bool is_read = cli_read_camera_jpeg(path, &frame, request->settings, picture, error);
        free(reading.file.data);
        return is_read;
    }
    bool ok = read_by_content(&reading, error) && meets_request(&reading, request, error);
    free(reading.file.data);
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
    *picture = reading.picture;
    return true;
}

static const cli_picture_module *module_for_type(cli_writing *writing, jscc_error *error)
{
    static const char *const tiff[] = {"tif", "tiff"};
    static const char *const fits[] = {"fits", "fit", "fts"};
    if (CLI_IS_AMONG(writing->type, tiff, strcasecmp)) {
        writing->type = "tiff";
        return cli_load_tiff(error);
    }
    if (CLI_IS_AMONG(writing->type, fits, strcasecmp)) {
        return &cli_fits_module;
    }
    return strcasecmp(writing->type, "png") == 0 ? cli_load_png(error) : cli_load_magick(error);
}

static bool write_with_module(const char *path, cli_writing *writing, jscc_error *error)
{
    const cli_picture_module *module = module_for_type(writing, error);
    bool ok = module != NULL && module->write(writing, error) &&
              cli_write_bytes(path, writing->file.data, writing->file.size, error);
    free(writing->file.data);
    return ok;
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
    cli_writing writing = {.picture = picture, .type = type};
    if (!(pnm_is_type(type) ? pnm_write(path, &writing, error)
                            : write_with_module(path, &writing, error))) {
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
    static const char *const types[] = {"png", "jpg", "jpeg", "tif", "tiff",
                                        "gif", "bmp", "webp", "jp2", "heic"};
    const char *extension = cli_extension(path);
    return extension != NULL &&
           (CLI_IS_AMONG(extension, types, strcasecmp) || pnm_is_type(extension));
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
