/* The likeliest places of a stream's cells, to each side of a lock.
 *
 * The Viterbi algorithm. A state is the stream's offset from where it is expected and its polarity,
 * or that it is lost. The band of offsets moves with the best state, so slips may add up to any
 * amount. Once the stream is lost, a far wider band is searched for where it goes on. */
#include "radio/forms/stream/lock.h"

#include "codec/base/maths.h"
#include "codec/base/memory.h"

#include <math.h>
#include <string.h>

enum {
    NAT = 256, /* the unit of scores */
    CENTRE = LOCK_OFFSETS / 2,
    /* An erased framing bit says nothing, but a long silence has to end a path. */
    COST_OF_SILENCE = NAT / 10,
    IMPOSSIBLE = -60 * NAT,
    /* In lengths of a cell: the wide band, and what it has in addition for inserted symbols. */
    WIDE_CELLS = 64,
    INSERTED_CELLS = 128,
    MAX_WIDE = (WIDE_CELLS + INSERTED_CELLS) * AIR_MAX_CELL,
    PATIENCE_CELLS = 192,
    HELD_SIGNS = 4 * MAX_WIDE,
    MAX_PASSES = 3
};

/* In nats: losing the stream, finding it again in any one state, and the margin of a wide search.
 */
#define COST_OF_LOSS 7.0F
#define COST_OF_RETURN 10.5F
#define WIDE_MARGIN 5.5F
/* Marks can run on into another stream. Its signal then counts against the path, at this trust, and
 * ends it at so many nats. */
#define SIGNAL_TRUST 0.6F
#define FOREIGN_SIGNAL 10.0F
#define TRIMMING_TRUST 0.85F

/* What a step leaves for tracing back: its best state, and the state of being lost. */
typedef struct survivor {
    int64_t symbol;
    int polarity;
    int32_t entry;     /* the step at which the path came to the best state */
    int32_t last_held; /* the last step before the stream was lost */
    bool is_lost;
} survivor;

typedef int16_t band[2][LOCK_OFFSETS]; /* with the best state's polarity, and with the other */

struct path_finder {
    const stream_lock *lock;
    int64_t direction, steps;
    /* A framing bit that is heard scores `bias`, plus or minus `weight`. */
    int16_t bias, weight;
    float signal_evidence[3]; /* for an agreement of -1, 0 and 1 */
    band costs;
    int16_t return_costs[LOCK_OFFSETS];
    int64_t held_first, held_end;
    int16_t held[HELD_SIGNS];
    int16_t wide[2][MAX_WIDE], wide_entries[2][MAX_WIDE];
    survivor survivors[PATH_MAX_CELLS];
    cell_fix fixes[2 * PATH_MAX_CELLS]; /* with the lock's in the middle */
};

path_finder *path_new(void)
{
    return codec_resize(NULL, 1, sizeof(path_finder));
}

float path_information(const stream_lock *lock)
{
    const float trust = lock->trust;
    const float pilots = lock->knows_lead ? 2 : (lock->knows_clock ? 1.25F : 1);
    return pilots * ((1 + trust) * log1pf(trust) + (1 - trust) * log1pf(-trust)) / 2;
}

/* The cells for which a lost stream is looked for: several times those that would show it. */
static int64_t patience_of(const stream_lock *lock, int64_t times)
{
    return maths_clamp(times * (int64_t)(24 / path_information(lock)), 24, PATIENCE_CELLS);
}

/* The signs of these symbols; 0 for those that are not the stream's to take. */
static const int16_t *signs_at(path_finder *finder, int64_t first, int64_t count)
{
    const stream_lock *lock = finder->lock;
    if (first < finder->held_first || first + count > finder->held_end) {
        const int64_t size = 2 * count + 64 * (int64_t)lock->cell_bits;
        finder->held_first = finder->direction > 0 ? first - CENTRE : first + count + CENTRE - size;
        finder->held_end = finder->held_first + size;
        const int64_t from = maths_clamp(lock->first_symbol - finder->held_first, 0, size);
        const int64_t to = maths_clamp(lock->end_symbol - finder->held_first, from, size);
        memset(finder->held, 0, (size_t)size * sizeof *finder->held);
        view_read_signs(&lock->view, finder->held_first + from, to - from, finder->held + from);
    }
    return finder->held + (first - finder->held_first);
}

/* What a cell's framing bits add to the scores of one polarity. */
typedef struct cell_score {
    int16_t if_silent, for_heard_mark, for_heard_signal, for_mark, for_signal;
    uint32_t signal_place;
} cell_score;

