#include "codec/light/store.h"

#include "codec/base/maths.h"

/* The histogram starts at a magnitude of a half, which no step is fine enough to send. */
enum { FIRST_OCTAVE = MAGNITUDE_BITS - 1, BIN_BITS = 4 };

uint32_t store_row_count(const coefficient_store *store, const codec_header *header)
{
    uint32_t rows = 0;
    for (uint32_t level = 0; level < header->levels; level++) {
        rows += subbands_low_side(header->format.height, level) *
                store_components(store, header, level);
    }
    return rows;
}

void store_carve(coefficient_store *store, const codec_header *header, uint32_t most_wanted,
                 uint32_t affordable, memory_carver *memory)
{
    const codec_format *format = &header->format;
    const uint32_t low_band = subbands_low_side(format->width, header->levels) *
                              subbands_low_side(format->height, header->levels) *
                              format->components;
    store->levels = header->levels;
    store->most_wanted = most_wanted;
    /* The spare room fills up with outdated coefficients between two clear-outs. */
    const uint32_t room =
        maths_max(most_wanted + most_wanted / 16, maths_min(2 * most_wanted, affordable));
    store->capacity = room + low_band + store_row_count(store, header) + format->width;
    store->items = carve(memory, store->capacity, sizeof *store->items);
}

static uint32_t bin_of(uint32_t magnitude)
{
    const uint32_t octave = 31 - (uint32_t)__builtin_clz(magnitude);
    return (octave - FIRST_OCTAVE - 1) * STORE_BINS_PER_OCTAVE + (magnitude >> (octave - BIN_BITS));
}

static uint32_t bin_start(uint32_t bin)
{
    return (STORE_BINS_PER_OCTAVE + bin % STORE_BINS_PER_OCTAVE)
           << (bin / STORE_BINS_PER_OCTAVE + FIRST_OCTAVE - BIN_BITS);
}

static uint32_t coarse_gain(const coefficient_store *store, uint32_t level, uint32_t band)
{
    return store->gains[level][band] >> (GAIN_BITS - MAGNITUDE_BITS);
}

static uint32_t size_of(int32_t value)
{
    return (uint32_t)(value < 0 ? -value : value);
}

static void set_thresholds(coefficient_store *store)
{
    for (uint32_t i = 0; i < 4 * store->levels; i++) {
        const uint32_t size = maths_min(
            (bin_start(store->least_bin) - 1) / coarse_gain(store, i / 4, i % 4) + 1, UINT16_MAX);
        store->least_squares[i / 4][i % 4] = i % 4 == BAND_LL ? 0 : size * size;
    }
}

/* Moves the wanted ones of a row down to `to`, and gives their end. */
OWN_REGISTERS static kept_coefficient *sift_row(const stored_row *row, const uint32_t least[2],
                                                uint64_t dropped[2], kept_coefficient *to)
{
    for (const kept_coefficient *item = row->items, *end = item + row->count; item != end; item++) {
        const uint32_t square = (uint32_t)(item->value * item->value);
        if (square >= least[item->column % 2]) {
            *to++ = *item;
        } else {
            dropped[item->column % 2] += square;
        }
    }
    return to;
}

static void clear_out(coefficient_store *store)
{
    kept_coefficient *to = store->items;
    store_cursor cursor = {0};
    for (stored_row row; store_next_row(store, &cursor, &row);) {
        kept_coefficient *head = to;
        const uint32_t band = row.y % 2 * 2;
        to = sift_row(&row, &store->least_squares[row.level][band],
                      &store->dropped[row.level][band], head + 1);
        *head =
            (kept_coefficient){(uint16_t)(to - head - 1), store_place(row.level, row.component)};
    }
    store->count = (uint32_t)(to - store->items);
}

/* Keeps those of every second value whose square is `least` or more, and gives their end. */
OWN_REGISTERS static kept_coefficient *scan_row(const int16_t *row, uint32_t column, uint32_t width,
                                                uint32_t least, uint64_t *dropped,
                                                kept_coefficient *to)
{
    uint64_t sum = *dropped;
    if (column < width) {
        do {
            const uint32_t square = (uint32_t)(row[column] * row[column]);
            if (__builtin_expect(square < least, 1)) {
                sum += square;
            } else {
                *to++ = (kept_coefficient){(uint16_t)column, row[column]};
            }
            column += 2;
        } while (column < width);
    }
    *dropped = sum;
    return to;
}

