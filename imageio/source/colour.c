#include "imageio/source/colour.h"

#include <math.h>

typedef struct illuminant {
    double white[3], xyz_to_rgb[3][3], rgb_to_xyz[3][3];
} illuminant;

/* sRGB adapted by Bradford's method, as colour-managed programs do. */
static const illuminant d50 = {{0.96422, 1, 0.82521},
                               {{3.1338561, -1.6168667, -0.4906146},
                                {-0.9787684, 1.9161415, 0.0334540},
                                {0.0719453, -0.2289914, 1.4052427}},
                               {{0.4360747, 0.3850649, 0.1430804},
                                {0.2225045, 0.7168786, 0.0606169},
                                {0.0139322, 0.0971045, 0.7141733}}};
static const illuminant d65 = {{0.95047, 1, 1.08883},
                               {{3.2404542, -1.5371385, -0.4985314},
                                {-0.9692660, 1.8760108, 0.0415560},
                                {0.0556434, -0.2040259, 1.0572252}},
                               {{0.4124564, 0.3575761, 0.1804375},
                                {0.2126729, 0.7151522, 0.0721750},
                                {0.0193339, 0.1191920, 0.9503041}}};

static const double KNEE = 6.0 / 29;

static double dot(const double a[3], const double b[3])
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/* The third or fifth root of a number from 0.002 to 2, by Newton's method: libm's may differ. */
static double root(double value, int degree)
{
    const double fourth = sqrt(sqrt(value));
    double guess = degree == 3 ? fourth * sqrt(sqrt(fourth)) : fourth / sqrt(sqrt(fourth));
    for (int step = 0; step < 4; step++) {
        const double square = guess * guess;
        guess = ((degree - 1) * guess + value / (degree == 3 ? square : square * square)) / degree;
    }
    return guess;
}

static double cie_curve(double share)
{
    return share > KNEE * KNEE * KNEE ? root(share, 3) : share / (3 * KNEE * KNEE) + 4.0 / 29;
}

static double cie_inverse(double curved)
{
    return curved > KNEE ? curved * curved * curved : 3 * KNEE * KNEE * (curved - 4.0 / 29);
}

static double srgb_curve(double linear)
{
    if (linear <= 0.0031308) {
        return 12.92 * linear;
    }
    const double third = root(linear, 3);
    return 1.055 * third * sqrt(sqrt(third)) - 0.055;
}

static double srgb_inverse(double curved)
{
    const double square = (curved + 0.055) / 1.055 * ((curved + 0.055) / 1.055);
    return curved <= 0.04045 ? curved / 12.92 : square * root(square, 5);
}

static uint32_t clipped(double value, uint32_t peak)
{
    return (uint32_t)lround(fmin(fmax(value, 0), peak));
}

static const illuminant *illuminant_of(const source_form *form)
{
    return form->model == MODEL_LAB_D65 ? &d65 : &d50;
}

/* The sample of L* = 100. */
static double full_lightness(const source_form *form)
{
    return form->model == MODEL_LAB_OFFSET ? 255U << (form->bits - 8) : (1U << form->bits) - 1;
}

static uint32_t sign_bit(const source_form *form)
{
    return form->model == MODEL_LAB_OFFSET ? 0 : 1U << (form->bits - 1);
}

static void lab_of(const illuminant *light, const double linear[3], double lab[3])
{
    double curved[3];
    for (size_t c = 0; c < 3; c++) {
        curved[c] = cie_curve(dot(light->rgb_to_xyz[c], linear) / light->white[c]);
    }
    lab[0] = 116 * curved[1] - 16;
    lab[1] = 500 * (curved[0] - curved[1]);
    lab[2] = 200 * (curved[1] - curved[2]);
}

double source_lab_to_rgb(const source_form *form, uint32_t pixel[3])
{
    const illuminant *light = illuminant_of(form);
    const double chroma_unit = 1U << (form->bits - 8);
    const double lab[] = {100.0 * pixel[0] / full_lightness(form),
                          (pixel[1] ^ sign_bit(form)) / chroma_unit - 128,
                          (pixel[2] ^ sign_bit(form)) / chroma_unit - 128};
    const double grey = (lab[0] + 16) / 116;
    const double xyz[] = {light->white[0] * cie_inverse(grey + lab[1] / 500),
                          light->white[1] * cie_inverse(grey),
                          light->white[2] * cie_inverse(grey - lab[2] / 200)};
    double linear[3];
    bool is_outside = false;
    for (size_t c = 0; c < 3; c++) {
        const double value = dot(light->xyz_to_rgb[c], xyz);
        is_outside |= value < 0 || value > 1;
        linear[c] = fmin(fmax(value, 0), 1);
        pixel[c] = clipped(srgb_curve(linear[c]) * UINT16_MAX, UINT16_MAX);
    }
    if (!is_outside) {
        return 0;
    }
    double kept[3];
    lab_of(light, linear, kept);
    return fmax(fabs(kept[0] - lab[0]), fmax(fabs(kept[1] - lab[1]), fabs(kept[2] - lab[2])));
}

void source_rgb_to_lab(const source_form *form, uint32_t peak, uint32_t pixel[3])
{
    double linear[3];
    double lab[3];
    for (size_t c = 0; c < 3; c++) {
        linear[c] = srgb_inverse((double)pixel[c] / peak);
    }
    lab_of(illuminant_of(form), linear, lab);
    const uint32_t most = (1U << form->bits) - 1;
    pixel[0] = clipped(lab[0] / 100 * full_lightness(form), most);
    for (size_t c = 1; c < 3; c++) {
        pixel[c] = clipped((lab[c] + 128) * (1U << (form->bits - 8)), most) ^ sign_bit(form);
    }
}

/* What one step of a stored sample is worth in steps of RGB, as TIFF 6.0 defines it. */
static double ycbcr_gain(const source_form *form, size_t c)
{
    const double span = (1U << (form->bits - (c > 0))) - 1;
    return span / (form->ycbcr[4 + 2 * c] - form->ycbcr[3 + 2 * c]);
}

void source_ycbcr_to_rgb(const source_form *form, uint32_t pixel[3])
{
    const double *weights = form->ycbcr;
    double parts[3];
    for (size_t c = 0; c < 3; c++) {
        parts[c] = (pixel[c] - form->ycbcr[3 + 2 * c]) * ycbcr_gain(form, c);
    }
    const double red = parts[0] + parts[2] * (2 - 2 * weights[0]);
    const double blue = parts[0] + parts[1] * (2 - 2 * weights[2]);
    const double rgb[] = {red, (parts[0] - weights[0] * red - weights[2] * blue) / weights[1],
                          blue};
    for (size_t c = 0; c < 3; c++) {
        pixel[c] = clipped(rgb[c], (1U << form->bits) - 1);
    }
}

void source_rgb_to_ycbcr(const source_form *form, uint32_t pixel[3])
{
    const double *weights = form->ycbcr;
    const double rgb[] = {pixel[0], pixel[1], pixel[2]};
    const double luma = dot(weights, rgb);
    const double parts[] = {luma, (rgb[2] - luma) / (2 - 2 * weights[2]),
                            (rgb[0] - luma) / (2 - 2 * weights[0])};
    for (size_t c = 0; c < 3; c++) {
        pixel[c] = clipped(parts[c] / ycbcr_gain(form, c) + form->ycbcr[3 + 2 * c],
                           (1U << form->bits) - 1);
    }
}
