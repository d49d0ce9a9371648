/* A hidden Markov model, solved forwards and backwards over a few hundred cells at a time. Its
 * state is the stream's offset from where it is expected and its polarity, or that it is lost. In
 * two more sets of states the marks fit and the signal does not: they are another stream's. */
#include "format/air/receive/tracker.h"

#include "codec/base/maths.h"
#include "codec/base/memory.h"

#include <string.h>

enum {
    OFFSETS = 32,
    CENTRE = OFFSETS / 2,
    INVERTED = OFFSETS,
    FOREIGN = 2 * OFFSETS,
    LOCKED_STATES = 4 * OFFSETS,
    DECIDED_CELLS = 384, /* at a time */
    LOOKAHEAD_CELLS = 128,
    CHUNK_CELLS = DECIDED_CELLS + LOOKAHEAD_CELLS,
    PATIENCE_CELLS = 192
};

/* Chances for each cell: of a slip by one or a flip, of going to any one state, of losing the
 * stream, and of finding it again in any one state. */
#define CHANCE_OF_STEP 2e-4F
#define CHANCE_OF_JUMP 2e-6F
#define CHANCE_OF_LOSS 2e-4F
#define CHANCE_OF_RETURN 4e-5F
/* Silence says nothing of the offset, but it is not a stream either. */
#define LIKELIHOOD_OF_SILENCE 0.8F

typedef struct beliefs {
    float locked[LOCKED_STATES];
    float lost;
} beliefs;

struct stream_tracker {
    beliefs forward[CHUNK_CELLS];
    float likelihood[CHUNK_CELLS][LOCKED_STATES]; /* against that of noise */
    cell_fix fixes[2 * TRACKER_MAX_REACH];
};

stream_tracker *tracker_new(void)
{
    return codec_alloc_aligned(1, sizeof(stream_tracker));
}

cell_pilots lock_pilots(const stream_lock *lock, int64_t cell)
{
    cell_pilots pilots = {(float)(2 * lock->marks[cell % STREAM_FRAME_CELLS] - 1), 0};
    const int index = stream_lead_index((uint64_t)cell);
    if (index < 0 ? lock->knows_clock : lock->knows_lead) {
        const uint32_t bit =
            stream_signal_whitening((uint64_t)cell) ^ (index < 0 ? 0 : lock->lead[index]);
        pilots.signal = (float)(2 * (int)bit - 1);
    }
    return pilots;
}

static void observe(const stream_lock *lock, int64_t cell, int64_t symbol,
                    float *restrict likelihood)
{
    const cell_pilots pilots = lock_pilots(lock, cell);
    const float foreign = lock->knows_clock ? 1 : 0;
    const float for_mark = lock->trust * pilots.mark;
    const float for_signal = lock->trust * pilots.signal;
    float marks[OFFSETS];
    float signals[OFFSETS] = {0};
    symbols_read(&lock->view, symbol - CENTRE, OFFSETS, marks);
    if (pilots.signal != 0) {
        symbols_read(&lock->view, symbol - CENTRE + stream_signal_place(lock->cell_bits), OFFSETS,
                     signals);
    }
    for (int i = 0; i < OFFSETS; i++) {
        const float mark = for_mark * (float)((marks[i] > 0) - (marks[i] < 0));
        const float signal = for_signal * (float)((signals[i] > 0) - (signals[i] < 0));
        const float neutral = 1 - (1 - LIKELIHOOD_OF_SILENCE) * (float)(marks[i] == 0);
        likelihood[i] = (neutral + mark) * (1 + signal);
        likelihood[INVERTED + i] = (neutral - mark) * (1 - signal);
        likelihood[FOREIGN + i] = (neutral + mark) * foreign;
        likelihood[FOREIGN + INVERTED + i] = (neutral - mark) * foreign;
    }
}

static float sum_locked(const float *values)
{
    float lanes[8] = {0};
    for (int i = 0; i < LOCKED_STATES; i += 8) {
        for (int lane = 0; lane < 8; lane++) {
            lanes[lane] += values[i + lane];
        }
    }
    return lanes[0] + lanes[1] + lanes[2] + lanes[3] + lanes[4] + lanes[5] + lanes[6] + lanes[7];
}

/* One step of the chain, or of its transpose, scaled so that nothing overflows. */
static void step(const beliefs *restrict from, float to_lost, float from_lost, beliefs *restrict to)
{
    const float total = sum_locked(from->locked);
    const float scale = 1 / (total + from->lost);
    const float anywhere = CHANCE_OF_JUMP * total + from_lost * from->lost;
    for (int set = 0; set < LOCKED_STATES; set += OFFSETS) {
        float padded[OFFSETS + 2] = {0};
        const float *flipped = from->locked + (set ^ INVERTED);
        const float *other = from->locked + (set ^ FOREIGN);
        float *out = to->locked + set;
        memcpy(padded + 1, from->locked + set, OFFSETS * sizeof *padded);
        for (int i = 0; i < OFFSETS; i++) {
            const float near = padded[i] + padded[i + 2] + flipped[i] + other[i];
            out[i] = (padded[i + 1] + CHANCE_OF_STEP * near + anywhere) * scale;
        }
    }
    to->lost = (to_lost * total + (1 - LOCKED_STATES * CHANCE_OF_RETURN) * from->lost) * scale;
}

