/* The likeliest path has sharp edges, but a slip may lie anywhere between the framing bits that
 * show it. So the cells around each edge get the chance that they are on the right side of it. */
#include "radio/forms/stream/tracker.h"

#include "codec/base/maths.h"
#include "codec/base/memory.h"

#include <math.h>
#include <stdlib.h>

enum { MAX_BLUR = 96, MAX_PILOTS = 4 * MAX_BLUR, MAX_PASSES = 3 };

/* The odds of each gap between two stretches, against their meeting. */
#define ODDS_OF_GAP 0.03

bool tracker_open(stream_tracker *tracker)
{
    *tracker =
        (stream_tracker){path_new(), codec_resize(NULL, 2 * PATH_MAX_CELLS, sizeof(cell_fix))};
    return tracker->finder != NULL && tracker->fixes != NULL;
}

void tracker_release(stream_tracker *tracker)
{
    free(tracker->finder);
    free(tracker->fixes);
}

/* Cells of a run that lie side by side. `origin` is where they put the run's first cell. */
typedef struct stretch {
    int64_t first, end, origin;
    int polarity; /* 0 for no stretch */
} stretch;

typedef struct open_run {
    stream_lock *lock;
    int64_t first_cell, count;
    cell_fix *fixes;
} open_run;

static cell_fix fix_in(const open_run *run, stretch part, int64_t index, double certainty)
{
    return (cell_fix){part.origin + index * run->lock->cell_bits, part.polarity, (float)certainty};
}

static cell_pilots agreement_in(const open_run *run, stretch part, int64_t index)
{
    return lock_agreement(run->lock, run->first_cell + index, fix_in(run, part, index, 1).symbol,
                          part.polarity);
}

static stretch next_stretch(const open_run *run, int64_t first)
{
    while (first < run->count && run->fixes[first].certainty == 0) {
        first++;
    }
    if (first == run->count) {
        return (stretch){first, first, 0, 0};
    }
    const cell_fix *fixes = run->fixes;
    stretch part = {first, first + 1, fixes[first].symbol - first * run->lock->cell_bits,
                    fixes[first].polarity};
    while (part.end < run->count && fixes[part.end].certainty != 0 &&
           fixes[part.end].polarity == part.polarity &&
           fixes[part.end].symbol == fix_in(run, part, part.end, 1).symbol) {
        part.end++;
    }
    return part;
}

/* A stream that comes back where it was expected may only have been weak in between. */
static void bridge_fade(const open_run *run, stretch before, stretch after)
{
    int sum = 0;
    int count = 0;
    for (int64_t i = before.end; i < after.first; i++) {
        const cell_pilots agreement = agreement_in(run, before, i);
        sum += agreement.mark + agreement.signal;
        count += abs(agreement.mark) + abs(agreement.signal);
    }
    for (int64_t i = before.end; sum > 3 * sqrt(count) && i < after.first; i++) {
        run->fixes[i] = fix_in(run, before, i, 1);
    }
}

static void learn_habits(const open_run *run)
{
    link_habits *habits = &run->lock->habits;
    *habits = (link_habits){.cells = (float)run->count};
    for (stretch part = next_stretch(run, 0), next; part.polarity != 0; part = next) {
        next = next_stretch(run, part.end);
        const int64_t kind = next.origin - part.origin + LOCK_OFFSETS / 2;
        if (next.origin == part.origin && next.polarity == part.polarity) {
            bridge_fade(run, part, next);
        } else if (next.polarity != 0 && kind >= 0 && kind < LOCK_OFFSETS) {
            habits->by_kind[next.polarity != part.polarity][kind]++;
            habits->changes++;
        }
    }
}

/* Each change lets the path pick up a few agreements by chance, which do not count. */
static void learn_trust(const open_run *run)
{
    float sum = 0;
    float count = 0;
    for (int64_t i = 0; i < run->count; i++) {
        const cell_fix *fix = &run->fixes[i];
        if (fix->certainty > 0) {
            const cell_pilots agreement =
                lock_agreement(run->lock, run->first_cell + i, fix->symbol, fix->polarity);
            sum += (float)(agreement.mark + agreement.signal);
            count += (float)(abs(agreement.mark) + abs(agreement.signal));
        }
    }
    run->lock->trust = lock_trust_for(sum / (count + 2));
}

/* likelihood[j]: of the framing bits before number j, or for the later stretch from j on. */
static void multiply_up(const open_run *run, stretch part, int64_t first, int64_t cells,
                        bool is_later, double *likelihood)
{
    likelihood[is_later ? 2 * cells : 0] = 1;
    for (int64_t hop = 0; hop < cells; hop++) {
        const int64_t i = is_later ? cells - 1 - hop : hop;
        const cell_pilots agreement =
            part.polarity != 0 ? agreement_in(run, part, first + i) : (cell_pilots){0, 0};
        const double exists = part.polarity != 0;
        const double mark = exists + run->lock->trust * (float)agreement.mark;
        const double signal = exists + run->lock->trust * (float)agreement.signal;
        if (is_later) {
            likelihood[2 * i + 1] = likelihood[2 * i + 2] * signal;
            likelihood[2 * i] = likelihood[2 * i + 1] * mark;
        } else {
            likelihood[2 * i + 1] = likelihood[2 * i] * mark;
            likelihood[2 * i + 2] = likelihood[2 * i + 1] * signal;
        }
    }
}

