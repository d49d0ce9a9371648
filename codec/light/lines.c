#include "codec/light/lines.h"

#include "codec/base/maths.h"

#include <string.h>

/* With three bits after the point, no picture takes a lift past 16 bits. */
enum { SAMPLE_BITS = 3, MID_GREY = 128, HALO = 4, ROW_LEAD = HALO + 2, RING_ROWS = 6, LIFTS = 4 };

/* Between two rows lie a lead and one value more. */
enum { RUN = ROW_LEAD + 2 };

/* All factors are in FACTOR_ONE. */
enum {
    FACTOR_BITS = 14,
    FACTOR_ONE = 1 << FACTOR_BITS,
    FIRST_PREDICT = -25987,
    FIRST_UPDATE = -868,
    SECOND_PREDICT = 14466,
    SECOND_UPDATE = 7266,
    LOW_GAIN = 18835,
    HIGH_GAIN = 14252,
    ROOT_TWO = 23170,
    /* Lifting multiplies a flat row by 1.23, and this undoes it. */
    FLAT_INVERSE = 13318,
    /* The colour axes are (1, 1, 1), (1, 0, -1) and (-1, 2, -1), each over its length. The first
     * holds all fine detail of a camera that subsamples its colours. */
    OVER_ROOT_THREE = 9459,
    OVER_ROOT_TWO = 11585,
    OVER_ROOT_SIX = 6689
};

/* A judged row shows every second column, and one of the two directions. */
enum { JUDGED_EVERY = 8, LOST_PER_JUDGED = 8 };

/* In line_wavelet.factors. */
enum { HALF = 2, PAIR = 3 };

/* The quaternion nearest to those axes. */
static const int32_t colour_rotation[4] = {63, 82, 53, 7};

static inline int32_t times(int32_t value, int32_t factor)
{
    return (value * factor + FACTOR_ONE / 2) >> FACTOR_BITS;
}

static inline __attribute__((always_inline)) int32_t lifted(int32_t sum, int32_t factor,
                                                            int32_t half)
{
    return (sum * factor + half) >> FACTOR_BITS;
}

/* Both directions of one level; a side of one sample is left as it is. */
static uint32_t scaled_both_ways(uint32_t value, const line_level *level, uint32_t across,
                                 uint32_t down)
{
    const uint32_t factor =
        (level->width > 1 ? across : FACTOR_ONE) * (level->height > 1 ? down : FACTOR_ONE);
    return (uint32_t)(((uint64_t)value * factor + FACTOR_ONE * FACTOR_ONE / 2) >> 2 * FACTOR_BITS);
}

static size_t line_length(uint32_t width)
{
    return (size_t)width + 2 * HALO + 2;
}

void lines_carve(line_wavelet *wavelet, codec_header *header, coefficient_store *store,
                 component_range taken, memory_carver *memory)
{
    const codec_format *format = &header->format;
    *wavelet = (line_wavelet){.store = store,
                              .components = format->components,
                              .taken = taken,
                              .factors = {FIRST_PREDICT, FIRST_UPDATE, FACTOR_ONE / 2,
                                          SECOND_PREDICT, SECOND_UPDATE, FACTOR_ONE / 2}};
    if (format->components > 1) {
        memcpy(header->rotation, colour_rotation, sizeof colour_rotation);
    }
    uint32_t gain = 1U << (GAIN_BITS - SAMPLE_BITS);
    for (uint32_t index = 0; index < header->levels; index++) {
        line_level *level = &wavelet->levels[index];
        level->width = subbands_low_side(format->width, index);
        level->height = subbands_low_side(format->height, index);
        level->low_factor = scaled_both_ways(FACTOR_ONE, level, FLAT_INVERSE, FLAT_INVERSE);
        const bool is_all_halved = index == 0 && taken.first > 0 && store->halves_colour;
        level->first_component = taken.first;
        level->stride = ROW_LEAD + subbands_low_side(level->width, is_all_halved) + 1;
        const size_t rows = (size_t)RING_ROWS * (taken.end - taken.first);
        level->rows = carve(memory, rows * level->stride + ROW_LEAD, sizeof(int16_t));
        for (uint32_t band = BAND_LL; band <= BAND_HH; band++) {
            store->gains[index][band] =
                scaled_both_ways(gain, level, band & BAND_HL ? HIGH_GAIN : LOW_GAIN,
                                 band & BAND_LH ? HIGH_GAIN : LOW_GAIN);
        }
        gain = scaled_both_ways(gain, level, ROOT_TWO, ROOT_TWO);
    }
    wavelet->lines =
        carve(memory, line_length(format->width) * format->components, sizeof(int16_t));
}