static cell_pilots pilots_at(const path_finder *finder, int64_t step)
{
    return lock_pilots(finder->lock, finder->lock->cell + finder->direction * step);
}

static cell_score score_of(const path_finder *finder, cell_pilots pilots, int polarity, int loss)
{
    const stream_lock *lock = finder->lock;
    const int silent = finder->bias > -COST_OF_SILENCE ? finder->bias : -COST_OF_SILENCE;
    const int has_signal = pilots.signal != 0;
    return (cell_score){(int16_t)(silent * (1 + has_signal) - loss),
                        (int16_t)(finder->bias - silent),
                        (int16_t)((finder->bias - silent) * has_signal),
                        (int16_t)(finder->weight * polarity * pilots.mark),
                        (int16_t)(finder->weight * polarity * pilots.signal),
                        stream_signal_place(lock->cell_bits)};
}

/* One step for LOCK_OFFSETS states: each stays, or is entered at its score in `fresh`. Returns the
 * best score. */
static inline int16_t advance(int16_t *restrict scores, int16_t *restrict entries,
                              const int16_t *restrict fresh, const int16_t *restrict signs,
                              cell_score cell, int16_t step)
{
    const int16_t *signals = signs + cell.signal_place;
    int16_t best = IMPOSSIBLE;
    for (int i = 0; i < LOCK_OFFSETS; i++) {
        const int16_t before = scores[i];
        const int16_t entry = entries[i];
        entries[i] = (int16_t)(fresh[i] > before ? step : entry);
        scores[i] = (int16_t)((fresh[i] > before ? fresh[i] : before) + cell.if_silent +
                              cell.for_heard_mark * (signs[i] & 1) +
                              cell.for_heard_signal * (signals[i] & 1) + cell.for_mark * signs[i] +
                              cell.for_signal * signals[i]);
        best = (int16_t)(scores[i] > best ? scores[i] : best);
    }
    return best;
}

static bool has_room(const path_finder *finder, int64_t step, int64_t symbol, int64_t slack)
{
    const stream_lock *lock = finder->lock;
    return step < finder->steps &&
           (finder->direction > 0 ? symbol - slack < lock->end_symbol
                                  : symbol + slack + lock->cell_bits / 2 >= lock->first_symbol);
}

/* A place at which the path is taken up. */
typedef struct anchor {
    int64_t step, symbol;
    int polarity;
} anchor;

typedef struct narrow_walk {
    band scores, entries;
    survivor best;
    int best_score, lost_score;
    float signal, signal_peak;
} narrow_walk;

/* Puts the state with this score at the band's centre. */
static void recentre(narrow_walk *walk, int16_t score)
{
    int side = 0;
    int index = CENTRE;
    for (int i = 0; walk->scores[side][index] != score; i++) {
        side = i / LOCK_OFFSETS;
        index = i % LOCK_OFFSETS;
    }
    walk->best.entry = walk->entries[side][index];
    if (side == 0 && index == CENTRE) {
        return;
    }
    const narrow_walk before = *walk;
    const size_t from = (size_t)(index > CENTRE ? index - CENTRE : 0);
    const size_t to = (size_t)(index < CENTRE ? CENTRE - index : 0);
    for (int own = 0; own < 2; own++) {
        for (int i = 0; i < LOCK_OFFSETS; i++) {
            walk->scores[own][i] = IMPOSSIBLE;
        }
        memcpy(walk->scores[own] + to, before.scores[own ^ side] + from,
               (LOCK_OFFSETS - from - to) * sizeof(int16_t));
        memcpy(walk->entries[own] + to, before.entries[own ^ side] + from,
               (LOCK_OFFSETS - from - to) * sizeof(int16_t));
    }
    walk->best.symbol += index - CENTRE;
    walk->best.polarity *= 1 - 2 * side;
}

