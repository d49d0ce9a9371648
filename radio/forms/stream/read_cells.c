/* A symbol's LLR is a gain times its levelled value. The gain is the state of a
 * Markov chain, judged by how well it predicts the framing bits; that fits hard and soft symbols
 * alike. */
#include "radio/forms/stream/payload.h"

#include "codec/base/maths.h"
#include "codec/base/memory.h"
#include "radio/symbols/level.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    MAX_CELLS = 2 * PATH_MAX_CELLS,
    GAINS = 12, /* half an octave apart */
    /* Values are cut at three and a half times the level, against impulses. */
    BINS_PER_LEVEL = 32,
    MAX_BIN = 112
};

#define LEAST_GAIN 0.28F
#define MOST_SUPPORT 0.9999F /* below 1, so that one wrong bit rules no gain out */

typedef struct cell_quality {
    float gain;
    uint8_t mark, signal; /* rows of `support` */
} cell_quality;

struct payload_reader {
    float *followed; /* the row's values: see level_follow() */
    const stream_lock *lock;
    cell_run run;
    float gains[GAINS];
    float support[2 * MAX_BIN + 1][GAINS]; /* the expected sign of a value, at each gain */
    cell_quality cells[MAX_CELLS];
    float forward[MAX_CELLS][GAINS];
    int8_t llrs[SEGMENT_MAX_COUNT];
};

static bool needs_level(const symbol_row *row)
{
    return row->values != NULL && !row->has_llrs;
}

payload_reader *payload_reader_new(const symbol_row *row)
{
    /* Not zeroed: a short run touches only the start of its arrays. */
    payload_reader *reader = codec_resize(NULL, 1, sizeof *reader);
    if (reader == NULL) {
        return NULL;
    }
    reader->followed = needs_level(row) ? level_follow(row) : NULL;
    if (needs_level(row) && reader->followed == NULL) {
        free(reader);
        return NULL;
    }
    for (int gain = 0; gain < GAINS; gain++) {
        reader->gains[gain] = LEAST_GAIN * exp2f((float)gain / 2);
        for (int bin = -MAX_BIN; bin <= MAX_BIN; bin++) {
            const float llr = reader->gains[gain] * (float)bin / BINS_PER_LEVEL;
            reader->support[MAX_BIN + bin][gain] = MOST_SUPPORT * tanhf(llr / 2);
        }
    }
    return reader;
}

void payload_reader_free(payload_reader *reader)
{
    free(reader != NULL ? reader->followed : NULL);
    free(reader);
}

static float clip(float value, float limit)
{
    return value > limit ? limit : value < -limit ? -limit : value;
}

static uint8_t support_row(const stream_lock *lock, int64_t symbol, int expected)
{
    const float value = view_value(&lock->view, symbol);
    return (uint8_t)(MAX_BIN + lrintf(clip((float)expected * value * BINS_PER_LEVEL, MAX_BIN)));
}

static void read_pilots(payload_reader *reader)
{
    const stream_lock *lock = reader->lock;
    const cell_run run = reader->run;
    for (size_t i = 0; i < run.count; i++) {
        const cell_fix *fix = &run.fixes[i];
        const cell_pilots pilots =
            fix->is_held ? lock_pilots(lock, run.first_cell + (int64_t)i) : (cell_pilots){0, 0};
        cell_quality *cell = &reader->cells[i];
        cell->mark = support_row(lock, fix->symbol, fix->polarity * pilots.mark);
        cell->signal = support_row(lock, fix->symbol + stream_signal_place(lock->cell_bits),
                                   fix->polarity * pilots.signal);
    }
}

/* Weighs the chances of the gains by one cell, then lets them drift. Returns its likelihood. */
static float advance(const payload_reader *reader, const cell_quality *cell, float drift,
                     float chances[GAINS])
{
    const float *mark = reader->support[cell->mark];
    const float *signal = reader->support[cell->signal];
    float weighed[GAINS + 2];
    float total = 0;
    for (int i = 0; i < GAINS; i++) {
        weighed[i + 1] = chances[i] * (1 + mark[i]) * (1 + signal[i]);
        total += weighed[i + 1];
    }
    weighed[0] = weighed[1];
    weighed[GAINS + 1] = weighed[GAINS];
    const float leap = drift / 4;
    const float stay = (1 - 2 * drift - leap) / total;
    for (int i = 0; i < GAINS; i++) {
        chances[i] =
            stay * weighed[i + 1] + drift / total * (weighed[i] + weighed[i + 2]) + leap / GAINS;
    }
    return total;
}

static void spread_evenly(float chances[GAINS])
{
    for (int i = 0; i < GAINS; i++) {
        chances[i] = 1.0F / GAINS;
    }
}

/* Returns the log-likelihood of the run. */
static double go_forward(payload_reader *reader, float drift)
{
    float chances[GAINS];
    double sum = 0;
    spread_evenly(chances);
    for (size_t i = 0; i < reader->run.count; i++) {
        memcpy(reader->forward[i], chances, sizeof chances);
        sum += logf(advance(reader, &reader->cells[i], drift, chances));
    }
    return sum;
}

