#include "format/air/receive/streams/streams.h"

#include "codec/base/maths.h"
#include "format/air/lead.h"
#include "format/air/receive/streams/clock.h"
#include "format/air/receive/streams/gain.h"
#include "format/air/receive/streams/probe.h"
#include "format/air/receive/symbols/level.h"

#include <math.h>
#include <stdlib.h>

enum {
    MAX_HITS_SKIPPED = 255,
    MAX_THOROUGH_FAILURES = 4,
    LONG_ROW = 1 << 20,
    PROBE_SPACING = 16,
    MAX_PROBES = 32
};

/* After this many failures in a row, hits are skipped, more with the square of the count. */
enum {
    FREE_FAILURES = 4,
    MAX_PASSES = 3,
    CELL_WORK = 300,
    LEAD_WORK = 1500000,
    REFUND_PER_SYMBOL = 600,
    PROBE_WORK = 100000
};

/* Slips and flips are counted between cells that are this certain. */
#define CERTAIN_ENOUGH_TO_COUNT 0.9F

typedef struct stream_reader {
    symbol_row *row;
    track_store *store;
    stream_tracker tracker;
    gain_meter *meter;
    stream_lock lock;
    cell_run run;
    buffer taken; /* of gap */
} stream_reader;

static bool owns_cell(const stream_reader *reader, size_t index)
{
    return window_owns(reader->row->window,
                       row_address(reader->row, reader->run.fixes[index].symbol));
}

static bool owns_any_cell(const stream_reader *reader)
{
    for (size_t i = 0; i < reader->run.count; i++) {
        if (owns_cell(reader, i)) {
            return true;
        }
    }
    return false;
}

/* A link that slips more often than was thought is followed again, by what it has shown. */
static void follow(stream_reader *reader)
{
    stream_lock *lock = &reader->lock;
    for (int pass = 0; pass < MAX_PASSES; pass++) {
        const float expected = lock->habits.changes;
        reader->run = tracker_follow(&reader->tracker, lock, PATH_MAX_CELLS - 1);
        if (lock->habits.changes < 1.5F * expected + 8) {
            break;
        }
    }
    (void)window_spend(reader->row->window, CELL_WORK * (int64_t)reader->run.count);
    gain_measure(reader->meter, lock, reader->run);
}

static void gather_lead(const stream_reader *reader, float lead[STREAM_LEAD_BITS])
{
    for (size_t i = 0; i < reader->run.count; i++) {
        const uint64_t cell = (uint64_t)reader->run.first_cell + i;
        const int index = stream_lead_index(cell);
        float ratios[AIR_MAX_CELL];
        if (index >= 0 && gain_read(reader->meter, &reader->lock, reader->run, i, ratios)) {
            const float ratio = ratios[stream_signal_place(reader->lock.cell_bits)];
            lead[index] += stream_signal_whitening(cell) != 0 ? -ratio : ratio;
        }
    }
}

/* Once the lead is read all framing bits are known, and the stream is followed again by them. */
static track *choose_track(stream_reader *reader, uint32_t cell_kind)
{
    float soft[STREAM_LEAD_BITS] = {0};
    stream_lead lead;
    gather_lead(reader, soft);
    const size_t capture = reader->row->window->capture;
    const frame_origin origin = row_origin(reader->row, reader->lock.symbol);
    const codec_status status = stream_lead_decode(soft, &lead);
    if (status != CODEC_OK) {
        (void)window_spend(reader->row->window, LEAD_WORK);
        reader->store->failed |= status == CODEC_NO_MEMORY;
        return store_orphan(reader->store, capture, &origin, cell_kind, soft);
    }
    stream_lead_encode(lead, reader->lock.lead);
    reader->lock.knows_lead = true;
    follow(reader);
    const air_framing framing = {.cell_kind = cell_kind, .grade = lead.grade};
    return store_track(reader->store, capture, &origin, framing, lead.label);
}