/* Scores are kept relative to the best of the step before. */
static void take_step(path_finder *finder, narrow_walk *walk, int64_t step)
{
    const int top = walk->best.is_lost ? walk->lost_score : walk->best_score;
    const int16_t *signs =
        signs_at(finder, walk->best.symbol - CENTRE, LOCK_OFFSETS + finder->lock->cell_bits);
    const cell_pilots pilots = pilots_at(finder, step);
    const int64_t expected = walk->best.symbol;
    int16_t best = IMPOSSIBLE;
    for (int side = 0; side < 2; side++) {
        const int16_t *costs = walk->best.is_lost ? finder->return_costs : finder->costs[side];
        int16_t fresh[LOCK_OFFSETS];
        for (int i = 0; i < LOCK_OFFSETS; i++) {
            fresh[i] = (int16_t)((int16_t)top - costs[i]);
        }
        const cell_score cell = score_of(finder, pilots, walk->best.polarity * (1 - 2 * side), top);
        const int16_t own =
            advance(walk->scores[side], walk->entries[side], fresh, signs, cell, (int16_t)step);
        best = (int16_t)(own > best ? own : best);
    }
    if (walk->best_score - (int)(COST_OF_LOSS * NAT) > walk->lost_score) {
        walk->lost_score = walk->best_score - (int)(COST_OF_LOSS * NAT);
        walk->best.last_held = (int32_t)step - 1;
    }
    walk->lost_score -= top;
    walk->best_score = best;
    walk->best.is_lost = walk->lost_score > best;
    if (!walk->best.is_lost) {
        recentre(walk, best);
        const int sign = signs[CENTRE + walk->best.symbol - expected +
                               stream_signal_place(finder->lock->cell_bits)];
        walk->signal += finder->signal_evidence[1 + sign * pilots.signal * walk->best.polarity];
        walk->signal_peak = walk->signal > walk->signal_peak ? walk->signal : walk->signal_peak;
    }
}

static void set_signal_trust(path_finder *finder, float most)
{
    for (int agreement = -1; agreement <= 1; agreement++) {
        finder->signal_evidence[1 + agreement] =
            log1pf(fminf(finder->lock->trust, most) * (float)agreement);
    }
}

/* Sets the fixes from the anchor to this step. */
static void trace_back(const path_finder *finder, anchor start, int64_t step, cell_fix *fixes)
{
    const int64_t stride = finder->direction * finder->lock->cell_bits;
    while (step >= start.step) {
        const survivor state = finder->survivors[step];
        const int64_t first = state.is_lost ? state.last_held + 1 : state.entry;
        for (int64_t i = first; i <= step; i++) {
            fixes[finder->direction * i] =
                (cell_fix){state.symbol - (step - i) * stride, state.polarity, !state.is_lost};
        }
        step = first - 1;
    }
}

/* Returns the step after the last that is not lost. */
static int64_t walk_narrow(path_finder *finder, anchor start, cell_fix *fixes, bool *is_foreign)
{
    const stream_lock *lock = finder->lock;
    const int64_t stride = finder->direction * lock->cell_bits;
    const int64_t patience = patience_of(lock, 1);
    narrow_walk walk = {.best = {start.symbol, start.polarity, (int32_t)start.step, 0, false},
                        .lost_score = IMPOSSIBLE};
    for (int i = 0; i < 2 * LOCK_OFFSETS; i++) {
        walk.scores[i / LOCK_OFFSETS][i % LOCK_OFFSETS] = i == CENTRE ? 0 : IMPOSSIBLE;
    }
    walk.entries[0][CENTRE] = (int16_t)start.step;
    int64_t step = start.step;
    for (; has_room(finder, step, walk.best.symbol, 0) && !*is_foreign &&
           (!walk.best.is_lost || step - walk.best.last_held < patience);
         step++, walk.best.symbol += stride) {
        take_step(finder, &walk, step);
        finder->survivors[step] = walk.best;
        *is_foreign = walk.signal < walk.signal_peak - FOREIGN_SIGNAL;
    }
    const int64_t end = walk.best.is_lost ? walk.best.last_held + 1 : step;
    trace_back(finder, start, end - 1, fixes);
    return end;
}

/* The states of the wide band that are in use. Number 0 lies `offset` symbols from the anchor. */
typedef struct wide_band {
    int64_t offset, first, end;
} wide_band;

static anchor best_in_wide(const path_finder *finder, wide_band used, int16_t score, anchor at)
{
    int64_t index = used.first;
    while (finder->wide[0][index] != score && finder->wide[1][index] != score) {
        index++;
    }
    const int side = finder->wide[0][index] != score;
    const int64_t entry = finder->wide_entries[side][index];
    return (anchor){entry,
                    at.symbol + used.offset + index -
                        (at.step - entry) * finder->direction * finder->lock->cell_bits,
                    1 - 2 * side};
}

/* The marks repeat in every frame, so by them alone a cut looks like an insertion of the rest of a
 * frame. After a cut, though, they also fit what would have been inserted. */
