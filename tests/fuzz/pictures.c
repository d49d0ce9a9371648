#include "tests/fuzz/pictures.h"

#include <string.h>

static void insist_on_same_samples(const jscc_picture *first, const jscc_picture *second)
{
    source_raster rasters[2];
    source_traits kept = 0;
    jscc_error error;
    sample_insist(source_export(first, NULL, &rasters[0], &kept, &error) &&
                      source_export(second, NULL, &rasters[1], &kept, &error),
                  error.message);
    const size_t size = source_raster_count(rasters) * source_raster_unit(rasters);
    sample_insist(rasters[0].width == rasters[1].width && rasters[0].height == rasters[1].height &&
                      rasters[0].form.samples == rasters[1].form.samples &&
                      rasters[0].form.bits == rasters[1].form.bits &&
                      memcmp(rasters[0].samples, rasters[1].samples, size) == 0,
                  "an exact picture is written with the samples that were read");
    source_raster_release(&rasters[0]);
    source_raster_release(&rasters[1]);
}

static bool is_exact(const imageio_reading *reading)
{
    return reading->is_exact && source_is_exact(&reading->losses, "", "", &(jscc_error){""});
}

static void write_and_read(const imageio_format *module, const imageio_reading *first)
{
    imageio_writing writing = {.picture = first->picture, .type = ""};
    jscc_error error;
    sample_insist(module->write(&writing, &error), error.message);
    imageio_reading again = {.bytes = writing.file.bytes,
                             .size = writing.file.size,
                             .page = 1,
                             .is_exact = first->is_exact};
    sample_insist(module->read(&again, &error), error.message);
    sample_insist(again.picture != NULL, "a written file has a page");
    if (is_exact(first) && is_exact(&again)) {
        insist_on_same_samples(first->picture, again.picture);
    }
    jscc_picture_free(again.picture);
    buffer_release(&writing.file);
}

void fuzz_picture_file(const imageio_format *module, const uint8_t *data, size_t size)
{
    for (int wants_exact = 0; wants_exact < 2; wants_exact++) {
        imageio_reading reading = {.bytes = data,
                                   .size = size,
                                   .settings = fuzz_settings(),
                                   .page = size % 8 == 7 ? 2 : 1,
                                   .is_exact = wants_exact};
        jscc_error error = {""};
        if (!module->read(&reading, &error)) {
            sample_insist(error.message[0] != '\0', "a refusal names its cause");
        } else if (reading.picture != NULL && module->write != NULL) {
            write_and_read(module, &reading);
        } else if (reading.picture != NULL) {
            insist_on_same_samples(reading.picture, reading.picture);
        }
        jscc_picture_free(reading.picture);
    }
}
