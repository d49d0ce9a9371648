/* Turns the symbols of a run into LLRs, following its level and its noise. */
#include "radio/forms/stream/lock.h"

void cells_measure(gain_meter *meter, stream_lock *lock, cell_run run)
{
    meter->steps.count = 0;
    for (size_t i = 0; i < run.count; i++) {
        const cell_fix fix = run.fixes[i];
        const cell_pilots pilots =
            fix.is_held ? lock_pilots(lock, run.first_cell + (int64_t)i) : (cell_pilots){0, 0};
        const pilot_bit mark = {fix.symbol, fix.polarity * pilots.mark};
        const pilot_bit signal = {fix.symbol + stream_signal_place(lock->cell_bits),
                                  fix.polarity * pilots.signal};
        LIST_ADD(&meter->steps, (gain_step){.pilots = {mark, signal}});
    }
    gain_measure(meter, &lock->view);
}

/* 0 where the stream is lost. */
static float nats_at(const stream_lock *lock, cell_fix fix, float gain, uint32_t place)
{
    return fix.is_held ? (float)fix.polarity * gain_apply(&lock->view, gain, fix.symbol + place)
                       : 0;
}

void cells_add_lead(const gain_meter *meter, const stream_lock *lock, cell_run run,
                    float lead[STREAM_LEAD_BITS])
{
    const uint32_t place = stream_signal_place(lock->cell_bits);
    for (size_t i = 0; i < run.count; i++) {
        const uint64_t cell = (uint64_t)run.first_cell + i;
        const int index = stream_lead_index(cell);
        if (index >= 0) {
            const float nats = nats_at(lock, run.fixes[i], meter->steps.items[i].gain, place);
            lead[index] += stream_signal_whitening(cell) != 0 ? -nats : nats;
        }
    }
}

/* False where the whole cell is erased. */
static bool read_cell(const stream_lock *lock, cell_fix fix, float gain, int8_t *llrs)
{
    bool is_heard = false;
    for (uint32_t i = 0; i < lock->cell_bits - AIR_CELL_FRAMING; i++) {
        const float nats = nats_at(lock, fix, gain, stream_payload_place(lock->cell_bits, i));
        is_heard |= nats != 0;
        llrs[i] = llr_from_nats(nats);
    }
    return is_heard;
}

static void count_changes(const stream_lock *lock, cell_run run, track *target)
{
    const cell_fix *last = NULL;
    for (const cell_fix *fix = run.fixes; fix < run.fixes + run.count; fix++) {
        if (!fix->is_held) {
            continue;
        }
        if (last != NULL && row_owns(lock->view.row, fix->symbol)) {
            target->slips += lock_slip(lock, last, fix) != 0;
            target->flips += fix->polarity != last->polarity;
        }
        last = fix;
    }
}

void cells_keep(const gain_meter *meter, const stream_lock *lock, cell_run run, track *target)
{
    const uint32_t each = lock->cell_bits - AIR_CELL_FRAMING;
    int8_t llrs[SEGMENT_MAX_COUNT];
    segment open = {.kind = SEGMENT_STREAM, .llrs = llrs};
    count_changes(lock, run, target);
    for (size_t i = 0; i < run.count; i++) {
        const bool is_heard =
            row_owns(lock->view.row, run.fixes[i].symbol) &&
            read_cell(lock, run.fixes[i], meter->steps.items[i].gain, llrs + open.count);
        if (open.count == 0) {
            open.first = ((uint32_t)run.first_cell + (uint32_t)i) * each;
        }
        open.count += is_heard ? each : 0;
        const bool ends = !is_heard || i + 1 == run.count || open.count + each > SEGMENT_MAX_COUNT;
        if (ends && open.count != 0) {
            track_append(target, open, true);
            open.count = 0;
        }
    }
}