static bool marks_lead_up_to(const path_finder *finder, anchor at)
{
    enum { CELLS = 28 };
    const stream_lock *lock = finder->lock;
    const int64_t cell = lock->cell + finder->direction * at.step + STREAM_FRAME_CELLS;
    int agreement = 0;
    for (int64_t i = 1; i <= CELLS; i++) {
        const int64_t back = finder->direction * i;
        agreement +=
            lock_agreement(lock, cell - back, at.symbol - back * lock->cell_bits, at.polarity).mark;
    }
    return (float)agreement > 0.6F * CELLS * lock->trust;
}

/* Returns the best score. */
static int16_t advance_wide(path_finder *finder, wide_band used, anchor at)
{
    static const int16_t fresh[LOCK_OFFSETS];
    const int16_t *signs = signs_at(finder, at.symbol + used.offset + used.first,
                                    used.end - used.first + finder->lock->cell_bits);
    int16_t best = IMPOSSIBLE;
    for (int side = 0; side < 2; side++) {
        const cell_score cell = score_of(finder, pilots_at(finder, at.step), 1 - 2 * side, 0);
        for (int64_t i = used.first; i < used.end; i += LOCK_OFFSETS) {
            const int16_t own = advance(finder->wide[side] + i, finder->wide_entries[side] + i,
                                        fresh, signs + i - used.first, cell, (int16_t)at.step);
            best = (int16_t)(own > best ? own : best);
        }
    }
    return best;
}

/* Every offset counts the cells that fit, until one stands out. `at` comes where the stream was
 * expected. After an insertion it goes on with the very next cell, so those offsets are soon given
 * up. */
static bool rejoin(path_finder *finder, anchor *at)
{
    const stream_lock *lock = finder->lock;
    const int64_t patience = patience_of(lock, lock->cell_bits > 16 ? 8 : 2);
    const int64_t short_patience = patience_of(lock, 1);
    /* Until the lead is known, a wrong turn costs less than a missed one. */
    const float margin = lock->knows_lead ? WIDE_MARGIN : (lock->knows_clock ? 2 : 0);
    const int64_t near = WIDE_CELLS * (int64_t)lock->cell_bits;
    const int64_t inserted = INSERTED_CELLS * (int64_t)lock->cell_bits;
    const int64_t before_near = finder->direction > 0 ? 0 : inserted;
    wide_band used = {-near / 2 - before_near, 0, near + inserted};
    for (int side = 0; side < 2; side++) {
        memset(finder->wide[side], -1, (size_t)used.end * sizeof(int16_t));
    }
    for (int64_t cells = 0; cells < patience && has_room(finder, at->step, at->symbol, near / 2);
         cells++, at->step++, at->symbol += finder->direction * lock->cell_bits) {
        if (cells == short_patience) {
            used = (wide_band){used.offset, before_near, before_near + near};
        }
        const int64_t width = used.end - used.first;
        const int16_t best = advance_wide(finder, used, *at);
        if (best > NAT * (logf((float)(width * (cells + 8))) + margin)) {
            const anchor found = best_in_wide(finder, used, best, *at);
            const int64_t jump = finder->direction * (found.symbol - at->symbol) +
                                 (at->step - found.step) * lock->cell_bits;
            if (lock->knows_lead || jump <= near / 2 || !marks_lead_up_to(finder, found)) {
                *at = found;
                return true;
            }
            used = (wide_band){used.offset, before_near, before_near + near};
        }
    }
    return false;
}

/* Of the changes that links make. They mostly lose or gain a symbol or a byte, or flip. */
static float usual_share(int slip, bool flips)
{
    if (flips) {
        return slip == 0 ? 0.25F : usual_share(slip, false) / 10;
    }
    if (slip % 8 == 0) {
        return 0.4F / (float)(slip + 1);
    }
    return slip == 1 ? 0.2F : 0.002F;
}

static void set_costs(path_finder *finder)
{
    const slip_counts *slips = &finder->lock->slips;
    for (int side = 0; side < 2; side++) {
        for (int i = 0; i < LOCK_OFFSETS; i++) {
            const int size = i > CENTRE ? i - CENTRE : CENTRE - i;
            const float assumed = usual_share(size, side != 0);
            const int kind = finder->direction > 0 || side != 0 || i == 0 ? i : LOCK_OFFSETS - i;
            const float chance = (slips->by_kind[side][kind] + assumed) /
                                 (slips->cells + finder->lock->usual_stretch);
            finder->return_costs[i] = (int16_t)(COST_OF_RETURN * NAT);
            finder->costs[side][i] = (int16_t)(-NAT * logf(fminf(chance, 0.1F)));
        }
    }
}

/* Cuts the path where its signal was at its best, if it falls off after that. What follows a slip
 * or a gap was chosen for its marks, and has to earn its place by its signal. */
