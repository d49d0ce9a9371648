/* marks: where a stream may be > clock: a lock that knows its place in the stream > path: the
 * run of cells around the lock > read_cells: their LLRs > lead: the label. Once the lead is known,
 * so are all framing bits, and the run is followed again by them. Last, probe looks between the
 * runs for parts that are too short to be found on their own. */
#include "radio/forms/stream/form.h"

#include "codec/base/maths.h"
#include "codec/base/memory.h"
#include "radio/forms/stream/lock.h"

#include <stdlib.h>

enum {
    /* Attempts that give no label are bounded, so that no input takes long. */
    FREE_FAILURES = 32,
    SYMBOLS_PER_FAILURE = 1 << 15,
    THOROUGH_FAILURES = 4,
    MAX_HITS_SKIPPED = 255,
    LONG_ROW = 1 << 20,
    PROBE_SPACING = 16,
    MAX_PROBES = 32,
    LEAST_CELLS = 48 /* noise passes for fewer once in a while */
};

typedef struct symbol_range {
    int64_t start, end;
} symbol_range;

typedef struct stream_run {
    stream_lock lock;
    symbol_range extent;
    cell_run cells; /* their fixes last until another run is followed */
} stream_run;

/* Run number i has track number i. */
typedef struct stream_finder {
    const symbol_row *row;
    path_finder *path;
    gain_meter meter;
    LIST_OF(stream_run) runs;
    track_list tracks;
    int64_t failures_left;
} stream_finder;

static bool range_holds(symbol_range range, int64_t symbol)
{
    return symbol >= range.start && symbol < range.end;
}

/* Around a symbol, up to the nearest runs with a label among the first `count`. `index` is the
 * symbol's place among them. */
static symbol_range free_around(const stream_finder *finder, int64_t symbol, size_t index,
                                size_t count)
{
    symbol_range open = {INT64_MIN, INT64_MAX};
    for (size_t i = index; i-- > 0 && open.start == INT64_MIN;) {
        if (track_has_label(finder->tracks.items[i]) &&
            finder->runs.items[i].extent.end <= symbol) {
            open.start = finder->runs.items[i].extent.end;
        }
    }
    for (size_t i = index; i < count && open.end == INT64_MAX; i++) {
        if (track_has_label(finder->tracks.items[i]) &&
            finder->runs.items[i].extent.start > symbol) {
            open.end = finder->runs.items[i].extent.start;
        }
    }
    return open;
}

/* Past its true end, a run now and then fits better than noise by chance. Where another run lies,
 * it has to fit about as well as a real one. Returns how many cells it gives up at this end. */
static size_t cells_yielded(const stream_lock *lock, cell_run cells, symbol_range open,
                            int direction)
{
    const float cost_of_a_cell = 0.75F * path_information(lock);
    float sum = 0;
    float worst = 0;
    size_t yielded = 0;
    for (size_t step = 0; step < cells.count; step++) {
        const size_t i = direction > 0 ? cells.count - 1 - step : step;
        const cell_fix fix = cells.fixes[i];
        if (range_holds(open, fix.symbol + lock->cell_bits / 2)) {
            break;
        }
        const cell_pilots agreement =
            lock_agreement(lock, cells.first_cell + (int64_t)i, fix.symbol, fix.polarity);
        sum += log1pf(lock->trust * (float)agreement.mark) +
               log1pf(lock->trust * (float)agreement.signal) - cost_of_a_cell;
        if (sum < worst) {
            worst = sum;
            yielded = step + 1;
        }
    }
    return yielded;
}

/* Finds the cells around the run's lock, and measures them. Returns how many. */
static size_t follow(stream_finder *finder, stream_run *run, symbol_range open)
{
    cell_run cells = path_follow(finder->path, &run->lock, PATH_MAX_CELLS - 1);
    cells.count -= cells_yielded(&run->lock, cells, open, 1);
    const size_t skipped = cells_yielded(&run->lock, cells, open, -1);
    cells = (cell_run){cells.first_cell + (int64_t)skipped, cells.fixes + skipped,
                       cells.count - skipped};
    if (cells.count != 0) {
        cells_measure(&finder->meter, &run->lock, cells);
        run->extent = (symbol_range){cells.fixes[0].symbol,
                                     cells.fixes[cells.count - 1].symbol + run->lock.cell_bits};
        run->cells = cells;
    }
    finder->tracks.failed |= finder->meter.steps.failed;
    return finder->tracks.failed ? 0 : cells.count;
}

static void learn_lead(stream_lock *lock, stream_lead lead)
{
    stream_lead_encode(lead, lock->lead);
    lock->knows_lead = true;
}

static stream_lead lead_of(const track *labelled)
{
    return (stream_lead){labelled->label, labelled->framing.grade};
}

