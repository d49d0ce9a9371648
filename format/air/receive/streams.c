#include "format/air/receive/streams.h"

#include "codec/base/maths.h"
#include "format/air/receive/clock.h"
#include "format/air/receive/gain.h"
#include "format/air/receive/probe.h"

#include <math.h>
#include <stdlib.h>

enum { MAX_HITS_SKIPPED = 255, MAX_THOROUGH_FAILURES = 16, PROBE_SPACING = 16, MAX_PROBES = 32 };

/* Slips and flips are counted between cells that are this certain. */
#define CERTAIN_ENOUGH_TO_COUNT 0.9F

typedef struct stream_reader {
    const air_window *window;
    track_store *store;
    stream_tracker *tracker;
    gain_meter *meter;
    stream_lock lock;
    cell_run run;
} stream_reader;

static bool owns_cell(const stream_reader *reader, size_t index)
{
    const int64_t address = symbols_address(&reader->lock.view, reader->run.fixes[index].symbol);
    const int64_t last = (int64_t)reader->window->size - 1;
    return window_owns(reader->window, (size_t)maths_clamp(address / 8, 0, last));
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

static void follow(stream_reader *reader)
{
    reader->run = tracker_follow(reader->tracker, &reader->lock, TRACKER_MAX_REACH);
    gain_measure(reader->meter, &reader->lock, reader->run);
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
    codec_status status = stream_lead_decode(soft, &lead);
    if (status == CODEC_OK) {
        status = stream_lead_encode(lead, reader->lock.lead);
    }
    if (status != CODEC_OK) {
        reader->store->failed |= status == CODEC_NO_MEMORY;
        return store_orphan(reader->store, reader->window->capture, cell_kind, soft);
    }
    reader->lock.knows_lead = true;
    follow(reader);
    const air_framing framing = {.cell_kind = cell_kind, .grade = lead.grade};
    return store_track(reader->store, reader->window->capture, framing, lead.label);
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
        store_append(reader->store, target, cell * each, soft, each, false);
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
            target->slips += fix->symbol - last->symbol != (fix - last) * reader->lock.cell_bits;
            target->flips += fix->polarity != last->polarity;
        }
        last = fix;
    }
}

static void keep_run(const stream_reader *reader, track *target)
{
    keep_payload(reader, target);
    count_changes(reader, target);
}

/* The bits of the window that the run starts at, and ends before. */
static int64_t run_edge(const stream_reader *reader, int direction)
{
    const stream_lock *lock = &reader->lock;
    const cell_run run = reader->run;
    return symbols_address(&lock->view, direction < 0
                                            ? run.fixes[0].symbol
                                            : run.fixes[run.count - 1].symbol + lock->cell_bits);
}

/* Bits of the window that no run has taken. */
typedef struct gap {
    int64_t start, end;
} gap;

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
        lock->first_symbol = symbols_at_address(&lock->view, open->start);
        lock->end_symbol = symbols_at_address(&lock->view, open->end);
        const int64_t near = probes * PROBE_SPACING * lock->cell_bits;
        const int64_t far = near + (int64_t)PROBE_CELLS * lock->cell_bits;
        if (far > lock->end_symbol - lock->first_symbol) {
            return;
        }
        if (!probe_lock(lock, direction > 0 ? lock->first_symbol + near : lock->end_symbol - far)) {
            continue;
        }
        follow(reader);
        if (reader->run.count >= PROBE_SPACING) {
            keep_run(reader, known->target);
            *(direction > 0 ? &open->start : &open->end) = run_edge(reader, direction);
            probes = -1;
        }
    }
}

/* False if the lock gives no run. Otherwise the gap then starts after it, and `last` is its stream.
 */
static bool read_run(stream_reader *reader, const mark_hit *hit, gap *open, known_stream *last)
{
    follow(reader);
    track *target = owns_any_cell(reader) ? choose_track(reader, hit->cell_kind) : NULL;
    if (reader->run.count == 0 || run_edge(reader, 1) <= open->start) {
        return false;
    }
    if (target != NULL) {
        target->format = hit->format;
        keep_run(reader, target);
    }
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

static void read_hits(stream_reader *reader, const mark_hit *hits, size_t count)
{
    gap open = {0, 8 * (int64_t)reader->window->size};
    known_stream last = {0};
    hit_record records[AIR_FORMATS][AIR_CELL_KINDS] = {0};
    for (size_t i = 0; i < count && !reader->store->failed; i++) {
        hit_record *record = &records[hits[i].format][hits[i].cell_kind];
        if (record->to_skip != 0) {
            record->to_skip--;
            continue;
        }
        const clock_result result =
            clock_lock(reader->tracker, reader->window, &hits[i], open.start,
                       record->failures < MAX_THOROUGH_FAILURES, &reader->lock);
        if (result == CLOCK_LOCKED && read_run(reader, &hits[i], &open, &last)) {
            record->failures_in_a_row = 0;
        } else if (result != CLOCK_TAKEN) {
            const uint32_t streak = ++record->failures_in_a_row;
            record->failures++;
            record->to_skip = maths_min(streak * streak / 16, MAX_HITS_SKIPPED);
        }
    }
    pick_up_scraps(reader, &last, &open, 1);
}

void streams_read(const air_window *window, track_store *store)
{
    buffer hits = {0};
    stream_reader reader = {.window = window, .store = store};
    store->failed |= !hits_find(window, &hits);
    if (hits.size != 0 && !store->failed) {
        reader.tracker = tracker_new();
        reader.meter = gain_new();
        if (reader.tracker != NULL && reader.meter != NULL) {
            read_hits(&reader, (const mark_hit *)(void *)hits.bytes, hits.size / sizeof(mark_hit));
        } else {
            store->failed = true;
        }
    }
    free(reader.tracker);
    free(reader.meter);
    buffer_release(&hits);
}
