#include "codec/transform/lifting.h"

#include "codec/transform/subbands.h"

/* Steps change the odd and the even samples by turns, the odd ones first. */
static const float irreversible_lifts[4] = {-1.586134342F, -0.05298011854F, 0.8829110762F,
                                            0.4435068522F};
/* These make the 9/7 nearly orthonormal, so that one quantiser step suits every subband. */
static const float irreversible_gains[2] = {1.149604398F, 0.869864452F};
/* Sign, weight and bias, as lift_whole() takes them. */
static const float reversible_lifts[2][3] = {{-1, 0.5F, 0}, {1, 0.25F, 2}};

static size_t half_row(uint32_t width)
{
    return ((size_t)width / 2 + LIFTING_HALO + 3 * (size_t)LANES) / LANES * LANES;
}

size_t lifting_space(uint32_t width)
{
    return 2 * half_row(width) * (LIFTING_ROWS + 2 * LIFTING_HALO + 1) + LANES;
}

lifting_strip lifting_strip_in(float *space, const kernel_table *kernels, bool reversible,
                               uint32_t width, uint32_t height)
{
    const size_t half = half_row(width);
    return (lifting_strip){kernels, reversible, width, height, half, space + 2 * half + LANES,
                           space};
}

static float *half_of(const lifting_strip *strip, uint32_t row, uint32_t parity)
{
    return strip->rows + (2 * (size_t)row + parity) * strip->half;
}

float *lifting_columns(const lifting_strip *strip, uint32_t row, uint32_t parity)
{
    return half_of(strip, row, parity) + LIFTING_HALO / 2;
}

static uint32_t lift_count(const lifting_strip *strip)
{
    return strip->reversible ? 2 : 4;
}

static size_t pair_count(const lifting_strip *strip)
{
    return (strip->width + 1) / 2 + LIFTING_HALO;
}

/* `direction` is 1 to do a lift and -1 to undo it. */
static void lift(const lifting_strip *strip, uint32_t which, float direction, float *row,
                 const float *a, const float *b, size_t count)
{
    if (strip->reversible) {
        const float *own = reversible_lifts[which];
        const float terms[3] = {direction * own[0], own[1], own[2]};
        strip->kernels->lift_whole(row, a, b, terms, count);
    } else {
        strip->kernels->lift(row, a, b, direction * irreversible_lifts[which], count);
    }
}

static void lift_across(const lifting_strip *strip, uint32_t row, uint32_t which, float direction)
{
    float *even = half_of(strip, row, 0);
    float *odd = half_of(strip, row, 1);
    if (which % 2 == 0) {
        lift(strip, which, direction, odd, even, even + 1, pair_count(strip));
    } else {
        lift(strip, which, direction, even, odd - 1, odd, pair_count(strip));
    }
}

static void lift_down(const lifting_strip *strip, uint32_t rows, uint32_t which, float direction)
{
    for (uint32_t row = 1 + which % 2; row + 1 < rows; row += 2) {
        lift(strip, which, direction, half_of(strip, row, 0), half_of(strip, row - 1, 0),
             half_of(strip, row + 1, 0), 2 * strip->half);
    }
}

static void apply_gain(const lifting_strip *strip, float *values, uint32_t which, size_t count)
{
    if (!strip->reversible) {
        strip->kernels->scale(values, irreversible_gains[which % 2], count);
    }
}

void lifting_analyse_row(const lifting_strip *strip, uint32_t row)
{
    float *line = strip->line + LIFTING_HALO;
    for (int32_t out = 1; out <= LIFTING_HALO + 1; out++) {
        if (out <= LIFTING_HALO) {
            line[-out] = line[subbands_mirror(-out, strip->width)];
        }
        line[(int32_t)strip->width - 1 + out] =
            line[subbands_mirror((int32_t)strip->width - 1 + out, strip->width)];
    }
    strip->kernels->split(strip->line, half_of(strip, row, 0), half_of(strip, row, 1),
                          pair_count(strip));
    if (strip->width == 1) {
        return;
    }
    for (uint32_t which = 0; which < lift_count(strip); which++) {
        lift_across(strip, row, which, 1);
    }
    for (uint32_t parity = 0; parity < 2; parity++) {
        apply_gain(strip, half_of(strip, row, parity), parity, pair_count(strip));
    }
}

static void mirror_column(const lifting_strip *strip, uint32_t row, int32_t column)
{
    const uint32_t from = subbands_mirror(column, strip->width);
    const size_t to = (uint32_t)(column + LIFTING_HALO);
    half_of(strip, row, to % 2)[to / 2] = lifting_columns(strip, row, from % 2)[from / 2];
}

void lifting_synthesise_row(const lifting_strip *strip, uint32_t row)
{
    if (strip->width > 1) {
        for (int32_t out = 1; out <= LIFTING_HALO; out++) {
            mirror_column(strip, row, -out);
            mirror_column(strip, row, (int32_t)strip->width - 1 + out);
        }
        /* The two gains are each other's inverses. */
        for (uint32_t parity = 0; parity < 2; parity++) {
            apply_gain(strip, half_of(strip, row, parity), parity + 1, pair_count(strip));
        }
        for (uint32_t which = lift_count(strip); which-- > 0;) {
            lift_across(strip, row, which, -1);
        }
    }
    strip->kernels->merge(strip->line, half_of(strip, row, 0), half_of(strip, row, 1),
                          pair_count(strip));
}

void lifting_analyse_columns(const lifting_strip *strip, uint32_t rows)
{
    if (strip->height == 1) {
        return;
    }
    for (uint32_t which = 0; which < lift_count(strip); which++) {
        lift_down(strip, rows, which, 1);
    }
    for (uint32_t row = LIFTING_HALO; row < rows - LIFTING_HALO; row++) {
        apply_gain(strip, half_of(strip, row, 0), row, 2 * strip->half);
    }
}

void lifting_synthesise_columns(const lifting_strip *strip, uint32_t rows)
{
    if (strip->height == 1) {
        return;
    }
    for (uint32_t row = 0; row < rows; row++) {
        apply_gain(strip, half_of(strip, row, 0), row + 1, 2 * strip->half);
    }
    for (uint32_t which = lift_count(strip); which-- > 0;) {
        lift_down(strip, rows, which, -1);
    }
}