static void keep_payload(const stream_reader *reader, track *target)
{
    const uint32_t cell_bits = reader->lock.cell_bits;
    const uint32_t each = cell_bits - AIR_CELL_FRAMING;
    for (size_t i = 0; i < reader->run.count; i++) {
        float ratios[AIR_MAX_CELL];
        int8_t soft[AIR_MAX_CELL];
        if (!owns_cell(reader, i) ||
            !gain_read(reader->meter, &reader->lock, reader->run, i, ratios)) {
            continue;
        }
        for (uint32_t j = 0; j < each; j++) {
            const float steps = ratios[stream_payload_place(cell_bits, j)] * STEPS_PER_NAT;
            soft[j] =
                (int8_t)maths_clamp((int64_t)(steps + copysignf(0.5F, steps)), -INT8_MAX, INT8_MAX);
        }
        const uint32_t cell = (uint32_t)reader->run.first_cell + (uint32_t)i;
        store_append(reader->store, target, (piece){.first = cell * each, .count = each}, soft);
    }
}

static void count_changes(const stream_reader *reader, track *target)
{
    const cell_fix *last = NULL;
    for (size_t i = 0; i < reader->run.count; i++) {
        const cell_fix *fix = &reader->run.fixes[i];
        if (fix->certainty < CERTAIN_ENOUGH_TO_COUNT) {
            continue;
        }
        if (last != NULL && owns_cell(reader, i)) {
            target->slips +=
                fix->symbol - last->symbol != (int64_t)(fix - last) * reader->lock.cell_bits;
            target->flips += fix->polarity != last->polarity;
        }
        last = fix;
    }
}

/* The symbol that the run starts at, or ends before. */
static int64_t run_edge(const stream_reader *reader, int direction)
{
    const cell_run run = reader->run;
    return direction < 0 ? run.fixes[0].symbol
                         : run.fixes[run.count - 1].symbol + reader->lock.cell_bits;
}

/* Symbols of the row. */
typedef struct gap {
    int64_t start, end;
} gap;

/* `target` is NULL for a run that is another window's. */
static void keep_run(stream_reader *reader, track *target)
{
    const gap extent = {run_edge(reader, -1), run_edge(reader, 1)};
    buffer_append(&reader->taken, &extent, sizeof extent);
    if (target != NULL) {
        target->format = reader->row->format;
        target->is_sliced = reader->row->values == NULL;
        keep_payload(reader, target);
        count_changes(reader, target);
    }
}

/* A stream that was read, for picking up the scraps beside it. */
typedef struct known_stream {
    stream_lock lock;
    track *target; /* NULL if there is none */
} known_stream;

/* Works into the gap from one of its ends, which moves with every scrap that is found. */
static void pick_up_scraps(stream_reader *reader, const known_stream *known, gap *open,
                           int direction)
{
    stream_lock *lock = &reader->lock;
    *lock = known->lock;
    for (int64_t probes = 0; known->target != NULL && probes < MAX_PROBES; probes++) {
        lock->first_symbol = open->start;
        lock->end_symbol = open->end;
        const int64_t near = probes * PROBE_SPACING * lock->cell_bits;
        const int64_t far = near + (int64_t)PROBE_CELLS * lock->cell_bits;
        if (far > lock->end_symbol - lock->first_symbol ||
            !window_spend(reader->row->window, PROBE_WORK)) {
            return;
        }
        if (!probe_lock(lock, direction > 0 ? lock->first_symbol + near : lock->end_symbol - far)) {
            continue;
        }
        follow(reader);
        if (reader->run.count >= PROBE_SPACING) {
            keep_run(reader, known->target);
            if (direction > 0) {
                open->start = run_edge(reader, direction);
            } else {
                open->end = run_edge(reader, direction);
            }
            probes = -1;
        }
    }
}

/* False if the lock gives no run. Otherwise the gap then starts after it, and `last` is its stream.
 */
static bool read_run(stream_reader *reader, const mark_hit *hit, gap *open, known_stream *last)
{
    level_row(reader->row);
    follow(reader);
    track *target = owns_any_cell(reader) ? choose_track(reader, hit->cell_kind) : NULL;
    if (reader->run.count == 0 || run_edge(reader, 1) <= open->start) {
        return false;
    }
    keep_run(reader, target);
    gap before = {open->start, run_edge(reader, -1)};
    known_stream next = {reader->lock, reader->lock.knows_lead ? target : NULL};
    open->start = run_edge(reader, 1);
    const int64_t last_cell = reader->run.first_cell + (int64_t)reader->run.count - 1;
    pick_up_scraps(reader, last, &before, 1);
    pick_up_scraps(reader, &next, &before, -1);
    next.lock.cell = last_cell;
    *last = next;
    return true;
}

