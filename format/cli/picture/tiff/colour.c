#include "format/cli/picture/tiff/colour.h"

#include "format/cli/picture/samples.h"

void tiff_apply_palette(jscc_picture *picture, const uint16_t *const maps[3], uint32_t map_peak)
{
    for (size_t first = 0; first < cli_sample_count(picture); first += picture->components) {
        uint32_t index = cli_sample(picture, first);
        for (size_t c = 0; c < 3; c++)
            cli_set_sample(picture, first + c,
                           cli_rescale(maps[c][index], map_peak, cli_peak(picture)));
    }
}

size_t tiff_unpremultiply(jscc_picture *picture)
{
    size_t clipped = 0;
    for (size_t first = 0; first < cli_sample_count(picture); first += picture->components) {
        uint32_t alpha = cli_sample(picture, first + picture->components - 1);
        for (size_t i = first; alpha && i < first + cli_colour_components(picture->colour); i++) {
            uint32_t value = cli_sample(picture, i);
            clipped += value > alpha;
            cli_set_sample(picture, i,
                           cli_rescale(value > alpha ? alpha : value, alpha, cli_peak(picture)));
        }
    }
    return clipped;
}