/* The earlier stretch ends before some framing bit, and the later starts with that or a later one.
 * Either may be missing, and the cells may lie past the run. */
static void blur_edge(const open_run *run, stretch before, stretch after, int64_t first,
                      int64_t end)
{
    const int64_t pilots = 2 * (end - first);
    const double gap = before.polarity != 0 && after.polarity != 0 ? ODDS_OF_GAP : 1;
    double earlier[MAX_PILOTS + 1] = {0};
    double later[MAX_PILOTS + 1] = {0};
    multiply_up(run, before, first, end - first, false, earlier);
    multiply_up(run, after, first, end - first, true, later);
    /* How likely it is that each framing bit belongs to the earlier, and to the later. */
    double in_earlier[MAX_PILOTS + 1] = {0};
    double in_later[MAX_PILOTS + 1] = {0};
    double total = 0;
    double sum = 0;
    for (int64_t j = pilots; j >= 0; j--) {
        in_earlier[j] = total;
        total += earlier[j] * (later[j] + gap * sum);
        sum += later[j];
    }
    total = sum = 0;
    for (int64_t j = 0; j <= pilots; j++) {
        total += later[j] * (earlier[j] + gap * sum);
        sum += earlier[j];
        in_later[j] = total;
    }
    for (int64_t i = first > 0 ? first : 0; i < end && i < run->count; i++) {
        const int64_t j = 2 * (i - first);
        const double a = (in_earlier[j] + 2 * in_earlier[j + 1] + in_earlier[j + 2]) / (4 * total);
        const double b = (in_later[j] + 2 * in_later[j + 1] + in_later[j + 2]) / (4 * total);
        if (before.origin == after.origin && before.polarity == after.polarity) {
            run->fixes[i] = fix_in(run, before, i, a + b);
        } else if (after.polarity == 0 || (before.polarity != 0 && a > b)) {
            run->fixes[i] = fix_in(run, before, i, a);
        } else {
            run->fixes[i] = fix_in(run, after, i, b);
        }
    }
}

/* A run that ends with the symbols or the numbering has no edge there. */
static void blur_edges(const open_run *run)
{
    const stream_lock *lock = run->lock;
    const int64_t blur = maths_clamp((int64_t)(12 / path_information(lock)), 6, MAX_BLUR);
    const int64_t bits = lock->cell_bits;
    const int64_t lowest = -maths_clamp((run->fixes[0].symbol - lock->first_symbol) / bits, 0,
                                        run->first_cell < blur ? run->first_cell : blur);
    const int64_t highest =
        run->count +
        maths_clamp((lock->end_symbol - run->fixes[run->count - 1].symbol) / bits - 1, 0, blur);
    const stretch none = {0};
    stretch before = none;
    for (stretch after = next_stretch(run, 0); before.polarity != 0 || after.polarity != 0;) {
        const stretch next = after.polarity != 0 ? next_stretch(run, after.end) : none;
        const int64_t first =
            maths_clamp(before.end - blur, (before.first + before.end) / 2, INT32_MAX);
        const int64_t end = maths_clamp(after.first + blur, 0, (after.first + after.end) / 2);
        if (before.polarity == 0) {
            if (lowest < 0) {
                blur_edge(run, none, after, lowest, end);
            }
        } else if (after.polarity == 0) {
            if (highest > run->count) {
                blur_edge(run, before, none, first, highest);
            }
        } else if (end - first <= 2 * blur + 8 && end - first <= 2 * MAX_BLUR) {
            blur_edge(run, before, after, first, end);
        } else {
            blur_edge(run, before, none, first,
                      maths_clamp(before.end + blur, 0, (before.end + after.first) / 2));
            blur_edge(run, none, after,
                      maths_clamp(after.first - blur, (before.end + after.first) / 2, INT32_MAX),
                      end);
        }
        before = after;
        after = next;
    }
}

static open_run find_run(const stream_tracker *tracker, stream_lock *lock, int64_t reach)
{
    cell_fix *middle = tracker->fixes + PATH_MAX_CELLS;
    const int64_t back = path_find(tracker->finder, lock, -1, reach, middle);
    const int64_t on = path_find(tracker->finder, lock, 1, reach, middle);
    const int64_t before = back != 0 ? back - 1 : 0;
    return (open_run){lock, lock->cell - before, before + (on != 0 ? on : back != 0),
                      middle - before};
}

/* A link that changes more often than was thought is followed again, by what it has shown. */
cell_run tracker_follow(stream_tracker *tracker, stream_lock *lock, int64_t reach)
{
    open_run run;
    float expected;
    int passes = 0;
    do {
        expected = lock->habits.changes;
        run = find_run(tracker, lock, reach);
        if (run.count == 0) {
            return (cell_run){run.first_cell, run.fixes, 0};
        }
        learn_habits(&run);
        learn_trust(&run);
    } while (++passes < MAX_PASSES && lock->habits.changes >= 1.5F * expected + 4);
    blur_edges(&run);
    return (cell_run){run.first_cell, run.fixes, (size_t)run.count};
}