/* With a track that is still empty. NULL if memory runs out. */
static track *add_run(stream_finder *finder, const stream_run *run, stream_lead lead)
{
    const air_framing framing = {.cell_kind = run->lock.cell_kind, .grade = lead.grade};
    LIST_ADD(&finder->runs, *run);
    finder->tracks.failed |= finder->runs.failed;
    track *added = track_add(&finder->tracks, finder->row, run->extent.start, framing);
    if (added != NULL) {
        added->label = lead.label;
    }
    return added;
}

/* Of the run that was followed last. */
static void keep_payload(stream_finder *finder, const stream_run *run, track *target)
{
    if (target != NULL) {
        target->span = (byte_range){row_address(finder->row, run->extent.start),
                                    row_address(finder->row, run->extent.end)};
        target->is_tentative = run->cells.count <= LEAST_CELLS;
        cells_keep(&finder->meter, &run->lock, run->cells, target);
    }
}

/* Returns where the run ends, or `reached` if that is no further. A run whose lead does not decode
 * is kept without its payload for now. */
static int64_t read_run(stream_finder *finder, stream_run *run, int64_t reached)
{
    const size_t count = finder->tracks.count;
    const symbol_range open = free_around(finder, run->lock.symbol, count, count);
    float *llrs = codec_alloc(STREAM_LEAD_BITS, sizeof *llrs);
    finder->tracks.failed |= llrs == NULL;
    if (follow(finder, run, open) == 0) {
        free(llrs);
        return reached;
    }
    stream_lead lead = {0, 0};
    cells_add_lead(&finder->meter, &run->lock, run->cells, llrs);
    const jscc_status status = lead_decode(llrs, &lead);
    finder->tracks.failed |= status == JSCC_ERROR_MEMORY;
    if (status == JSCC_OK) {
        learn_lead(&run->lock, lead);
    }
    const bool has_cells = status != JSCC_OK || follow(finder, run, open) != 0;
    track *added = has_cells && run->extent.end > reached ? add_run(finder, run, lead) : NULL;
    if (added != NULL && status != JSCC_OK) {
        added->lead = llrs;
    } else {
        free(llrs);
        keep_payload(finder, run, added);
    }
    return added != NULL ? run->extent.end : reached;
}

/* Marks that lead nowhere are tried ever more seldom, which loses little: a later lock still goes
 * back over them. Each kind of cell has its own record, since every fourth mark of a real stream
 * can pass for another kind's. */
typedef struct hit_record {
    uint32_t failures, failures_in_a_row, to_skip;
} hit_record;

static void read_hits(stream_finder *finder, mark_effort effort)
{
    SCOPED hit_list hits = marks_find(finder->row, effort);
    finder->path = hits.count != 0 ? path_new() : NULL;
    finder->tracks.failed |= hits.failed || (hits.count != 0 && finder->path == NULL);
    hit_record records[AIR_CELL_KINDS] = {0};
    int64_t reached = 0;
    for (size_t i = 0; i < hits.count && !finder->tracks.failed && finder->failures_left > 0; i++) {
        const mark_hit *hit = &hits.items[i];
        hit_record *record = &records[hit->cell_kind];
        if (record->to_skip != 0) {
            record->to_skip--;
            continue;
        }
        /* Long streams have the longest cells, unless they are nearly all top-up. */
        const bool can_be_long =
            hit->cell_kind == AIR_CELL_KINDS - 1 || finder->row->count >= LONG_ROW;
        const bool is_thorough = can_be_long && record->failures < THOROUGH_FAILURES;
        stream_run run = {0};
        const clock_result result =
            clock_lock(finder->path, finder->row, hit, reached, is_thorough, &run.lock);
        const int64_t end = result == CLOCK_LOCKED ? read_run(finder, &run, reached) : reached;
        if (end > reached) {
            finder->failures_left -= !run.lock.knows_lead;
            record->failures_in_a_row = 0;
        } else if (result != CLOCK_TAKEN) {
            finder->failures_left--;
            record->failures++;
            const uint32_t streak = ++record->failures_in_a_row;
            record->to_skip = maths_min(streak * streak / 16, MAX_HITS_SKIPPED);
        }
        reached = end;
    }
}

/* For one of the first `count` runs whose own lead did not decode. */
static void follow_again(stream_finder *finder, size_t index, size_t count)
{
    stream_run *run = &finder->runs.items[index];
    track *target = finder->tracks.items[index];
    const symbol_range open = free_around(finder, run->lock.symbol, index, count);
    if (track_has_label(target)) {
        learn_lead(&run->lock, lead_of(target));
    }
    /* Without its lead, the run before may have seemed to go much further than it does. */
    run->lock.first_symbol = maths_clamp(open.start, 0, run->lock.first_symbol);
    if (follow(finder, run, open) != 0) {
        keep_payload(finder, run, target);
    }
}

/* Looks for more of run `index` in the gap beside it, which shrinks with every part that is found.
 */