static void weigh(float *restrict values, const float *restrict factors)
{
    for (int i = 0; i < LOCKED_STATES; i++) {
        values[i] *= factors[i];
    }
}

/* `guess` is the state that won at the cell before. */
static cell_fix decide(beliefs *forward, const beliefs *backward, int64_t symbol, int *guess)
{
    weigh(forward->locked, backward->locked);
    const float total = sum_locked(forward->locked) + forward->lost * backward->lost;
    if (forward->locked[*guess] < total / 2) {
        for (int i = 0; i < FOREIGN; i++) {
            *guess = forward->locked[i] > forward->locked[*guess] ? i : *guess;
        }
    }
    return (cell_fix){symbol + *guess % OFFSETS - CENTRE, *guess < INVERTED ? 1 : -1,
                      forward->locked[*guess] / total};
}

/* Where a walk stands: `last` is the latest cell that was decided. */
typedef struct walk {
    const stream_lock *lock;
    int64_t direction;
    int64_t cell;
    cell_fix last;
    cell_fix *fixes; /* of the next cell */
} walk;

static beliefs beliefs_at(cell_fix fix)
{
    beliefs start = {.lost = 1.001F - fix.certainty};
    start.locked[CENTRE] = fix.polarity >= 0 ? fix.certainty : 0;
    start.locked[INVERTED + CENTRE] = fix.polarity <= 0 ? fix.certainty : 0;
    return start;
}

static void decide_chunk(stream_tracker *tracker, const walk *at, int64_t count, int64_t decided)
{
    const int64_t stride = at->direction * at->lock->cell_bits;
    const beliefs start = beliefs_at(at->last);
    for (int64_t i = 0; i < count; i++) {
        observe(at->lock, at->cell + i * at->direction, at->last.symbol + (i + 1) * stride,
                tracker->likelihood[i]);
        step(i == 0 ? &start : &tracker->forward[i - 1], CHANCE_OF_LOSS, CHANCE_OF_RETURN,
             &tracker->forward[i]);
        weigh(tracker->forward[i].locked, tracker->likelihood[i]);
    }
    beliefs backward[2] = {{.lost = 1}, {.lost = 1}};
    for (int i = 0; i < LOCKED_STATES; i++) {
        backward[0].locked[i] = backward[1].locked[i] = 1;
    }
    int guess = CENTRE;
    for (int64_t i = count; i-- > 0;) {
        beliefs *here = &backward[i & 1];
        if (i < decided) {
            at->fixes[i * at->direction] =
                decide(&tracker->forward[i], here, at->last.symbol + (i + 1) * stride, &guess);
        }
        weigh(here->locked, tracker->likelihood[i]);
        step(here, CHANCE_OF_RETURN, CHANCE_OF_LOSS, &backward[~i & 1]);
    }
}

/* How many more cells the symbols and the numbering have room for. */
static int64_t cells_left(const walk *at)
{
    const stream_lock *lock = at->lock;
    const int64_t bits = lock->cell_bits;
    if (at->direction < 0) {
        return maths_clamp((at->last.symbol - lock->first_symbol + bits / 2) / bits, 0,
                           at->cell + 1);
    }
    return maths_clamp((lock->end_symbol - 1 - at->last.symbol) / bits, 0,
                       (int64_t)STREAM_MAX_FRAMES * STREAM_FRAME_CELLS - at->cell);
}

/* The number of cells up to the last that is more likely right than wrong. */
static int64_t walk_on(stream_tracker *tracker, walk at, int64_t reach)
{
    int64_t done = 0;
    int64_t good = 0;
    for (;;) {
        const int64_t count = maths_clamp(cells_left(&at), 0, CHUNK_CELLS);
        const int64_t decided = maths_clamp(reach - done, 0, maths_clamp(count, 0, DECIDED_CELLS));
        if (decided == 0) {
            return good;
        }
        decide_chunk(tracker, &at, count, decided);
        for (int64_t i = 0; i < decided; i++, at.cell += at.direction, at.fixes += at.direction) {
            done++;
            if (at.fixes->certainty > 0.5F) {
                good = done;
                at.last = *at.fixes;
            } else if (done - good < PATIENCE_CELLS) {
                at.last.symbol += at.direction * at.lock->cell_bits;
                at.last.certainty = at.fixes->certainty;
            } else {
                return good;
            }
        }
    }
}

cell_run tracker_follow(stream_tracker *tracker, const stream_lock *lock, size_t reach)
{
    cell_fix *middle = tracker->fixes + TRACKER_MAX_REACH;
    const walk back = {lock, -1, lock->cell - 1, {lock->symbol, 0, 1}, middle - 1};
    const walk on = {lock, 1, lock->cell, {lock->symbol - lock->cell_bits, 0, 1}, middle};
    const int64_t before = walk_on(tracker, back, (int64_t)reach - 1);
    const int64_t after = walk_on(tracker, on, (int64_t)reach);
    return (cell_run){lock->cell - before, middle - before, (size_t)(before + after)};
}