/* Marks that lead nowhere are tried ever more seldom: a later lock still goes back over them. Each
 * kind has its own record, since every fourth mark of a real stream can pass for another kind's. */
typedef struct hit_record {
    uint32_t failures, failures_in_a_row, to_skip;
} hit_record;

/* Long streams have the longest cells, unless they are nearly all top-up. */
static bool can_be_long(const symbol_row *row, const mark_hit *hit)
{
    return hit->cell_kind == AIR_CELL_KINDS - 1 || row->count >= LONG_ROW;
}

static void read_hits(stream_reader *reader, const mark_hit *hits, size_t count)
{
    air_window *window = reader->row->window;
    gap open = {0, reader->row->count};
    known_stream last = {0};
    hit_record records[AIR_CELL_KINDS] = {0};
    for (size_t i = 0; i < count && !reader->store->failed && window_spend(window, 0); i++) {
        hit_record *record = &records[hits[i].cell_kind];
        if (record->to_skip != 0) {
            record->to_skip--;
            continue;
        }
        const int64_t before = open.start;
        const int64_t spent = window->work_spent;
        const clock_result result = clock_lock(&reader->tracker, reader->row, &hits[i], open.start,
                                               record->failures < MAX_THOROUGH_FAILURES &&
                                                   can_be_long(reader->row, &hits[i]),
                                               &reader->lock);
        if (result == CLOCK_LOCKED && read_run(reader, &hits[i], &open, &last)) {
            record->failures_in_a_row = 0;
            /* Only what leads nowhere has to be bounded. */
            window->work_limit +=
                maths_clamp(window->work_spent - spent, 0,
                            last.target != NULL ? REFUND_PER_SYMBOL * (open.start - before) : 0);
        } else if (result != CLOCK_TAKEN) {
            const uint32_t streak = ++record->failures_in_a_row;
            record->failures++;
            record->to_skip =
                maths_min(streak * streak / (FREE_FAILURES * FREE_FAILURES), MAX_HITS_SKIPPED);
        }
    }
    pick_up_scraps(reader, &last, &open, 1);
}

void streams_read(symbol_row *row, bool is_last_resort, track_store *store)
{
    buffer hits = {0};
    stream_reader reader = {.row = row, .store = store};
    store->failed |= !hits_find(row, is_last_resort, &hits);
    if (hits.size != 0 && !store->failed) {
        window_allow_work(row->window, is_last_resort ? 0 : row->count);
        reader.meter = gain_new();
        if (tracker_open(&reader.tracker) && reader.meter != NULL) {
            read_hits(&reader, BUFFER_ITEMS(&hits, mark_hit), BUFFER_COUNT(&hits, mark_hit));
        } else {
            store->failed = true;
        }
    }
    for (size_t i = 0; i < BUFFER_COUNT(&reader.taken, gap); i++) {
        const gap extent = BUFFER_ITEMS(&reader.taken, gap)[i];
        row_take(row, extent.start, extent.end);
    }
    store->failed |= reader.taken.failed;
    tracker_release(&reader.tracker);
    free(reader.meter);
    buffer_release(&reader.taken);
    buffer_release(&hits);
}

size_t streams_survey(const symbol_row *row, track_store *store)
{
    buffer hits = {0};
    store->failed |= !hits_find(row, false, &hits);
    int64_t covered = 0;
    int64_t reached = 0;
    for (size_t i = 0; i < BUFFER_COUNT(&hits, mark_hit); i++) {
        const mark_hit hit = BUFFER_ITEMS(&hits, mark_hit)[i];
        const int64_t bits = air_cell_bits(hit.cell_kind);
        stream_lock lock = {.view = view_of(row, 0), .cell_bits = (uint32_t)bits};
        stream_marks(hit.cell_kind, lock.marks);
        int sum = 0;
        for (int64_t cell = 0; hit.place + bits > reached && cell < STREAM_FRAME_CELLS; cell++) {
            sum += lock_agreement(&lock, hit.first_cell + cell, hit.place + cell * bits, 1).mark;
        }
        covered += abs(sum) * bits;
        reached = sum != 0 ? hit.place + STREAM_FRAME_CELLS * bits : reached;
    }
    buffer_release(&hits);
    return (size_t)covered / 8;
}