static int16_t *ring_row(const line_level *level, uint32_t component, uint32_t y)
{
    const size_t ring = component - level->first_component;
    return level->rows + ROW_LEAD + (ring * RING_ROWS + y % RING_ROWS) * level->stride;
}

static void mirror_ends(int16_t *line, uint32_t width)
{
    for (int32_t out = 1; out <= HALO + 1; out++) {
        line[(int32_t)width - 1 + out] = line[subbands_mirror((int32_t)width - 1 + out, width)];
        line[-out] = line[subbands_mirror(-out, width)];
    }
}

/* All four lifts in one sweep. `row` has room for an even number of values. */
OWN_REGISTERS static void lift_across(const int32_t *factors, int16_t *line, uint32_t width,
                                      int16_t *row)
{
    if (width == 1) {
        row[0] = line[0];
        return;
    }
    mirror_ends(line, width);
    const int32_t predict = factors[0];
    const int32_t update = factors[1];
    const int32_t half = factors[HALF];
    const int32_t predict_again = factors[PAIR];
    const int32_t update_again = factors[PAIR + 1];
    int32_t sample = line[-HALO];
    int32_t odd = 0;
    int32_t even = 0;
    int32_t high = 0;
    /* The first rounds only start the lifts, and write in front of the row. */
    line -= HALO;
    for (int16_t *to = row - ROW_LEAD, *end = row + width; to < end; to += 2) {
        const int32_t next_odd = line[1] + lifted(sample + line[2], predict, half);
        const int32_t next_even = sample + lifted(odd + next_odd, update, half);
        const int32_t next_high = odd + lifted(even + next_even, predict_again, half);
        line += 2;
        sample = line[0];
        to[0] = (int16_t)(even + lifted(high + next_high, update_again, half));
        to[1] = (int16_t)next_high;
        odd = next_odd;
        even = next_even;
        high = next_high;
    }
}

/* One lift on one row, near an edge. */
static void lift_row(const line_level *level, uint32_t component, uint32_t y, int32_t factor)
{
    int16_t *row = ring_row(level, component, y);
    const int16_t *above =
        ring_row(level, component, subbands_mirror((int32_t)y - 1, level->height));
    const int16_t *below =
        ring_row(level, component, subbands_mirror((int32_t)y + 1, level->height));
    for (size_t x = 0; x < level->width; x++) {
        row[x] = (int16_t)(row[x] + times(above[x] + below[x], factor));
    }
}

/* Two lifts at once: on the second row between its neighbours, and then on the third. Compilers
 * vectorise only whole runs, so the last one goes on into the lead of the next row. */
OWN_REGISTERS static void lift_pair(const int16_t *restrict newest, int16_t *restrict second,
                                    int16_t *restrict third, const int16_t *restrict oldest,
                                    size_t width, const int32_t *factors)
{
    const int32_t predict = factors[0];
    const int32_t update = factors[1];
    const int32_t half = factors[HALF];
    const size_t count = (width + RUN - 1) / RUN * RUN;
    size_t x = 0;
    do {
        const int32_t even = third[x];
        const int32_t odd = second[x] + lifted(newest[x] + even, predict, half);
        second[x] = (int16_t)odd;
        third[x] = (int16_t)(even + lifted(odd + oldest[x], update, half));
    } while (++x != count);
}

