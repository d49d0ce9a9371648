#include "radio/forms/stream/tracker.h"

#include "codec/base/memory.h"

#include <stdlib.h>

enum { MAX_PASSES = 3 };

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

static void learn_habits(stream_lock *lock, cell_run run)
{
    link_habits *habits = &lock->habits;
    *habits = (link_habits){.cells = (float)run.count};
    const cell_fix *last = NULL;
    for (const cell_fix *fix = run.fixes; fix < run.fixes + run.count; fix++) {
        if (!fix->is_held) {
            continue;
        }
        const int64_t slip = last != NULL ? lock_slip(lock, last, fix) : 0;
        const bool flips = last != NULL && fix->polarity != last->polarity;
        if ((slip != 0 || flips) && slip >= -LOCK_OFFSETS / 2 && slip < LOCK_OFFSETS / 2) {
            habits->by_kind[flips][slip + LOCK_OFFSETS / 2]++;
            habits->changes++;
        }
        last = fix;
    }
}

static void learn_trust(stream_lock *lock, cell_run run)
{
    float sum = 0;
    float count = 0;
    for (size_t i = 0; i < run.count; i++) {
        const cell_fix *fix = &run.fixes[i];
        if (fix->is_held) {
            const cell_pilots agreement =
                lock_agreement(lock, run.first_cell + (int64_t)i, fix->symbol, fix->polarity);
            sum += (float)(agreement.mark + agreement.signal);
            count += (float)(abs(agreement.mark) + abs(agreement.signal));
        }
    }
    lock->trust = lock_trust_for(sum / (count + 2));
}

static cell_run find_run(const stream_tracker *tracker, const stream_lock *lock, int64_t reach)
{
    cell_fix *middle = tracker->fixes + PATH_MAX_CELLS;
    const int64_t back = path_find(tracker->finder, lock, -1, reach, middle);
    const int64_t on = path_find(tracker->finder, lock, 1, reach, middle);
    /* Both directions count the lock's own cell. */
    const int64_t count = back + on - (back != 0 && on != 0);
    const int64_t before = back != 0 ? back - 1 : 0;
    return (cell_run){lock->cell - before, middle - before, (size_t)count};
}

/* A link that changes more often than was thought is followed again, by what it has shown. */
cell_run tracker_follow(stream_tracker *tracker, stream_lock *lock, int64_t reach)
{
    for (int pass = 1;; pass++) {
        const float expected = lock->habits.changes;
        const cell_run run = find_run(tracker, lock, reach);
        if (run.count != 0) {
            learn_habits(lock, run);
            learn_trust(lock, run);
        }
        if (pass == MAX_PASSES || lock->habits.changes < 1.5F * expected + 4) {
            return run;
        }
    }
}
