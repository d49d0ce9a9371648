#include "radio/forms/stream/lock.h"

#include <math.h>
#include <stdlib.h>

#define LEAST_TRUST 0.25F
#define MOST_TRUST 0.95F

cell_pilots lock_pilots(const stream_lock *lock, int64_t cell)
{
    cell_pilots pilots = {2 * lock->marks[cell % STREAM_FRAME_CELLS] - 1, 0};
    const int index = lock->knows_clock ? stream_lead_index((uint32_t)cell) : 0;
    if (index < 0 || lock->knows_lead) {
        const uint32_t bit =
            stream_signal_whitening((uint32_t)cell) ^ (index < 0 ? 0 : lock->lead[index]);
        pilots.signal = 2 * (int)bit - 1;
    }
    return pilots;
}

cell_pilots lock_agreement(const stream_lock *lock, int64_t cell, int64_t symbol, int polarity)
{
    const cell_pilots pilots = lock_pilots(lock, cell);
    return (cell_pilots){polarity * pilots.mark * view_sign(&lock->view, symbol),
                         polarity * pilots.signal *
                             view_sign(&lock->view, symbol + stream_signal_place(lock->cell_bits))};
}

float lock_trust_for(float correlation)
{
    return fmaxf(fminf(MOST_TRUST * correlation, 2 * correlation - 1 + 0.6F * (1 - correlation)),
                 fmaxf(0.85F * correlation, LEAST_TRUST));
}

void lock_count_slips(stream_lock *lock, cell_run run)
{
    slip_counts *slips = &lock->slips;
    *slips = (slip_counts){.cells = (float)run.count};
    const cell_fix *last = NULL;
    for (const cell_fix *fix = run.fixes; fix < run.fixes + run.count; fix++) {
        if (!fix->is_held) {
            continue;
        }
        const int64_t slip = last != NULL ? lock_slip(lock, last, fix) : 0;
        const bool flips = last != NULL && fix->polarity != last->polarity;
        if ((slip != 0 || flips) && slip >= -LOCK_OFFSETS / 2 && slip < LOCK_OFFSETS / 2) {
            slips->by_kind[flips][slip + LOCK_OFFSETS / 2]++;
            slips->changes++;
        }
        last = fix;
    }
}

void lock_learn_trust(stream_lock *lock, cell_run run)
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