/* Each lift goes one row further up from the even row `newest`, which may lie past the end. */
static void lift_down(const int32_t *factors, const line_level *level, uint32_t component,
                      uint32_t newest)
{
    if (newest >= RING_ROWS && newest < level->height) {
        int16_t *rows[RING_ROWS];
        for (uint32_t back = 0; back < RING_ROWS; back++) {
            rows[back] = ring_row(level, component, newest - back);
        }
        lift_pair(rows[0], rows[1], rows[2], rows[3], level->width, factors);
        lift_pair(rows[2], rows[3], rows[4], rows[5], level->width, factors + PAIR);
        return;
    }
    for (uint32_t lift = 0; lift < LIFTS && level->height > 1; lift++) {
        if (newest - 1 - lift < level->height) {
            lift_row(level, component, newest - 1 - lift, factors[lift / 2 * PAIR + lift % 2]);
        }
    }
}

/* `line` is row `y` of a level, and is used again for the levels above. */
static void take_line(const line_wavelet *wavelet, uint32_t index, uint32_t component, uint32_t y,
                      int16_t *line)
{
    const line_level *level = &wavelet->levels[index];
    lift_across(wavelet->factors, line, level->width, ring_row(level, component, y));
    const uint32_t last = y + 1 < level->height ? y : y + LIFTS;
    for (uint32_t newest = y + y % 2; newest <= last; newest += 2) {
        lift_down(wavelet->factors, level, component, newest);
        if (newest < LIFTS) {
            continue;
        }
        const uint32_t done = newest - LIFTS;
        const int16_t *row = ring_row(level, component, done);
        store_add_row(wavelet->store, index, component, done, row, level->width);
        if (done + 1 < level->height) {
            store_add_row(wavelet->store, index, component, done + 1,
                          ring_row(level, component, done + 1), level->width);
        }
        if (index + 1 < wavelet->store->levels) {
            const int32_t factor = (int32_t)level->low_factor;
            for (size_t x = 0, count = level[1].width; x < count; x++) {
                line[x] = (int16_t)times(row[2 * x], factor);
            }
            take_line(wavelet, index + 1, component, done / 2, line);
        }
    }
}

/* A short stand-in for the wavelet's low pass. */
static inline int16_t smoothed(int32_t middle, int32_t near, int32_t far)
{
    return (int16_t)((10 * middle + 4 * near - far + 8) >> 4);
}

OWN_REGISTERS static void halve_across(const int16_t *line, int16_t *row, const int16_t *end)
{
    for (; row != end; row++, line += 2) {
        *row = smoothed(line[0], line[-1] + line[1], line[-2] + line[2]);
    }
}

/* Takes a colour's row straight to the second level. */
static void halve_line(const line_wavelet *wavelet, uint32_t component, uint32_t y, int16_t *line)
{
    const line_level *level = wavelet->levels;
    const size_t width = level[1].width;
    mirror_ends(line, level->width);
    int16_t *row = ring_row(level, component, y);
    halve_across(line, row, row + width);
    /* What is lost still counts against the quality, as judged from a few rows. */
    for (size_t x = 0; y % JUDGED_EVERY == 0 && x < width; x++) {
        const int32_t lost = line[2 * x] - row[x];
        wavelet->store->dropped[0][BAND_HL] +=
            (uint64_t)(uint32_t)(lost * lost) * JUDGED_EVERY * LOST_PER_JUDGED;
    }
    const uint32_t last = y + 1 < level->height ? y : y + 2;
    for (uint32_t newest = maths_max(y + y % 2, 2); newest <= last; newest += 2) {
        const int16_t *rows[5];
        for (uint32_t i = 0; i < 5; i++) {
            rows[i] =
                ring_row(level, component, subbands_mirror((int32_t)(newest - i), level->height));
        }
        for (size_t x = 0; x < width; x++) {
            line[x] = smoothed(rows[2][x], rows[1][x] + rows[3][x], rows[0][x] + rows[4][x]);
        }
        take_line(wavelet, 1, component, newest / 2 - 1, line);
    }
}

