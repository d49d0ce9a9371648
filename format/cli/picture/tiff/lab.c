#include "format/cli/picture/tiff/lab.h"

#include "format/cli/picture/samples.h"

#include <math.h>
#include <stdlib.h>

static const double KNEE = 6.0 / 29;
static const double white[3] = {0.95047, 1, 1.08883};
static const double xyz_to_rgb[3][3] = {{3.2404542, -1.5371385, -0.4985314},
                                        {-0.9692660, 1.8760108, 0.0415560},
                                        {0.0556434, -0.2040259, 1.0572252}};
static const double rgb_to_xyz[3][3] = {{0.4124564, 0.3575761, 0.1804375},
                                        {0.2126729, 0.7151522, 0.0721750},
                                        {0.0193339, 0.1191920, 0.9503041}};

static double dot(const double a[3], const double b[3])
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

static double cie_curve(double share)
{
    return share > KNEE * KNEE * KNEE ? cbrt(share) : share / (3 * KNEE * KNEE) + 4.0 / 29;
}

static double cie_inverse(double curved)
{
    return curved > KNEE ? curved * curved * curved : 3 * KNEE * KNEE * (curved - 4.0 / 29);
}

static double srgb_curve(double linear)
{
    return linear <= 0.0031308 ? 12.92 * linear : 1.055 * pow(linear, 1 / 2.4) - 0.055;
}

static double srgb_inverse(double curved)
{
    return curved <= 0.04045 ? curved / 12.92 : pow((curved + 0.055) / 1.055, 2.4);
}

static uint32_t clipped(double value, uint32_t peak)
{
    return (uint32_t)lround(fmin(fmax(value, 0), peak));
}

void tiff_lab_of_pixel(const jscc_picture *picture, size_t first, uint32_t bits, uint32_t lab[3])
{
    double linear[3];
    double curved[3];
    for (size_t c = 0; c < 3; c++)
        linear[c] = srgb_inverse((double)cli_sample(picture, first + c) / cli_peak(picture));
    for (size_t c = 0; c < 3; c++)
        curved[c] = cie_curve(dot(rgb_to_xyz[c], linear) / white[c]);
    uint32_t peak = (1U << bits) - 1;
    double chroma_unit = 1U << (bits - 8);
    lab[0] = clipped((116 * curved[1] - 16) / 100 * peak, peak);
    lab[1] = clipped((500 * (curved[0] - curved[1]) + 128) * chroma_unit, peak);
    lab[2] = clipped((200 * (curved[1] - curved[2]) + 128) * chroma_unit, peak);
}

static void set_pixel(jscc_picture *picture, size_t first, uint32_t bits, const uint32_t lab[3])
{
    double chroma_unit = 1U << (bits - 8);
    double grey = (100.0 * lab[0] / ((1U << bits) - 1) + 16) / 116;
    double xyz[3] = {white[0] * cie_inverse(grey + (lab[1] / chroma_unit - 128) / 500),
                     white[1] * cie_inverse(grey),
                     white[2] * cie_inverse(grey - (lab[2] / chroma_unit - 128) / 200)};
    for (size_t c = 0; c < 3; c++)
        cli_set_sample(picture, first + c,
                       clipped(srgb_curve(dot(xyz_to_rgb[c], xyz)) * UINT16_MAX, UINT16_MAX));
}

uint32_t tiff_lab_to_rgb(jscc_picture *picture, uint32_t bits)
{
    uint32_t farthest = 0;
    for (size_t first = 0; first < cli_sample_count(picture); first += picture->components) {
        uint32_t given[3];
        uint32_t kept[3];
        for (size_t c = 0; c < 3; c++)
            given[c] = cli_sample(picture, first + c);
        set_pixel(picture, first, bits, given);
        tiff_lab_of_pixel(picture, first, bits, kept);
        for (size_t c = 0; c < 3; c++) {
            uint32_t moved = (uint32_t)abs((int)given[c] - (int)kept[c]) >> (bits - 8);
            farthest = moved > farthest ? moved : farthest;
        }
    }
    return farthest;
}
