#include "radio/sender/jpeg_scan.h"

#include "radio/sender/pixels.h"

#include <string.h>

enum {
    ZERO_RUN = 0xF0,
    RESTART_MARKERS = 8,
    /* A marker up to this many ahead means that intervals were lost; any other is out of place. */
    MOST_LOST_INTERVALS = 3,
    /* No true coefficient is larger, and with this bound no sum below overflows. */
    COEFFICIENT_LIMIT = 4095,
    /* cos(k pi / 16) / 2, with 12 bits after the point. The first pass keeps 3 of them. */
    COS_1 = 2009,
    COS_2 = 1892,
    COS_3 = 1703,
    COS_4 = 1448,
    COS_5 = 1138,
    COS_6 = 784,
    COS_7 = 400,
    FIRST_SHIFT = 9,
    SECOND_SHIFT = 15
};

static const uint8_t zigzag[JPEG_BLOCK] = {
    0,  1,  8,  16, 9,  2,  3,  10, 17, 24, 32, 25, 18, 11, 4,  5,  12, 19, 26, 33, 40, 48,
    41, 34, 27, 20, 13, 6,  7,  14, 21, 28, 35, 42, 49, 56, 57, 50, 43, 36, 29, 22, 15, 23,
    30, 37, 44, 51, 58, 59, 52, 45, 38, 31, 39, 46, 53, 60, 61, 54, 47, 55, 62, 63};

static void index_codes(uint16_t *quick, const uint8_t *table)
{
    const uint8_t *symbol = table + JPEG_LONGEST_CODE;
    memset(quick, 0, sizeof(jpeg_quick_codes));
    for (uint32_t length = 1; length <= JPEG_QUICK_BITS; length++) {
        for (uint32_t left = table[length - 1]; left > 0; left--, symbol++) {
            for (uint32_t i = 1U << (JPEG_QUICK_BITS - length); i > 0; i--) {
                *quick++ = (uint16_t)(length << 8 | *symbol);
            }
        }
    }
}

void jpeg_scan_start(jpeg_scan *scan, const jpeg_frame *frame, size_t number,
                     jpeg_quick_codes *quick)
{
    const jpeg_scan_header *header = &frame->scan[number];
    *scan = (jpeg_scan){.frame = frame,
                        .header = header,
                        .quick = quick,
                        .next = header->data,
                        .units_left = header->restart_interval};
    for (size_t i = 0; i < header->count; i++) {
        index_codes(quick[header->members[i]], frame->component[header->members[i]].codes[1]);
    }
}

/* Stops at a marker, and at the end. */
static void refill(jpeg_scan *scan)
{
    const uint8_t *end = scan->frame->end;
    while ((uint32_t)scan->count <= 24 && scan->next < end) {
        const uint32_t byte = *scan->next;
        if (byte == JPEG_MARKER) {
            while (end - scan->next > 2 && scan->next[1] == JPEG_MARKER) {
                scan->next++; /* fill */
            }
            if (end - scan->next < 2 || scan->next[1] != 0) {
                return;
            }
            scan->next++;
        }
        scan->next++;
        scan->bits |= byte << (24 - scan->count);
        scan->count += 8;
    }
}

/* 1 to 16 of them. */
static inline uint32_t peek(jpeg_scan *scan, uint32_t count)
{
    if (scan->count < (int32_t)count) {
        refill(scan);
    }
    return scan->bits >> (32 - count);
}

static inline void skip(jpeg_scan *scan, uint32_t count)
{
    scan->bits <<= count;
    scan->count -= (int32_t)count;
}

static uint32_t long_symbol(jpeg_scan *scan, const uint8_t *table)
{
    const uint32_t bits = peek(scan, JPEG_LONGEST_CODE);
    const uint8_t *symbols = table + JPEG_LONGEST_CODE;
    for (uint32_t length = 1, first = 0; length <= JPEG_LONGEST_CODE; length++) {
        const uint32_t rank = (bits >> (JPEG_LONGEST_CODE - length)) - first;
        if (rank < table[length - 1]) {
            skip(scan, length);
            return symbols[rank];
        }
        symbols += table[length - 1];
        first = 2 * (first + table[length - 1]);
    }
    scan->is_lost = true;
    return 0;
}

static inline uint32_t read_ac_symbol(jpeg_scan *scan, uint32_t component)
{
    const uint32_t quick = scan->quick[component][peek(scan, JPEG_QUICK_BITS)];
    skip(scan, quick >> 8);
    return quick != 0 ? quick & 0xFF
                      : long_symbol(scan, scan->frame->component[component].codes[1]);
}

static inline int32_t read_value(jpeg_scan *scan, uint32_t length)
{
    const int32_t value = (int32_t)peek(scan, length);
    skip(scan, length);
    return value >> (length - 1) != 0 ? value : value + 1 - (1 << length);
}

static inline int32_t bounded(int32_t value)
{
    return value < -COEFFICIENT_LIMIT - 1 ? -COEFFICIENT_LIMIT - 1
                                          : (value > COEFFICIENT_LIMIT ? COEFFICIENT_LIMIT : value);
}

