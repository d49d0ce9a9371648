#include "radio/modem/delivery.h"

#include <string.h>

/* The log-likelihoods against the beacon at which symbols are dropped, and at which another
 * transmission has taken over. */
#define SUSPECT 9.0F
#define REPLACED 40.0F

static void drop_waiting(delivery *out, int count)
{
    out->waiting_count -= count;
    memmove(out->waiting, out->waiting + count, (size_t)out->waiting_count * sizeof *out->waiting);
}

void delivery_add(delivery *out, const equalised_symbol *symbol)
{
    if (out->waiting_count == MAX_WAITING) {
        drop_waiting(out, BLOCK);
    }
    out->waiting[out->waiting_count++] = *symbol;
}

static beacon_bits beacon_bits_of(const equalised_symbol *symbol)
{
    const frame_layout layout = frame_layout_of(symbol->index);
    beacon_bits bits = {.symbol = symbol->index};
    for (uint32_t i = 0; i < SYMBOL_BEACON_CELLS; i++) {
        const equalised_cell *cell = &symbol->cells[layout.beacon[i]];
        beacon_hear(&bits, i, cell->value, 1 / (cell->noise + PILOT_POWER * cell->gain_error));
    }
    return bits;
}

static bool find_beacon(delivery *out)
{
    beacon_evidence evidence = {{0}};
    for (int i = 0; i < out->waiting_count; i++) {
        const beacon_bits bits = beacon_bits_of(&out->waiting[i]);
        beacon_add(&evidence, &bits);
    }
    if (!beacon_decode(&evidence, &out->reception.beacon)) {
        return false;
    }
    out->codeword = beacon_encode(&out->reception.beacon);
    return true;
}

static void give(delivery *out, const equalised_symbol *heard)
{
    modem_reception *reception = &out->reception;
    if (heard->index >= reception->beacon.symbols) {
        return;
    }
    const double clipping_noise = modem_clipping_noise(reception->beacon.peak);
    out->gain_power += heard->gain_power;
    out->noise_power += heard->noise_power;
    reception->snr = 10 * log10(frame_symbol_power(clipping_noise) * out->gain_power /
                                (CARRIERS_IN_2500_HZ * out->noise_power));
    refine_symbol(&out->refiner, &out->codeword, (float)clipping_noise, heard,
                  &reception->symbols[reception->symbols_heard++]);
}

static void forget_beacon(delivery *out)
{
    if (out->reception.symbols_heard > 0) {
        out->listener(out->user, &out->reception);
    }
    out->reception.symbols_heard = 0;
    out->has_beacon = false;
    out->mismatch = 0;
    out->refiner = (refiner){0};
    out->gain_power = 0;
    out->noise_power = 0;
}

/* The pilots of all transmissions are the same, so only the beacon shows where a recording has been
 * cut from one to the same place in another. Symbols wait while they speak against the beacon. */
static void give_while_beacon_holds(delivery *out)
{
    int settled = 0;
    float mismatch = out->mismatch;
    for (int i = 0; i < out->waiting_count && out->has_beacon; i++) {
        const beacon_bits bits = beacon_bits_of(&out->waiting[i]);
        mismatch = fmaxf(mismatch + beacon_mismatch(&out->codeword, &bits), 0);
        if (mismatch > 0 && mismatch < SUSPECT) {
            continue;
        }
        for (; mismatch == 0 && settled <= i; settled++) {
            give(out, &out->waiting[settled]);
        }
        settled = i + 1;
        out->mismatch = mismatch;
        if (mismatch > REPLACED) {
            forget_beacon(out);
        }
    }
    drop_waiting(out, settled);
}

void delivery_run(delivery *out)
{
    while (out->has_beacon || find_beacon(out)) {
        out->has_beacon = true;
        give_while_beacon_holds(out);
        if (out->has_beacon) {
            return;
        }
    }
}

void delivery_end(delivery *out)
{
    for (int i = 0; out->has_beacon && i < out->waiting_count; i++) {
        give(out, &out->waiting[i]);
    }
    out->waiting_count = 0;
    forget_beacon(out);
}