static void go_backward(payload_reader *reader, float drift)
{
    float backward[GAINS];
    spread_evenly(backward);
    for (size_t i = reader->run.count; i-- > 0;) {
        (void)advance(reader, &reader->cells[i], drift, backward);
        double total = 0;
        double gain = 0;
        for (int j = 0; j < GAINS; j++) {
            const double chance = (double)reader->forward[i][j] * backward[j];
            total += chance;
            gain += chance * reader->gains[j];
        }
        reader->cells[i].gain = (float)(gain / total);
    }
}

/* The channel is steady, changes slowly or fades fast. The first wins unless another is clearly
 * better. */
void payload_measure(payload_reader *reader, stream_lock *lock, cell_run run)
{
    static const float drifts[] = {1e-12F, 1e-3F, 3e-2F};
    const double clearly = 3; /* nats */
    const bool has_levels = needs_level(lock->view.row);
    reader->lock = lock;
    reader->run = run;
    symbol_view best_view = lock->view;
    float best_drift = drifts[0];
    double best = -INFINITY;
    for (level_kind kind = 0; kind < (has_levels ? LEVEL_KINDS : 1); kind++) {
        if (has_levels) {
            level_view(&lock->view, kind, reader->followed, run.fixes[0].symbol,
                       run.fixes[run.count - 1].symbol);
        }
        read_pilots(reader);
        for (size_t i = 0; i < sizeof drifts / sizeof *drifts; i++) {
            const double likelihood = go_forward(reader, drifts[i]) - (i != 0 ? clearly : 0) -
                                      (kind == LEVEL_STEADY ? LEVEL_STEADY_MARGIN : 0);
            if (likelihood > best) {
                best = likelihood;
                best_view = lock->view;
                best_drift = drifts[i];
            }
        }
    }
    lock->view = best_view;
    read_pilots(reader);
    (void)go_forward(reader, best_drift);
    go_backward(reader, best_drift);
}

/* 0 where the stream is lost. */
static float nats_at(const payload_reader *reader, size_t index, uint32_t place)
{
    const cell_fix *fix = &reader->run.fixes[index];
    const symbol_view *view = &reader->lock->view;
    const float value =
        fix->is_held ? (float)fix->polarity * view_value(view, fix->symbol + place) : 0;
    return view->row->has_llrs
               ? value
               : reader->cells[index].gain * clip(value, (float)MAX_BIN / BINS_PER_LEVEL);
}

void payload_add_lead(const payload_reader *reader, float lead[STREAM_LEAD_BITS])
{
    const uint32_t place = stream_signal_place(reader->lock->cell_bits);
    for (size_t i = 0; i < reader->run.count; i++) {
        const uint64_t cell = (uint64_t)reader->run.first_cell + i;
        const int index = stream_lead_index(cell);
        if (index >= 0) {
            const float nats = nats_at(reader, i, place);
            lead[index] += stream_signal_whitening(cell) != 0 ? -nats : nats;
        }
    }
}

/* False where the whole cell is erased. */
static bool read_cell(const payload_reader *reader, size_t index, int8_t *llrs)
{
    const uint32_t cell_bits = reader->lock->cell_bits;
    bool is_heard = false;
    for (uint32_t i = 0; i < cell_bits - AIR_CELL_FRAMING; i++) {
        const float nats = nats_at(reader, index, stream_payload_place(cell_bits, i));
        is_heard |= nats != 0;
        llrs[i] = llr_from_nats(nats);
    }
    return is_heard;
}

static void count_changes(const payload_reader *reader, track *target)
{
    const cell_fix *last = NULL;
    for (const cell_fix *fix = reader->run.fixes; fix < reader->run.fixes + reader->run.count;
         fix++) {
        if (!fix->is_held) {
            continue;
        }
        if (last != NULL && row_owns(reader->lock->view.row, fix->symbol)) {
            target->slips += lock_slip(reader->lock, last, fix) != 0;
            target->flips += fix->polarity != last->polarity;
        }
        last = fix;
    }
}

bool payload_keep(payload_reader *reader, track *target)
{
    const cell_run run = reader->run;
    const uint32_t each = reader->lock->cell_bits - AIR_CELL_FRAMING;
    segment open = {.kind = SEGMENT_STREAM, .llrs = reader->llrs};
    count_changes(reader, target);
    for (size_t i = 0; i < run.count; i++) {
        const bool is_heard = row_owns(reader->lock->view.row, run.fixes[i].symbol) &&
                              read_cell(reader, i, open.llrs + open.count);
        if (open.count == 0) {
            open.first = ((uint32_t)run.first_cell + (uint32_t)i) * each;
        }
        open.count += is_heard ? each : 0;
        const bool ends = !is_heard || i + 1 == run.count || open.count + each > SEGMENT_MAX_COUNT;
        if (ends && open.count != 0) {
            if (!track_append_whitened(target, open)) {
                return false;
            }
            open.count = 0;
        }
    }
    return true;
}