static inline int32_t dequantised(const uint8_t *quantiser, size_t index, int32_t value)
{
    const int32_t step = *quantiser >> 4 == 0
                             ? quantiser[1 + index]
                             : quantiser[1 + 2 * index] << 8 | quantiser[2 + 2 * index];
    return bounded(value * step);
}

/* Gives a bit for each column that is not all zero. */
static uint32_t read_block(jpeg_scan *scan, uint32_t component, int32_t *block)
{
    const uint8_t *quantiser = scan->frame->component[component].quantiser;
    const uint32_t length = long_symbol(scan, scan->frame->component[component].codes[0]) % 16;
    scan->levels[component] =
        bounded(scan->levels[component] + (length > 0 ? read_value(scan, length) : 0));
    block[0] = dequantised(quantiser, 0, scan->levels[component]);
    uint32_t columns = 1;
    for (size_t index = 1; index < JPEG_BLOCK; index++) {
        const uint32_t symbol = read_ac_symbol(scan, component);
        if (symbol % 16 == 0 && symbol != ZERO_RUN) {
            break;
        }
        index += symbol / 16;
        if (index >= JPEG_BLOCK) {
            scan->is_lost = true;
        } else if (symbol != ZERO_RUN) {
            block[zigzag[index]] = dequantised(quantiser, index, read_value(scan, symbol % 16));
            columns |= 1U << zigzag[index] % JPEG_SIDE;
        }
    }
    scan->is_lost |= scan->count < 0;
    return columns;
}

/* Of a column, into a row; so twice gives the whole block the right way round. */
static void inverse_dct(const int32_t *in, int32_t *out, uint32_t shift)
{
    const int32_t half = 1 << (shift - 1);
    const int32_t sum = (in[0] + in[32]) * COS_4 + half;
    const int32_t difference = (in[0] - in[32]) * COS_4 + half;
    const int32_t slow = in[16] * COS_2 + in[48] * COS_6;
    const int32_t fast = in[16] * COS_6 - in[48] * COS_2;
    const int32_t even[4] = {sum + slow, difference + fast, difference - fast, sum - slow};
    const int32_t odd[4] = {in[8] * COS_1 + in[24] * COS_3 + in[40] * COS_5 + in[56] * COS_7,
                            in[8] * COS_3 - in[24] * COS_7 - in[40] * COS_1 - in[56] * COS_5,
                            in[8] * COS_5 - in[24] * COS_1 + in[40] * COS_7 + in[56] * COS_3,
                            in[8] * COS_7 - in[24] * COS_5 + in[40] * COS_3 - in[56] * COS_1};
#pragma GCC unroll 4
    for (size_t i = 0; i < 4; i++) {
        out[i] = (even[i] + odd[i]) >> shift;
        out[JPEG_SIDE - 1 - i] = (even[i] - odd[i]) >> shift;
    }
}

void jpeg_scan_block(jpeg_scan *scan, uint32_t component, uint8_t *samples, size_t stride)
{
    int32_t block[JPEG_BLOCK] = {0};
    const uint32_t columns = scan->is_lost ? 0 : read_block(scan, component, block);
    scan->is_damaged |= scan->is_lost;
    if (samples == NULL) {
        return;
    }
    int32_t turned[JPEG_BLOCK] = {0};
    for (size_t x = 0; !scan->is_lost && x < JPEG_SIDE; x++) {
        if ((columns >> x & 1) != 0) {
            inverse_dct(block + x, turned + x * JPEG_SIDE, FIRST_SHIFT);
        }
    }
    for (size_t y = 0; y < JPEG_SIDE; y++, samples += stride) {
        inverse_dct(turned + y, block, SECOND_SHIFT);
#pragma GCC unroll 8
        for (size_t x = 0; x < JPEG_SIDE; x++) {
            samples[x] = pixels_clip(block[x] + JPEG_MID_LEVEL);
        }
    }
}

/* The code of the next marker, which `next` is left in front of; 0 at the end. */
static uint32_t find_marker(const uint8_t **next, const uint8_t *end)
{
    for (; end - *next >= 2; ++*next) {
        if ((*next)[0] == JPEG_MARKER && (*next)[1] != 0 && (*next)[1] != JPEG_MARKER) {
            return (*next)[1];
        }
    }
    return 0;
}

void jpeg_scan_unit(jpeg_scan *scan)
{
    if (scan->header->restart_interval == 0 || scan->units_left-- > 0) {
        return;
    }
    scan->units_left = scan->header->restart_interval - 1U;
    const uint32_t number = find_marker(&scan->next, scan->frame->end) - JPEG_RESTART;
    const uint32_t ahead = (number - scan->restarts++) % RESTART_MARKERS;
    scan->is_lost = number >= RESTART_MARKERS || (ahead > 0 && ahead <= MOST_LOST_INTERVALS);
    if (!scan->is_lost) {
        scan->is_damaged |= ahead > 0;
        scan->next += 2;
        scan->bits = 0;
        scan->count = 0;
        memset(scan->levels, 0, sizeof scan->levels);
    }
}

bool jpeg_scan_is_whole(const jpeg_scan *scan)
{
    const uint8_t *next = scan->next;
    return !scan->is_damaged &&
           (next == scan->frame->end || find_marker(&next, scan->frame->end) != 0);
}
