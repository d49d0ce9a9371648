#include "format/cli/picture/picture.h"

#include "format/cli/base/message.h"
#include "format/cli/base/text.h"
#include "format/cli/picture/pnm.h"
#include "format/cli/picture/range.h"
#include "format/cli/picture/samples.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

static bool has_tiff_signature(const cli_bytes *file)
{
    static const char signatures[][4] = {"II*\0", "MM\0*", "II+\0", "MM\0+"};
    for (size_t i = 0; file->size >= 4 && i < sizeof signatures / sizeof *signatures; i++)
        if (memcmp(file->data, signatures[i], 4) == 0)
            return true;
    return false;
}

static bool read_jscc(cli_reading *reading, jscc_error *error)
{
    reading->page_count = 1;
    if (reading->page > 1)
        return true;
    jscc_report *report;
    if (jscc_decode_bytes(reading->file.data, reading->file.size, reading->settings,
                          &reading->picture, &report, error) != JSCC_OK)
        return false;
    if (!report->complete)
        cli_explain(&reading->warning, "the picture is degraded: %zu of %zu layers decoded",
                    report->layers_ok, report->layers_total);
    jscc_report_free(report);
    return true;
}

static bool read_by_content(cli_reading *reading, jscc_error *error)
{
    const cli_bytes *file = &reading->file;
    if (!file->size)
        return CLI_REFUSE(error, "it is empty");
    if (pnm_has_signature(file->data, file->size))
        return pnm_read(reading, error);
    if (jscc_has_signature(file->data, file->size))
        return read_jscc(reading, error);
    const cli_picture_module *module =
        has_tiff_signature(file) ? cli_load_tiff(error) : cli_load_magick(error);
    return module && module->read(reading, error);
}

static bool meets_request(const cli_reading *reading, const cli_picture_request *request,
                          jscc_error *error)
{
    if (!reading->picture)
        return CLI_REFUSE(error, "there is no page %u: it has %u", reading->page,
                          reading->page_count);
    if (reading->inexact && request->must_be_exact)
        return CLI_REFUSE(error, "--lossless cannot keep %s; the closest is --quality 100",
                          reading->inexact);
    return true;
}

bool cli_read_picture(const char *path, const cli_picture_request *request, jscc_picture **picture,
                      jscc_error *error)
{
    *picture = NULL;
    cli_reading reading = {.settings = request->settings,
                           .page = request->page ? request->page : 1};
    if (!cli_read_bytes(path, &reading.file, error))
        return false;
    bool ok = read_by_content(&reading, error) && meets_request(&reading, request, error);
    free(reading.file.data);
    if (!ok) {
        jscc_picture_free(reading.picture);
        return false;
    }
    if (reading.warning.message[0])
        cli_warn(path, "%s", reading.warning.message);
    if (!request->page && reading.page_count > 1)
        cli_warn(path, "it has %u pages, and the first was taken; --page chooses another",
                 reading.page_count);
    *picture = reading.picture;
    return true;
}

static bool write_with_module(const char *path, const char *type, const jscc_picture *picture,
                              jscc_error *error)
{
    bool is_tiff = strcasecmp(type, "tif") == 0 || strcasecmp(type, "tiff") == 0;
    const cli_picture_module *module = is_tiff ? cli_load_tiff(error) : cli_load_magick(error);
    cli_writing writing = {.picture = picture, .type = is_tiff ? "tiff" : type};
    bool ok = module && module->write(&writing, error) &&
              cli_write_bytes(path, writing.file.data, writing.file.size, error);
    free(writing.file.data);
    if (ok && writing.warning.message[0])
        cli_warn(path, "%s", writing.warning.message);
    return ok;
}

bool cli_write_picture(const char *path, const char *type, const jscc_picture *picture,
                       jscc_error *error)
{
    if (!type)
        type = cli_extension(path) ? cli_extension(path) : "pnm";
    if (strcasecmp(type, "jscc") == 0)
        return CLI_REFUSE(error, "a picture cannot be written under the extension .jscc");
    if (pnm_is_type(type))
        return pnm_write(path, type, picture, error);
    return write_with_module(path, type, picture, error);
}

bool cli_is_named_as_picture(const char *path)
{
    static const char *const types[] = {"png", "jpg", "jpeg", "tif", "tiff",
                                        "gif", "bmp", "webp", "jp2", "heic"};
    const char *extension = cli_extension(path);
    for (size_t i = 0; extension && i < sizeof types / sizeof *types; i++)
        if (strcasecmp(extension, types[i]) == 0)
            return true;
    return extension && pnm_is_type(extension);
}

const char *cli_fitting_type(const jscc_picture *picture)
{
    const char *type = "pnm";
#ifdef HAVE_TIFF
    type = "tif";
#endif
#ifdef HAVE_MAGICK
    if (picture->colour != JSCC_COLOUR_CMYK && !cli_further_bands(picture) && !picture->is_signed &&
        !jscc_picture_find_metadata(picture, "geotiff") &&
        !jscc_picture_find_metadata(picture, CLI_RANGE_ITEM))
        type = "png";
#endif
    (void)picture;
    return type;
}
