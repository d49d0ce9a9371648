/* From a few marks to a lock that knows its place in the stream. */
#include "codec/base/maths.h"
#include "radio/forms/stream/lock.h"

#include <math.h>

enum {
    OVERLAP_CELLS = 24,
    CLOCK_BITS = 32, /* in a frame */
    REACH_FRAMES = 6,
    /* The frames that a run of that reach can touch, and the lock's among them. */
    FRAMES = 2 * REACH_FRAMES + 1,
    LOCKED_FRAME = REACH_FRAMES
};

/* Nats by which the best frame number has to beat the chance that one of those tried fits noise. */
#define MARGIN 8.0F
/* A number that fits the lock's own frame worse than this is not tried on the others. */
#define HOPELESS (-2.0F)
#define MOST_TRUST 0.8F
/* A loud symbol's size over the mean, at least, and its trust over the mean on a poor link. */
#define LOUD 1.1F
#define TRUST_IF_LOUD 1.7F
/* Cells from one slip or flip to the next: where a whole frame was found, and where none was. */
#define LONG_STRETCH 400.0F
#define SHORT_STRETCH 16.0F

typedef struct clock_reading {
    uint32_t ones[FRAMES], heard[FRAMES];
    uint32_t loud[FRAMES]; /* the soft symbols that are well above the mean size */
    float trust;
} clock_reading;

/* The signal may fill only a part of what was hit: this moves the lock from the first mark to the
 * middle of the stretch in which the marks fit best. */
static void centre_lock(const mark_hit *hit, stream_lock *lock)
{
    const float cost_of_a_cell = 0.15F; /* so that noise, which agrees by 0, ends a stretch */
    int agreement[STREAM_FRAME_CELLS];
    int total = 0;
    for (int64_t i = 0; i < hit->cells; i++) {
        agreement[i] =
            lock_agreement(lock, hit->first_cell + i, lock->symbol + i * lock->cell_bits, 1).mark;
        total += agreement[i];
    }
    lock->usual_stretch =
        hit->cells == STREAM_FRAME_CELLS && !hit->flips ? LONG_STRETCH : SHORT_STRETCH;
    lock->polarity = total < 0 ? -1 : 1;
    lock->trust = lock_trust_for(0);
    float best = 0;
    float sum = 0;
    int64_t middle = 0;
    for (int64_t i = 0, start = 0; i < hit->cells; i++) {
        sum += (float)(lock->polarity * agreement[i]) - cost_of_a_cell;
        if (sum <= 0) {
            sum = 0;
            start = i + 1;
        } else if (sum > best) {
            best = sum;
            middle = (start + i) / 2;
            lock->trust = lock_trust_for(sum / (float)(i + 3 - start) + cost_of_a_cell);
        }
    }
    lock->cell =
        LOCKED_FRAME * STREAM_FRAME_CELLS + (hit->first_cell + middle) % STREAM_FRAME_CELLS;
    lock->symbol += middle * lock->cell_bits;
}

static void mark_loud(float sizes[FRAMES][CLOCK_BITS], clock_reading *reading)
{
    float sum = 0;
    int count = 0;
    for (int i = 0; i < FRAMES * CLOCK_BITS; i++) {
        sum += sizes[i / CLOCK_BITS][i % CLOCK_BITS];
        count += sizes[i / CLOCK_BITS][i % CLOCK_BITS] != 0;
    }
    for (int i = 0; i < FRAMES * CLOCK_BITS; i++) {
        const bool is_loud = (float)count * sizes[i / CLOCK_BITS][i % CLOCK_BITS] > LOUD * sum;
        reading->loud[i / CLOCK_BITS] |= (uint32_t)is_loud << i % CLOCK_BITS;
    }
}

static clock_reading read_clock(const stream_lock *lock, cell_run run)
{
    clock_reading reading = {.trust = fminf(lock->trust, MOST_TRUST)};
    float sizes[FRAMES][CLOCK_BITS] = {{0}};
    for (size_t i = 0; i < run.count; i++) {
        const cell_fix fix = run.fixes[i];
        const int64_t cell = run.first_cell + (int64_t)i;
        if (fix.is_held && stream_lead_index((uint32_t)cell) < 0) {
            const int64_t symbol = fix.symbol + stream_signal_place(lock->cell_bits);
            const int sign = fix.polarity * view_sign(&lock->view, symbol);
            const int64_t bit = cell % STREAM_FRAME_CELLS / STREAM_CLOCK_SPACING;
            reading.ones[cell / STREAM_FRAME_CELLS] |= (uint32_t)(sign > 0) << bit;
            reading.heard[cell / STREAM_FRAME_CELLS] |= (uint32_t)(sign != 0) << bit;
            sizes[cell / STREAM_FRAME_CELLS][bit] = fabsf(view_value(&lock->view, symbol));
        }
    }
    mark_loud(sizes, &reading);
    return reading;
}

