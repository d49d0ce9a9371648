#include "radio/forms/stream/find.h"

#include "codec/base/maths.h"
#include "radio/forms/stream/clock.h"
#include "radio/forms/stream/gain.h"
#include "radio/forms/stream/lead.h"
#include "radio/forms/stream/probe.h"
#include "radio/receive/state/orphans.h"
#include "radio/symbols/level.h"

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
    FORGIVEN_FAILURES = 4,
    FORGIVEN_WORK = 40000000,
    CELL_WORK = 300,
    LEAD_WORK = 1500000,
    REFUND_PER_SYMBOL = 600,
    PROBE_WORK = 100000
};

/* Slips and flips are counted between cells that are this certain. */
#define CERTAIN_ENOUGH_TO_COUNT 0.9F

/* Symbols of the row. */
typedef struct gap {
    int64_t start, end;
} gap;

static bool gap_holds(gap extent, int64_t symbol)
{
    return symbol >= extent.start && symbol < extent.end;
}

typedef struct known_stream {
    stream_lock lock;
    track *target; /* NULL if there is none */
    gap extent;
    int64_t first_cell, last_cell;
} known_stream;

static bool is_orphan(const known_stream *known)
{
    return known->target != NULL && known->target->is_orphan;
}

typedef struct stream_reader {
    symbol_row *row;
    bool keeps_orphans;
    track_store *store;
    stream_tracker tracker;
    gain_meter *meter;
    stream_lock lock;
    cell_run run;
    buffer streams; /* of known_stream */
    buffer taken;   /* of gap */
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

/* From the end of the last run with a lead before the lock, to the start of the next. */
static gap unclaimed_symbols(const stream_reader *reader)
{
    const int64_t symbol = reader->lock.symbol;
    const known_stream *all = BUFFER_ITEMS(&reader->streams, known_stream);
    const size_t count = BUFFER_COUNT(&reader->streams, known_stream);
    size_t after = 0; /* they are in the order of their locks */
    for (size_t end = count; after < end;) {
        const size_t middle = after + (end - after) / 2;
        if (all[middle].lock.symbol <= symbol) {
            after = middle + 1;
        } else {
            end = middle;
        }
    }
    gap open = {INT64_MIN, INT64_MAX};
    for (size_t i = after; i-- > 0 && open.start == INT64_MIN;) {
        if (!is_orphan(&all[i]) && all[i].extent.end <= symbol) {
            open.start = all[i].extent.end;
        }
    }
    for (size_t i = after; i < count && open.end == INT64_MAX; i++) {
        if (!is_orphan(&all[i]) && all[i].extent.start > symbol) {
            open.end = all[i].extent.start;
        }
    }
    return open;
}

/* Past its true end, a run now and then fits better than noise by chance. Where another run lies,
 * it has to fit about as well as a real one. Returns how many cells it gives up at this end. */
static size_t cells_yielded(const stream_reader *reader, gap open, int direction)
{
    const stream_lock *lock = &reader->lock;
    const cell_run run = reader->run;
    const float cost_of_a_cell = 0.75F * path_information(lock);
    float sum = 0;
    float worst = 0;
    size_t yielded = 0;
    for (size_t hop = 0; hop < run.count; hop++) {
        const size_t i = direction > 0 ? run.count - 1 - hop : hop;
        const cell_fix fix = run.fixes[i];
        if (gap_holds(open, fix.symbol + lock->cell_bits / 2)) {
            break;
        }
        const cell_pilots agreement =
            lock_agreement(lock, run.first_cell + (int64_t)i, fix.symbol, fix.polarity);
        sum += log1pf(lock->trust * (float)agreement.mark) +
               log1pf(lock->trust * (float)agreement.signal) - cost_of_a_cell;
        if (sum < worst) {
            worst = sum;
            yielded = hop + 1;
        }
    }
    return yielded;
}

static void follow(stream_reader *reader)
{
    reader->run = tracker_follow(&reader->tracker, &reader->lock, PATH_MAX_CELLS - 1);
    (void)window_spend(reader->row->window, CELL_WORK * (int64_t)reader->run.count);
    const gap open = unclaimed_symbols(reader);
    reader->run.count -= cells_yielded(reader, open, 1);
    const size_t skipped = cells_yielded(reader, open, -1);
    reader->run = (cell_run){reader->run.first_cell + (int64_t)skipped, reader->run.fixes + skipped,
                             reader->run.count - skipped};
    gain_measure(reader->meter, &reader->lock, reader->run);
}

static void learn_lead(stream_lock *lock, stream_lead lead)
{
    stream_lead_encode(lead, lock->lead);
    lock->knows_lead = true;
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
    const jscc_status status = stream_lead_decode(soft, &lead);
    if (status != JSCC_OK) {
        (void)window_spend(reader->row->window, LEAD_WORK);
        reader->store->failed |= status == JSCC_ERROR_MEMORY;
        return store_orphan(reader->store, capture, &origin, cell_kind, soft);
    }
    learn_lead(&reader->lock, lead);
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
            soft[j] = soft_value(ratios[stream_payload_place(cell_bits, j)] * SOFT_PER_NAT);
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

static known_stream describe_run(const stream_reader *reader, track *target)
{
    const cell_run run = reader->run;
    return (known_stream){reader->lock,
                          target,
                          {run_edge(reader, -1), run_edge(reader, 1)},
                          run.first_cell,
                          run.first_cell + (int64_t)run.count - 1};
}

/* Works into the gap from one of its ends, which moves with every scrap that is found. */
static void pick_up_scraps(stream_reader *reader, const known_stream *known, gap *open,
                           int direction)
{
    stream_lock *lock = &reader->lock;
    *lock = known->lock;
    lock->cell = direction > 0 ? known->last_cell : known->first_cell;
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

/* What lies between two runs that have leads may be of either's stream. */
static void search_gaps(stream_reader *reader, const known_stream *all, size_t count)
{
    const known_stream *last = NULL;
    for (size_t i = 0; i <= count; i++) {
        const known_stream *next = i != count ? &all[i] : NULL;
        if (next != NULL && is_orphan(next)) {
            continue;
        }
        gap open = {last != NULL ? last->extent.end : 0,
                    next != NULL ? next->extent.start : reader->row->count};
        if (last != NULL) {
            pick_up_scraps(reader, last, &open, 1);
        }
        if (next != NULL) {
            pick_up_scraps(reader, next, &open, -1);
        }
        last = next;
    }
}

static bool is_taken(const stream_reader *reader, int64_t symbol)
{
    const gap *all = BUFFER_ITEMS(&reader->taken, gap);
    for (size_t i = 0; i < BUFFER_COUNT(&reader->taken, gap); i++) {
        if (gap_holds(all[i], symbol)) {
            return true;
        }
    }
    return false;
}

static void keep_again(stream_reader *reader, known_stream *known)
{
    reader->lock = known->lock;
    /* Without its lead, the run before may have seemed to go much further than it does. */
    reader->lock.first_symbol =
        maths_clamp(unclaimed_symbols(reader).start, 0, known->lock.first_symbol);
    follow(reader);
    if (reader->run.count != 0) {
        keep_run(reader, known->target);
        *known = describe_run(reader, known->target);
    }
}

/* The clock alone can miss a cut. So runs without a lead wait for one that they may have between
 * them, and those that it does not fit are searched like gaps first. */
static void finish_runs(stream_reader *reader, size_t first_track)
{
    known_stream *all = BUFFER_ITEMS(&reader->streams, known_stream);
    const size_t count = BUFFER_COUNT(&reader->streams, known_stream);
    orphans_label(reader->store, first_track);
    window_allow_work(reader->row->window, reader->row->count);
    for (size_t i = 0; i < count; i++) {
        const track *target = all[i].target;
        if (target != NULL && !target->is_orphan && !all[i].lock.knows_lead) {
            learn_lead(&all[i].lock, (stream_lead){target->label, target->framing.grade});
            keep_again(reader, &all[i]);
        }
    }
    search_gaps(reader, all, count);
    for (size_t i = 0; i < count; i++) {
        if (reader->keeps_orphans && is_orphan(&all[i]) && !is_taken(reader, all[i].lock.symbol)) {
            keep_again(reader, &all[i]);
        }
    }
}

/* False if the lock gives no run that ends after `reached`, which otherwise moves to its end. */
static bool read_run(stream_reader *reader, const mark_hit *hit, int64_t *reached)
{
    level_row(reader->row);
    follow(reader);
    track *target = owns_any_cell(reader) ? choose_track(reader, hit->cell_kind) : NULL;
    if (reader->run.count == 0 || run_edge(reader, 1) <= *reached) {
        return false;
    }
    const known_stream added = describe_run(reader, target);
    if (!is_orphan(&added)) {
        keep_run(reader, target);
    }
    *reached = added.extent.end;
    buffer_append(&reader->streams, &added, sizeof added);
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
    const size_t first_track = reader->store->count;
    int64_t reached = 0;
    uint32_t failures = 0;
    hit_record records[AIR_CELL_KINDS] = {0};
    for (size_t i = 0; i < count && !reader->store->failed && window_spend(window, 0); i++) {
        hit_record *record = &records[hits[i].cell_kind];
        if (record->to_skip != 0) {
            record->to_skip--;
            continue;
        }
        const int64_t before = reached;
        const int64_t spent = window->work_spent;
        const clock_result result = clock_lock(&reader->tracker, reader->row, &hits[i], reached,
                                               record->failures < MAX_THOROUGH_FAILURES &&
                                                   can_be_long(reader->row, &hits[i]),
                                               &reader->lock);
        if (result == CLOCK_LOCKED && read_run(reader, &hits[i], &reached)) {
            record->failures_in_a_row = 0;
            /* Only what leads nowhere has to be bounded. */
            window->work_limit +=
                maths_clamp(window->work_spent - spent, 0,
                            reader->lock.knows_lead ? REFUND_PER_SYMBOL * (reached - before) : 0);
        } else if (result != CLOCK_TAKEN) {
            const uint32_t streak = ++record->failures_in_a_row;
            record->failures++;
            /* A scrap that is too short for its clock must not use up the time of what follows. */
            window->work_limit += maths_clamp(window->work_spent - spent, 0,
                                              ++failures <= FORGIVEN_FAILURES ? FORGIVEN_WORK : 0);
            record->to_skip =
                maths_min(streak * streak / (FREE_FAILURES * FREE_FAILURES), MAX_HITS_SKIPPED);
        }
    }
    finish_runs(reader, first_track);
}

static bool drop_orphans(track_store *store, size_t first)
{
    const size_t count = store->count;
    for (size_t i = count; i-- > first;) {
        if (store->tracks[i]->is_orphan) {
            store_remove(store, i);
        }
    }
    return store->count != count;
}

bool streams_read(symbol_row *row, stream_search how, track_store *store)
{
    const size_t first_track = store->count;
    buffer hits = {0};
    stream_reader reader = {.row = row, .keeps_orphans = how.keeps_orphans, .store = store};
    store->failed |= !hits_find(row, how.is_last_resort, &hits);
    if (hits.size != 0 && !store->failed) {
        window_allow_work(row->window, how.is_last_resort ? 0 : row->count);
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
    store->failed |= reader.taken.failed || reader.streams.failed;
    tracker_release(&reader.tracker);
    free(reader.meter);
    buffer_release(&reader.streams);
    buffer_release(&reader.taken);
    buffer_release(&hits);
    return !how.keeps_orphans && drop_orphans(store, first_track);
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
