/* The largest wavelet coefficients of a picture, gathered while its rows go by. The budget says how
 * many can be sent at most, so memory follows the budget and not the picture: a threshold rises
 * whenever more than that have been seen.
 *
 * Coefficients stay where lifting leaves them: a level's column and row have its orientation in
 * their lowest bits. */
#ifndef CODEC_LIGHT_STORE_H
#define CODEC_LIGHT_STORE_H

#include "codec/base/carve.h"
#include "codec/transform/subbands.h"

enum {
    LIGHT_MAX_COMPONENTS = 3,
    /* Gains and magnitudes, in sample values of an orthonormal transform, have these fractions. */
    GAIN_BITS = 16,
    MAGNITUDE_BITS = 10,
    STORE_BINS_PER_OCTAVE = 16,
    STORE_BINS = 23 * STORE_BINS_PER_OCTAVE
};

/* A row is one of these with its count and its place, and then its coefficients: those of the
 * even columns from the left, and then the others. */
typedef struct kept_coefficient {
    _Alignas(uint32_t) uint16_t column;
    int16_t value;
} kept_coefficient;

typedef struct coefficient_store {
    kept_coefficient *items;
    uint32_t count, capacity;
    uint32_t levels;
    /* Colours lose their finest level, as in most cameras, for a third less work. It needs two
     * levels, and two pixels each way. The store then has no such rows. */
    bool halves_colour;
    uint32_t gains[CODEC_MAX_LEVELS][4];   /* of a value, by level less 1 and orientation */
    uint64_t dropped[CODEC_MAX_LEVELS][4]; /* the sum of the squares of values that are not kept */
    uint32_t least_squares[CODEC_MAX_LEVELS][4]; /* of a value that is wanted */
    /* A histogram of magnitudes. Those from `least_bin` on are wanted, and `wanted` counts them. */
    uint32_t bins[STORE_BINS + 1];
    uint32_t least_bin, wanted, most_wanted;
} coefficient_store;

typedef struct stored_row {
    uint32_t level, component, y, count; /* level 0 is the finest */
    kept_coefficient *items;
} stored_row;

/* Goes through all rows, in the order in which they came. It starts zeroed. */
typedef struct store_cursor {
    uint32_t next;
    uint16_t rows_seen[CODEC_MAX_LEVELS][LIGHT_MAX_COMPONENTS];
} store_cursor;

uint32_t store_row_count(const coefficient_store *store, const codec_header *header);
/* With room for more coefficients than are wanted, up to `affordable`, it saves time. */
void store_carve(coefficient_store *store, const codec_header *header, uint32_t most_wanted,
                 uint32_t affordable, memory_carver *memory);
/* Rows of one level and component come from the top. Their low band is kept only at the top level,
 * and there whole. */
void store_add_row(coefficient_store *store, uint32_t level, uint32_t component, uint32_t y,
                   const int16_t *row, uint32_t width);
/* Ends the adding. Takes each component's mean out of its low band, as nearly as `centre` can
 * express it: that gets the means, and gives back what to subtract. */
void store_close(coefficient_store *store, void (*centre)(void *context, int32_t *means),
                 void *context);

/* These three need a closed store. */
uint32_t store_threshold(const coefficient_store *store);
uint32_t store_peak(const coefficient_store *store);
/* About how many magnitudes reach this one. */
uint32_t store_count_from(const coefficient_store *store, uint32_t magnitude);

static inline uint32_t store_components(const coefficient_store *store, const codec_header *header,
                                        uint32_t level)
{
    return level == 0 && store->halves_colour ? 1 : header->format.components;
}

static inline uint32_t store_orientation(uint32_t column, uint32_t y)
{
    return column % 2 + y % 2 * 2;
}

static inline int16_t store_place(uint32_t level, uint32_t component)
{
    return (int16_t)(level * 4 + component);
}

/* The next row that has this place, without its coefficients. */
static inline stored_row store_row_at(store_cursor *cursor, uint32_t place)
{
    return (stored_row){place / 4, place % 4, cursor->rows_seen[place / 4][place % 4]++, 0, NULL};
}

static inline bool store_next_row(const coefficient_store *store, store_cursor *cursor,
                                  stored_row *row)
{
    if (cursor->next == store->count) {
        return false;
    }
    kept_coefficient *head = &store->items[cursor->next];
    *row = store_row_at(cursor, (uint32_t)head->value);
    row->count = head->column;
    row->items = head + 1;
    cursor->next += 1 + row->count;
    return true;
}

#endif
