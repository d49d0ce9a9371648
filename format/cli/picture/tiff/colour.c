#include "format/cli/picture/tiff/colour.h"

#include "format/cli/picture/samples.h"

#include <math.h>

void tiff_apply_palette(jscc_picture *picture, const uint16_t *const maps[3], uint32_t map_peak)
{
    for (size_t first = 0; first < cli_sample_count(picture); first += picture->components) {
        uint32_t index = cli_sample(picture, first);
        for (size_t c = 0; c < 3; c++)
            cli_set_sample(picture, first + c,
                           cli_rescale(maps[c][index], map_peak, cli_peak(picture)));
    }
}

/* The inverse of CIE's lightness curve. */
static double share_of_white(double curved)
{
    const double knee = 6.0 / 29;
    return curved > knee ? curved * curved * curved : 3 * knee * knee * (curved - 4.0 / 29);
}

static double srgb_curve(double linear)
{
    linear = fmin(fmax(linear, 0), 1);
    return linear <= 0.0031308 ? 12.92 * linear : 1.055 * pow(linear, 1 / 2.4) - 0.055;
}

void tiff_lab_to_rgb(jscc_picture *picture, uint32_t bits)
{
    static const double white[3] = {0.950456, 1, 1.088754};
    static const double xyz_to_rgb[3][3] = {{3.2404542, -1.5371385, -0.4985314},
                                            {-0.9692660, 1.8760108, 0.0415560},
                                            {0.0556434, -0.2040259, 1.0572252}};
    double chroma_unit = 1U << (bits - 8);
    for (size_t first = 0; first < cli_sample_count(picture); first += picture->components) {
        double grey = (100.0 * cli_sample(picture, first) / ((1U << bits) - 1) + 16) / 116;
        double a = cli_sample(picture, first + 1) / chroma_unit - 128;
        double b = cli_sample(picture, first + 2) / chroma_unit - 128;
        double xyz[3] = {white[0] * share_of_white(grey + a / 500), white[1] * share_of_white(grey),
                         white[2] * share_of_white(grey - b / 200)};
        for (size_t c = 0; c < 3; c++) {
            const double *row = xyz_to_rgb[c];
            double linear = row[0] * xyz[0] + row[1] * xyz[1] + row[2] * xyz[2];
            cli_set_sample(picture, first + c, (uint32_t)lround(srgb_curve(linear) * UINT16_MAX));
        }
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
