#include "format/air/receive/clock.h"

#include <math.h>

enum {
    OVERLAP_CELLS = 24,
    REACH_FRAMES = 6,
    /* The frames that a run of that reach can touch, and the lock's among them. */
    FRAMES = 2 * REACH_FRAMES + 1,
    LOCKED_FRAME = REACH_FRAMES
};

/* Nats by which the best frame number has to beat the chance that one of those tried fits noise. */
#define MARGIN 8.0F
/* A number that fits the lock's own frame worse than this is not tried on the others. */
#define HOPELESS (-2.0F)
/* The tracker is told to expect a little less than was seen, and never a perfect channel. */
#define LEAST_TRUST 0.25F
#define MOST_TRUST 0.8F

typedef struct clock_reading {
    uint32_t ones[FRAMES], heard[FRAMES];
    float correlation;
} clock_reading;

static float sign_at(const symbol_view *view, int64_t symbol)
{
    float value;
    symbols_read(view, symbol, 1, &value);
    return (float)((value > 0) - (value < 0));
}

static float trust_for(float correlation)
{
    return fminf(fmaxf(0.9F * correlation, LEAST_TRUST), MOST_TRUST);
}

/* The signal may fill only a part of the frame that was hit: this moves the lock from the frame's
 * start to the middle of the stretch in which the marks fit best. */
static void centre_lock(stream_lock *lock)
{
    const float cost_of_a_cell = 0.15F;
    float agreement[STREAM_FRAME_CELLS];
    float total = 0;
    for (int64_t i = 0; i < STREAM_FRAME_CELLS; i++) {
        agreement[i] =
            lock_pilots(lock, i).mark * sign_at(&lock->view, lock->symbol + i * lock->cell_bits);
        total += agreement[i];
    }
    float best = 0;
    float sum = 0;
    int64_t middle = 0;
    for (int64_t i = 0, start = 0; i < STREAM_FRAME_CELLS; i++) {
        sum += (total < 0 ? -agreement[i] : agreement[i]) - cost_of_a_cell;
        if (sum <= 0) {
            sum = 0;
            start = i + 1;
        } else if (sum > best) {
            best = sum;
            middle = (start + i) / 2;
            lock->trust = trust_for(sum / (float)(i + 1 - start) + cost_of_a_cell);
        }
    }
    lock->cell = LOCKED_FRAME * STREAM_FRAME_CELLS + middle;
    lock->symbol += middle * lock->cell_bits;
}

static clock_reading read_clock(const stream_lock *lock, cell_run run)
{
    clock_reading reading = {0};
    float cells = 1;
    for (size_t i = 0; i < run.count; i++) {
        const cell_fix fix = run.fixes[i];
        const int64_t cell = run.first_cell + (int64_t)i;
        if (fix.certainty <= 0.5F) {
            continue;
        }
        reading.correlation +=
            lock_pilots(lock, cell).mark * fix.polarity * sign_at(&lock->view, fix.symbol);
        cells++;
        if (stream_lead_index((uint64_t)cell) < 0) {
            const float sign =
                fix.polarity *
                sign_at(&lock->view, fix.symbol + stream_signal_place(lock->cell_bits));
            const int64_t bit = cell % STREAM_FRAME_CELLS / STREAM_CLOCK_SPACING;
            reading.ones[cell / STREAM_FRAME_CELLS] |= (uint32_t)(sign > 0) << bit;
            reading.heard[cell / STREAM_FRAME_CELLS] |= (uint32_t)(sign != 0) << bit;
        }
    }
    reading.correlation /= cells;
    return reading;
}

/* In nats: what a frame's clock bits say for a frame number that they all fit, and each that
 * does not. */
typedef struct clock_odds {
    float if_faultless[FRAMES], for_error;
} clock_odds;

static float frame_fit(const clock_reading *reading, const clock_odds *odds, int64_t frame,
                       int64_t index)
{
    const uint32_t clock = stream_clock((uint64_t)(frame + index - LOCKED_FRAME));
    const uint32_t errors = (clock ^ reading->ones[index]) & reading->heard[index];
    return odds->if_faultless[index] + odds->for_error * (float)__builtin_popcount(errors);
}

/* The frames to one side count only as far as they help: marks can run on into another stream. */
static float side_fit(const clock_reading *reading, const clock_odds *odds, int64_t frame,
                      int64_t direction)
{
    float best = 0;
    float sum = 0;
    for (int64_t step = 1; step <= REACH_FRAMES && frame + step * direction >= 0; step++) {
        sum += frame_fit(reading, odds, frame, LOCKED_FRAME + step * direction);
        best = sum > best ? sum : best;
    }
    return best;
}

/* The number of the lock's frame among the first `range`, or -1. */
static int64_t best_frame(const clock_reading *reading, int64_t range)
{
    const float trust = trust_for(reading->correlation);
    clock_odds odds = {.for_error = log1pf(-trust) - log1pf(trust)};
    float at_most = 0;
    for (int i = 0; i < FRAMES; i++) {
        odds.if_faultless[i] = log1pf(trust) * (float)__builtin_popcount(reading->heard[i]);
        at_most += odds.if_faultless[i];
    }
    float best = logf((float)range) + MARGIN;
    int64_t found = -1;
    for (int64_t frame = 0; frame < range && best < at_most; frame++) {
        float fit = frame_fit(reading, &odds, frame, LOCKED_FRAME);
        if (fit > HOPELESS) {
            fit += side_fit(reading, &odds, frame, -1) + side_fit(reading, &odds, frame, 1);
        }
        if (fit > best) {
            best = fit;
            found = frame;
        }
    }
    return found;
}

static clock_result try_lock(stream_tracker *tracker, int64_t range, stream_lock *lock)
{
    centre_lock(lock);
    if (lock->symbol < lock->first_symbol) {
        return CLOCK_TAKEN;
    }
    /* The run before may have gone a little too far. */
    const int64_t overlap = (int64_t)OVERLAP_CELLS * lock->cell_bits;
    lock->first_symbol = lock->first_symbol > overlap ? lock->first_symbol - overlap : 0;
    const clock_reading reading =
        read_clock(lock, tracker_follow(tracker, lock, REACH_FRAMES * STREAM_FRAME_CELLS));
    const int64_t frame = best_frame(&reading, range);
    if (frame < 0) {
        return CLOCK_FAILED;
    }
    lock->cell += (frame - LOCKED_FRAME) * STREAM_FRAME_CELLS;
    lock->trust = trust_for(reading.correlation);
    lock->knows_clock = true;
    return CLOCK_LOCKED;
}

clock_result clock_lock(stream_tracker *tracker, const air_window *window, const mark_hit *hit,
                        int64_t first_address, bool is_thorough, stream_lock *lock)
{
    /* Most streams are short, and a short one has too few clock bits to tell among many frames. */
    static const int64_t ranges[] = {1 << 7, 1 << 12, STREAM_MAX_FRAMES};
    clock_result result = CLOCK_FAILED;
    const uint32_t arrangements = symbols_arrangements(hit->format);
    const size_t attempts = arrangements * (sizeof ranges / sizeof *ranges - !is_thorough);
    for (uint32_t i = 0; i < attempts && result == CLOCK_FAILED; i++) {
        *lock = (stream_lock){.cell_bits = air_cell_bits(hit->cell_kind)};
        lock->view = symbols_view(window, hit, i % arrangements, &lock->symbol);
        lock->first_symbol = symbols_at_address(&lock->view, first_address);
        lock->end_symbol = lock->view.count;
        stream_marks(hit->cell_kind, lock->marks);
        result = try_lock(tracker, ranges[i / arrangements], lock);
    }
    return result;
}