static void probe_gap(stream_finder *finder, size_t index, symbol_range *gap, int direction)
{
    stream_run run = finder->runs.items[index];
    stream_lock *lock = &run.lock;
    lock->cell = run.cells.first_cell + (direction > 0 ? (int64_t)run.cells.count - 1 : 0);
    for (int64_t probes = 0; probes < MAX_PROBES && !finder->tracks.failed; probes++) {
        const int64_t near = probes * PROBE_SPACING * lock->cell_bits;
        const int64_t far = near + (int64_t)PROBE_CELLS * lock->cell_bits;
        if (far > gap->end - gap->start) {
            return;
        }
        lock->first_symbol = gap->start;
        lock->end_symbol = gap->end;
        if (probe_lock(lock, direction > 0 ? gap->start + near : gap->end - far) &&
            follow(finder, &run, *gap) >= PROBE_SPACING) {
            keep_payload(finder, &run, add_run(finder, &run, lead_of(finder->tracks.items[index])));
            *gap = direction > 0 ? (symbol_range){run.extent.end, gap->end}
                                 : (symbol_range){gap->start, run.extent.start};
            probes = -1;
        }
    }
}

/* What lies between two runs with labels may be of either's stream. */
static void probe_gaps(stream_finder *finder, size_t count)
{
    size_t last = count; /* none */
    for (size_t next = 0; next <= count; next++) {
        if (next != count && !track_has_label(finder->tracks.items[next])) {
            continue;
        }
        symbol_range gap = {last != count ? finder->runs.items[last].extent.end : 0,
                            next != count ? finder->runs.items[next].extent.start
                                          : finder->row->count};
        if (last != count) {
            probe_gap(finder, last, &gap, 1);
        }
        if (next != count) {
            probe_gap(finder, next, &gap, -1);
        }
        last = next;
    }
}

static bool lies_in_labelled_run(const stream_finder *finder, int64_t symbol)
{
    for (size_t i = 0; i < finder->tracks.count; i++) {
        if (track_has_label(finder->tracks.items[i]) &&
            range_holds(finder->runs.items[i].extent, symbol)) {
            return true;
        }
    }
    return false;
}

/* The clock alone can miss a cut, so runs without a label get their payload last: from a lead that
 * they share, or else where no probe has found a labelled stream in their place. */
static void finish_runs(stream_finder *finder)
{
    const size_t count = finder->tracks.count;
    stream_share_leads(&finder->tracks);
    for (size_t i = 0; i < count; i++) {
        if (track_has_label(finder->tracks.items[i]) && !finder->runs.items[i].lock.knows_lead) {
            follow_again(finder, i, count);
        }
    }
    probe_gaps(finder, count);
    for (size_t i = 0; i < count; i++) {
        if (!track_has_label(finder->tracks.items[i]) &&
            !lies_in_labelled_run(finder, finder->runs.items[i].lock.symbol)) {
            follow_again(finder, i, count);
        }
    }
}

static bool has_any_label(const track_list *tracks)
{
    for (size_t i = 0; i < tracks->count; i++) {
        if (track_has_label(tracks->items[i])) {
            return true;
        }
    }
    return false;
}

static track_list find_with(const symbol_row *row, mark_effort effort)
{
    stream_finder finder = {.row = row,
                            .failures_left = FREE_FAILURES + row->count / SYMBOLS_PER_FAILURE};
    read_hits(&finder, effort);
    finish_runs(&finder);
    free(finder.path);
    free(finder.runs.items);
    gain_meter_release(&finder.meter);
    return finder.tracks;
}

void stream_find(const symbol_row *row, track_list *tracks)
{
    if (row->count < LEAST_CELLS * air_cell_bits(0)) {
        return;
    }
    SCOPED_TRACKS steady = find_with(row, MARKS_STEADY);
    SCOPED_TRACKS unsteady = {0};
    if (!row->is_trial && !has_any_label(&steady)) {
        unsteady = find_with(row, MARKS_UNSTEADY);
    }
    tracks->failed |= steady.failed || unsteady.failed;
    tracks_move(tracks, has_any_label(&unsteady) || steady.count == 0 ? &unsteady : &steady);
}

void stream_survey(const symbol_row *row, row_survey *survey)
{
    SCOPED hit_list hits = marks_find(row, MARKS_STEADY);
    int64_t reached = 0;
    for (size_t i = 0; i < hits.count; i++) {
        const mark_hit hit = hits.items[i];
        const int64_t bits = air_cell_bits(hit.cell_kind);
        if (hit.place + bits <= reached) {
            continue;
        }
        stream_lock lock = {.view = view_of(row, 0), .cell_bits = (uint32_t)bits};
        stream_marks(hit.cell_kind, lock.marks);
        int sum = 0;
        for (int64_t cell = 0; cell < STREAM_FRAME_CELLS; cell++) {
            sum += lock_agreement(&lock, hit.first_cell + cell, hit.place + cell * bits, 1).mark;
        }
        survey->unbroken += (size_t)(abs(sum) * bits / 8);
        reached = hit.place + STREAM_FRAME_CELLS * bits;
    }
    survey->failed |= hits.failed;
}