OWN_REGISTERS static void rotate(const uint8_t *samples, size_t width, int16_t *grey, size_t apart)
{
    int16_t *reds = grey + apart;
    int16_t *greens = reds + apart;
    const int16_t *end = grey + width;
    do {
        const int32_t red = *samples++;
        const int32_t green = *samples++;
        const int32_t blue = *samples++;
        *grey++ = (int16_t)((red + blue + green - 3 * MID_GREY) * OVER_ROOT_THREE >>
                            (FACTOR_BITS - SAMPLE_BITS));
        *reds++ = (int16_t)((red - blue) * OVER_ROOT_TWO >> (FACTOR_BITS - SAMPLE_BITS));
        *greens++ =
            (int16_t)((2 * green - (red + blue)) * OVER_ROOT_SIX >> (FACTOR_BITS - SAMPLE_BITS));
    } while (grey != end);
}

void lines_take(line_wavelet *wavelet, const uint8_t *samples)
{
    const size_t width = wavelet->levels[0].width;
    const size_t apart = line_length(wavelet->levels[0].width);
    int16_t *line = wavelet->lines + HALO + 1;
    if (wavelet->components == 1) {
        for (size_t x = 0; x < width; x++) {
            line[x] = (int16_t)((samples[x] - MID_GREY) * (1 << SAMPLE_BITS));
        }
    } else {
        rotate(samples, width, line, apart);
    }
    for (uint32_t component = wavelet->taken.first; component < wavelet->taken.end; component++) {
        if (component > 0 && wavelet->store->halves_colour) {
            halve_line(wavelet, component, wavelet->rows_taken, line + component * apart);
        } else {
            take_line(wavelet, 0, component, wavelet->rows_taken, line + component * apart);
        }
    }
    wavelet->rows_taken++;
}

static uint32_t nearest_sample(int32_t value)
{
    const int32_t sample = MID_GREY + ((value + (1 << (SAMPLE_BITS - 1))) >> SAMPLE_BITS);
    return (uint32_t)(sample < 0 ? 0 : (sample > UINT8_MAX ? UINT8_MAX : sample));
}

void lines_centre(void *header, int32_t *means)
{
    codec_header *own = header;
    uint32_t *offsets = own->offsets;
    /* The top level's low band keeps the gain that lifting gave it. */
    const line_level top = {.width = subbands_low_side(own->format.width, own->levels - 1),
                            .height = subbands_low_side(own->format.height, own->levels - 1)};
    const int32_t factor = (int32_t)scaled_both_ways(FACTOR_ONE, &top, FLAT_INVERSE, FLAT_INVERSE);
    int16_t centred[LIGHT_MAX_COMPONENTS] = {0};
    if (own->format.components == 1) {
        offsets[0] = nearest_sample(times(means[0], factor));
        centred[0] = (int16_t)(((int32_t)offsets[0] - MID_GREY) * (1 << SAMPLE_BITS));
    } else {
        const int32_t grey = times(times(means[0], factor), OVER_ROOT_THREE);
        const int32_t red = times(times(means[1], factor), OVER_ROOT_TWO);
        const int32_t green = times(times(means[2], factor), OVER_ROOT_SIX);
        offsets[0] = nearest_sample(grey + red - green);
        offsets[1] = nearest_sample(grey + 2 * green);
        offsets[2] = nearest_sample(grey - red - green);
        rotate((uint8_t[]){(uint8_t)offsets[0], (uint8_t)offsets[1], (uint8_t)offsets[2]}, 1,
               centred, 1);
    }
    for (size_t component = 0; component < LIGHT_MAX_COMPONENTS; component++) {
        means[component] =
            times(centred[component], (int32_t)(FACTOR_ONE * FACTOR_ONE / (uint32_t)factor));
    }
}
