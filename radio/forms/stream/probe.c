/* Finds a known stream again where there is too little of it for the search: beside a cut. */
#include "radio/forms/stream/lock.h"

#include <assert.h>

/* By chance, one trial in 5,000 has so few wrong marks, and one in 3,000,000 so few wrong signals.
 */
enum { MAX_MARK_ERRORS = 11, MAX_SIGNAL_ERRORS = 7, NEAR_FRAMES = 16 };

#define ALL_CELLS ((UINT64_C(1) << PROBE_CELLS) - 1)

/* Bit i of word p is the sign of symbol p of the probe's cell i. */
static void read_signs(const stream_lock *lock, int64_t first, uint64_t *signs)
{
    const uint32_t places = lock->cell_bits + stream_signal_place(lock->cell_bits);
    for (int64_t cell = 0; cell < PROBE_CELLS; cell++) {
        int16_t values[2 * AIR_MAX_CELL];
        view_read_signs(&lock->view, first + cell * lock->cell_bits, places, values);
        for (uint32_t place = 0; place < places; place++) {
            signs[place] |= (uint64_t)(values[place] > 0) << cell;
        }
    }
}

static uint64_t expected_signals(const stream_lock *lock, int64_t first_cell)
{
    uint64_t signs = 0;
    for (int64_t i = 0; i < PROBE_CELLS; i++) {
        signs |= (uint64_t)(lock_pilots(lock, first_cell + i).signal > 0) << i;
    }
    return signs;
}

/* The cell that has these signals and this place in its frame, or -1. */
static int64_t find_cell(const stream_lock *lock, int64_t place, uint64_t signals)
{
    const int64_t near = lock->cell / STREAM_FRAME_CELLS;
    for (int64_t frame = near > NEAR_FRAMES ? near - NEAR_FRAMES : 0;
         frame <= near + NEAR_FRAMES && frame + 1 < STREAM_MAX_FRAMES; frame++) {
        const int64_t cell = frame * STREAM_FRAME_CELLS + place;
        if (__builtin_popcountll(signals ^ expected_signals(lock, cell)) <= MAX_SIGNAL_ERRORS) {
            return cell;
        }
    }
    return -1;
}

bool probe_lock(stream_lock *lock, int64_t first)
{
    assert(lock->knows_lead);
    uint64_t signs[2 * AIR_MAX_CELL] = {0};
    read_signs(lock, first, signs);
    const uint64_t *signals = signs + stream_signal_place(lock->cell_bits);
    uint64_t marks = 0;
    for (int64_t place = 1 - PROBE_CELLS; place < STREAM_FRAME_CELLS; place++) {
        const uint64_t newest = lock->marks[(place + PROBE_CELLS - 1) % STREAM_FRAME_CELLS];
        marks = marks >> 1 | newest << (PROBE_CELLS - 1);
        for (uint32_t phase = 0; place >= 0 && phase < lock->cell_bits; phase++) {
            const int errors = __builtin_popcountll(marks ^ signs[phase]);
            const bool is_inverted = errors >= PROBE_CELLS - MAX_MARK_ERRORS;
            const int64_t cell =
                is_inverted || errors <= MAX_MARK_ERRORS
                    ? find_cell(lock, place, signals[phase] ^ (is_inverted ? ALL_CELLS : 0))
                    : -1;
            if (cell >= 0) {
                lock->polarity = is_inverted ? -1 : 1;
                lock->cell = cell + PROBE_CELLS / 2;
                lock->symbol = first + phase + (int64_t)PROBE_CELLS / 2 * lock->cell_bits;
                return true;
            }
        }
    }
    return false;
}