/* In nats: what a frame's clock bits say for a frame number that they all fit, and each that
 * does not. */
typedef struct clock_odds {
    float if_faultless[FRAMES], for_quiet_error, for_loud_error;
} clock_odds;

static clock_odds odds_of(const clock_reading *reading)
{
    float share = 0;
    float heard = 1;
    for (int i = 0; i < FRAMES; i++) {
        share += (float)__builtin_popcount(reading->loud[i]);
        heard += (float)__builtin_popcount(reading->heard[i]);
    }
    share /= heard;
    const float loud = fminf(TRUST_IF_LOUD * reading->trust, MOST_TRUST);
    const float quiet = fmaxf((reading->trust - share * loud) / (1 - share), 0);
    clock_odds odds = {.for_quiet_error = log1pf(-quiet) - log1pf(quiet),
                       .for_loud_error = log1pf(-loud) - log1pf(loud)};
    for (int i = 0; i < FRAMES; i++) {
        odds.if_faultless[i] =
            log1pf(quiet) * (float)__builtin_popcount(reading->heard[i] & ~reading->loud[i]) +
            log1pf(loud) * (float)__builtin_popcount(reading->loud[i]);
    }
    return odds;
}

static float frame_fit(const clock_reading *reading, const clock_odds *odds, int64_t frame,
                       int64_t index)
{
    const uint32_t clock = stream_clock((uint64_t)(frame + index - LOCKED_FRAME));
    const uint32_t errors = (clock ^ reading->ones[index]) & reading->heard[index];
    return odds->if_faultless[index] +
           odds->for_quiet_error * (float)__builtin_popcount(errors & ~reading->loud[index]) +
           odds->for_loud_error * (float)__builtin_popcount(errors & reading->loud[index]);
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
    const clock_odds odds = odds_of(reading);
    float at_most = 0;
    for (int i = 0; i < FRAMES; i++) {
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

/* A lock on the marks of a hit, in one arrangement of the row, that does not know its frame. */
static stream_lock lock_on(const symbol_row *row, uint32_t arrangement, const mark_hit *hit,
                           int64_t first_symbol)
{
    const uint32_t bits = air_cell_bits(hit->cell_kind);
    /* The run before may have gone a little too far. */
    stream_lock lock = {.view = view_of(row, arrangement),
                        .cell_kind = hit->cell_kind,
                        .cell_bits = bits,
                        .first_symbol =
                            maths_clamp(first_symbol - OVERLAP_CELLS * bits, 0, row->count),
                        .end_symbol = row->count};
    lock.symbol = view_place(&lock.view, hit->place);
    stream_marks(hit->cell_kind, lock.marks);
    centre_lock(hit, &lock);
    return lock;
}

clock_result clock_lock(path_finder *finder, const symbol_row *row, const mark_hit *hit,
                        int64_t first_symbol, bool is_thorough, stream_lock *lock)
{
    /* Most streams are short, and a short one has too few clock bits to tell among many frames. */
    static const int64_t ranges[] = {1 << 7, 1 << 12, STREAM_MAX_FRAMES};
    const size_t rounds = sizeof ranges / sizeof *ranges - !is_thorough;
    const uint32_t arrangements = view_arrangements(row);
    stream_lock locks[VIEW_MAX_ARRANGEMENTS];
    clock_reading readings[VIEW_MAX_ARRANGEMENTS];
    for (size_t round = 0; round < rounds; round++) {
        for (uint32_t i = 0; i < arrangements; i++) {
            if (round == 0) {
                locks[i] = lock_on(row, i, hit, first_symbol);
                if (locks[i].symbol < first_symbol) {
                    return CLOCK_TAKEN;
                }
                const bool is_strong =
                    locks[i].trust > MOST_TRUST && hit->cells == STREAM_FRAME_CELLS;
                const int64_t reach = (is_strong ? 1 : REACH_FRAMES) * STREAM_FRAME_CELLS;
                readings[i] = read_clock(&locks[i], path_follow(finder, &locks[i], reach));
            }
            const int64_t frame = best_frame(&readings[i], ranges[round]);
            if (frame >= 0) {
                *lock = locks[i];
                lock->cell += (frame - LOCKED_FRAME) * STREAM_FRAME_CELLS;
                lock->knows_clock = true;
                return CLOCK_LOCKED;
            }
        }
    }
    return CLOCK_FAILED;
}