static int64_t trim_foreign(const path_finder *finder, const cell_fix *fixes, int64_t count)
{
    const stream_lock *lock = finder->lock;
    const float cost_of_gap = lock->knows_lead ? 9 : 2;
    float sum = 0;
    float peak = 0;
    int64_t best = 0;
    int64_t last_change = -1;
    for (int64_t step = 0; step < count && lock->knows_clock; step++) {
        const cell_fix *fix = &fixes[finder->direction * step];
        const cell_fix *last = step != 0 ? fix - finder->direction : NULL;
        const int64_t slip = last != NULL ? lock_slip(lock, last, fix) : 0;
        if (!fix->is_held) {
            continue;
        }
        if (last != NULL && (slip != 0 || !last->is_held)) {
            sum -= !last->is_held || slip < -CENTRE || slip > CENTRE ? cost_of_gap : 1;
            last_change = step;
        }
        const int64_t cell = lock->cell + finder->direction * step;
        const cell_pilots agreement = lock_agreement(lock, cell, fix->symbol, fix->polarity);
        sum += finder->signal_evidence[1 + agreement.signal];
        if (sum >= peak) {
            peak = sum;
            best = step + 1;
        }
    }
    return last_change >= best || sum < peak - FOREIGN_SIGNAL / 2 ? best : count;
}

/* For reading the clock a frame is enough, and for the lead two. The shortest cells make frames so
 * short that the search for marks finds a stream again as soon as a wide band would. */
static bool wants_more(const stream_lock *lock, int64_t count)
{
    return lock->cell_bits > air_cell_bits(0) &&
           (lock->knows_lead || count < STREAM_FRAME_CELLS * (lock->knows_clock ? 2 : 1));
}

/* Sets the fixes of at most `reach` cells, at `fixes[0]` for the lock's and from there in this
 * direction, 1 or -1. Returns how many there are, up to the last that is held. */
static int64_t path_find(path_finder *finder, const stream_lock *lock, int direction, int64_t reach,
                         cell_fix *fixes)
{
    const int64_t stride = direction * (int64_t)lock->cell_bits;
    const int64_t cells = (int64_t)STREAM_MAX_FRAMES * STREAM_FRAME_CELLS;
    finder->lock = lock;
    finder->direction = direction;
    finder->steps = maths_clamp(direction > 0 ? cells - lock->cell : lock->cell + 1, 0, reach);
    finder->bias = (int16_t)(NAT * (log1pf(lock->trust) + log1pf(-lock->trust)) / 2);
    finder->weight = (int16_t)(NAT * (log1pf(lock->trust) - log1pf(-lock->trust)) / 2);
    finder->held_first = finder->held_end = 0;
    set_costs(finder);
    set_signal_trust(finder, SIGNAL_TRUST);
    bool is_foreign = false;
    anchor at = {0, lock->symbol, lock->polarity};
    int64_t count = walk_narrow(finder, at, fixes, &is_foreign);
    while (count != 0 && !is_foreign && wants_more(lock, count)) {
        const cell_fix last = fixes[direction * (count - 1)];
        at = (anchor){count, last.symbol + stride, last.polarity};
        const int64_t end = rejoin(finder, &at) ? walk_narrow(finder, at, fixes, &is_foreign) : 0;
        if (end <= at.step) {
            break;
        }
        for (int64_t step = count; step < at.step; step++) {
            fixes[direction * step] =
                (cell_fix){last.symbol + (step - count + 1) * stride, last.polarity, false};
        }
        count = end;
    }
    set_signal_trust(finder, TRIMMING_TRUST);
    return trim_foreign(finder, fixes, count);
}

/* A link that changes more often than was thought is followed again, by what it has shown. */
cell_run path_follow(path_finder *finder, stream_lock *lock, int64_t reach)
{
    cell_fix *middle = finder->fixes + PATH_MAX_CELLS;
    for (int pass = 1;; pass++) {
        const float expected = lock->slips.changes;
        const int64_t back = path_find(finder, lock, -1, reach, middle);
        const int64_t on = path_find(finder, lock, 1, reach, middle);
        /* Both directions count the lock's own cell. */
        const int64_t count = back + on - (back != 0 && on != 0);
        const int64_t before = back != 0 ? back - 1 : 0;
        const cell_run run = {lock->cell - before, middle - before, (size_t)count};
        if (count != 0) {
            lock_count_slips(lock, run);
            lock_learn_trust(lock, run);
        }
        if (pass == MAX_PASSES || lock->slips.changes < 1.5F * expected + 4) {
            return run;
        }
    }
}