static void add_band_row(coefficient_store *store, uint32_t level, uint32_t band,
                         const int16_t *row, uint32_t width)
{
    kept_coefficient *const first = store->items + store->count;
    const kept_coefficient *end = scan_row(row, band % 2, width, store->least_squares[level][band],
                                           &store->dropped[level][band], first);
    store->count += (uint32_t)(end - first);
    if (band == BAND_LL) {
        return;
    }
    const uint32_t gain = coarse_gain(store, level, band);
    for (const kept_coefficient *item = first; item < end; item++) {
        store->bins[bin_of(size_of(item->value) * gain)]++;
    }
    store->wanted += (uint32_t)(end - first);
    if (store->wanted > store->most_wanted) {
        while (store->wanted > store->most_wanted) {
            store->wanted -= store->bins[store->least_bin];
            store->bins[store->least_bin++] = 0;
        }
        set_thresholds(store);
    }
}

void store_add_row(coefficient_store *store, uint32_t level, uint32_t component, uint32_t y,
                   const int16_t *row, uint32_t width)
{
    if (store->count == 0) {
        set_thresholds(store);
    } else if (store->count + 1 + width > store->capacity) {
        clear_out(store);
    }
    const uint32_t head = store->count++;
    for (uint32_t band = y % 2 * 2; band < y % 2 * 2 + 2; band++) {
        if (band != BAND_LL || level + 1 == store->levels) {
            add_band_row(store, level, band, row, width);
        }
    }
    store->items[head] =
        (kept_coefficient){(uint16_t)(store->count - head - 1), store_place(level, component)};
}

/* Adds up the low band, after taking `offsets` from it. Gives its size. */
static uint32_t shift_low_band(coefficient_store *store, const int32_t *offsets, uint32_t *sums,
                               bool counts)
{
    uint32_t size = 0;
    store_cursor cursor = {0};
    for (stored_row row; store_next_row(store, &cursor, &row);) {
        for (uint32_t i = 0; row.level + 1 == store->levels && row.y % 2 == 0 && i < row.count;
             i++) {
            kept_coefficient *item = &row.items[i];
            if (item->column % 2 != 0) {
                continue;
            }
            item->value = (int16_t)(item->value - offsets[row.component]);
            sums[row.component] += (uint32_t)(item->value - INT16_MIN);
            size += row.component == 0;
            const uint32_t magnitude =
                size_of(item->value) * coarse_gain(store, row.level, BAND_LL);
            if (counts && magnitude >= bin_start(store->least_bin)) {
                store->bins[bin_of(magnitude)]++;
            }
        }
    }
    return size;
}

void store_close(coefficient_store *store, void (*centre)(void *context, int32_t *means),
                 void *context)
{
    clear_out(store);
    int32_t means[LIGHT_MAX_COMPONENTS] = {0};
    uint32_t sums[LIGHT_MAX_COMPONENTS] = {0};
    const uint32_t size = maths_max(shift_low_band(store, means, sums, false), 1);
    for (size_t component = 0; component < LIGHT_MAX_COMPONENTS; component++) {
        means[component] = (int32_t)(sums[component] / size) + INT16_MIN;
    }
    centre(context, means);
    (void)shift_low_band(store, means, sums, true);
    /* From here on, each bin counts those above it too. */
    for (size_t bin = STORE_BINS; bin-- > 0;) {
        store->bins[bin] += store->bins[bin + 1];
    }
}

uint32_t store_threshold(const coefficient_store *store)
{
    return bin_start(store->least_bin);
}

uint32_t store_peak(const coefficient_store *store)
{
    uint32_t bin = 0;
    while (store->bins[bin] > 0) {
        bin++;
    }
    return bin_start(bin);
}

uint32_t store_count_from(const coefficient_store *store, uint32_t magnitude)
{
    magnitude = maths_max(magnitude, bin_start(0));
    const uint32_t bin = bin_of(magnitude);
    const uint32_t shift = bin / STORE_BINS_PER_OCTAVE + FIRST_OCTAVE - BIN_BITS;
    const uint64_t inside = store->bins[bin] - store->bins[bin + 1];
    return store->bins[bin] - (uint32_t)(inside * (magnitude - bin_start(bin)) >> shift);
}
