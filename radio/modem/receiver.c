/* The receiver's states. It searches until it has a lock, goes back to where the transmission
 * began, and follows it block by block. Whenever the newest symbols are not heard it searches
 * again, and so finds the transmission after a jump in the sound, or the next one. */
#include <stdlib.h>

#include "codec/base/memory.h"
#include "radio/modem/beacon.h"
#include "radio/modem/equaliser.h"
#include "radio/modem/search.h"

enum {
    /* The symbols that can wait for the beacon: 74 seconds. */
    MAX_WAITING = 2048,
    /* A transmission has ended when this many symbols were not heard: 12 seconds. */
    PATIENCE = 333,
    /* The search starts when this many at the end of a window were not heard. */
    DOUBT = 12,
    /* A new lock is the same transmission if the sound has jumped by no more than this. */
    MAX_JUMP = 2 * BASEBAND_RATE,
    /* How often the first window is worked through, to make the search's rough clock exact. */
    SETTLING_RUNS = 3,
    FLUSH_SECONDS = 2,
};

/* The transmission that is being followed. */
typedef struct transmission {
    bool is_followed;
    bool is_in_doubt;
    symbol_clock clock;
    int block;            /* the first symbol of the next block */
    symbol_range allowed; /* the symbols that it may have */
    symbol_range heard;   /* in the last window */
    int given_end;        /* the symbol after the last one that was given */
    int heard_end;        /* the same for those that were heard, the look ahead included */

    bool has_beacon;
    beacon_evidence evidence;
    uint32_t waiting_count;
    double gain_power; /* sums over its symbols */
    double noise_power;
    modem_reception reception;
} transmission;

struct modem_receiver {
    modem_listener listener;
    double used_until; /* the time up to which the sound belongs to a transmission */
    double flushed;    /* the seconds of silence that flushes have added */
    transmission current;
    modem_symbol waiting[MAX_WAITING];
    baseband signal;
    searcher search;
    equaliser equaliser;
};

modem_receiver *modem_receiver_new(uint32_t rate, const modem_listener *listener)
{
    modem_receiver *receiver = codec_alloc(1, sizeof *receiver);
    if (receiver == NULL) {
        return NULL;
    }
    receiver->listener = *listener;
    baseband_init(&receiver->signal, rate);
    search_init(&receiver->search);
    equaliser_init(&receiver->equaliser);
    return receiver;
}

void modem_receiver_free(modem_receiver *receiver)
{
    free(receiver);
}

/* ---- Giving symbols ---- */

static void update_reception(modem_receiver *receiver)
{
    transmission *current = &receiver->current;
    modem_reception *reception = &current->reception;
    const double power = frame_symbol_power(modem_clipping_noise(reception->beacon.peak));
    const double noise = current->noise_power * CARRIERS_IN_2500_HZ;
    reception->snr = 10 * log10(power * current->gain_power / noise);
    reception->start = (current->clock.start - BASEBAND_DELAY) / BASEBAND_RATE - receiver->flushed;
    reception->clock_error = PERIOD / current->clock.period - 1;
    reception->tuning_error =
        current->clock.frequency * BASEBAND_RATE - reception->clock_error * CENTRE_HZ;
}

static void give_waiting(modem_receiver *receiver)
{
    transmission *current = &receiver->current;
    modem_reception *reception = &current->reception;
    const float clipping = (float)modem_clipping_noise(reception->beacon.peak);
    for (uint32_t i = 0; i < current->waiting_count; i++) {
        modem_symbol *symbol = &receiver->waiting[i];
        for (int cell = 0; cell < MODEM_SYMBOL_CELLS; cell++) {
            symbol->precision[cell] /= 1 + clipping * symbol->precision[cell];
        }
        if (symbol->index < reception->beacon.symbols) {
            reception->symbols_heard++;
            receiver->listener.symbol(receiver->listener.user, reception, symbol);
        }
    }
    current->waiting_count = 0;
}

static void take_symbol(modem_receiver *receiver, uint32_t index, const equalised_symbol *heard)
{
    transmission *current = &receiver->current;
    const frame_layout layout = frame_layout_of(index);
    for (uint32_t i = 0; i < SYMBOL_BEACON_CELLS; i++) {
        const int carrier = layout.beacon[i];
        beacon_hear(&current->evidence, index, i, heard->cells[carrier], heard->precision[carrier]);
    }
    current->gain_power += heard->gain_power;
    current->noise_power += heard->noise_power;
    if (current->waiting_count == MAX_WAITING) {
        return;
    }
    modem_symbol *symbol = &receiver->waiting[current->waiting_count++];
    symbol->index = index;
    for (int i = 0; i < MODEM_SYMBOL_CELLS; i++) {
        symbol->cells[2 * i] = crealf(heard->cells[layout.data[i]]);
        symbol->cells[2 * i + 1] = cimagf(heard->cells[layout.data[i]]);
        symbol->precision[i] = heard->precision[layout.data[i]];
    }
}

static void take_block(modem_receiver *receiver)
{
    transmission *current = &receiver->current;
    const symbol_range heard =
        equaliser_run(&receiver->equaliser, &receiver->signal, &current->clock, current->block,
                      current->allowed, current->heard);
    current->heard = heard;
    if (heard.end > current->heard_end) {
        current->heard_end = heard.end;
    }
    if (heard.end > 0) {
        receiver->used_until = clock_time(&current->clock, heard.end);
    }
    current->is_in_doubt = heard.end == 0 || heard.end + DOUBT < current->block + BLOCK + MARGIN;
    for (int index = current->block; index < current->block + BLOCK; index++) {
        equalised_symbol symbol;
        if (index >= current->given_end && equaliser_symbol(&receiver->equaliser, index, &symbol)) {
            take_symbol(receiver, (uint32_t)index, &symbol);
            current->given_end = index + 1;
        }
    }
    current->block += BLOCK;

    if (!current->has_beacon && beacon_decode(&current->evidence, &current->reception.beacon)) {
        current->has_beacon = true;
        current->allowed.end = (int)current->reception.beacon.symbols;
        update_reception(receiver);
        receiver->listener.begin(receiver->listener.user, &current->reception);
    }
    if (current->has_beacon) {
        update_reception(receiver);
        give_waiting(receiver);
    }
}

/* ---- Following ---- */

/* Gives what has been heard, without waiting for the rest of its windows. */
static void catch_up(modem_receiver *receiver)
{
    const transmission *current = &receiver->current;
    while (current->is_followed && current->block < current->heard_end) {
        take_block(receiver);
    }
}

static void end_transmission(modem_receiver *receiver)
{
    if (receiver->current.has_beacon) {
        receiver->listener.end(receiver->listener.user, &receiver->current.reception);
    }
    receiver->current = (transmission){0};
}

static void follow(modem_receiver *receiver)
{
    const transmission *current = &receiver->current;
    while (current->is_followed) {
        if (current->block >= current->allowed.end ||
            current->block + MARGIN > current->heard_end + PATIENCE) {
            end_transmission(receiver);
            return;
        }
        const double needed = fmin(current->block + BLOCK + MARGIN, current->allowed.end);
        if (clock_time(&current->clock, needed + 1) > (double)receiver->signal.count) {
            return;
        }
        take_block(receiver);
    }
}

/* ---- Locking ---- */

/* The symbols that lie in sound which no transmission has used. */
static symbol_range unused_symbols(const modem_receiver *receiver, const symbol_clock *clock)
{
    const double first = round((receiver->used_until - clock->start) / clock->period);
    return (symbol_range){(int)fmax(first, 0), MODEM_MAX_SYMBOLS};
}

/* Goes back block by block, to the first one that has anything of the transmission. */
static int find_beginning(modem_receiver *receiver, symbol_clock *clock, int block,
                          symbol_range *heard)
{
    const symbol_range allowed = unused_symbols(receiver, clock);
    while (heard->first < heard->end && heard->first < block) {
        block -= BLOCK;
        *heard =
            equaliser_run(&receiver->equaliser, &receiver->signal, clock, block, allowed, *heard);
    }
    return block;
}

static void lock(modem_receiver *receiver, symbol_clock clock, int symbol)
{
    const int block = symbol < 0 ? 0 : symbol / BLOCK * BLOCK;
    symbol_range heard = {0, 0};
    for (int run = 0; run < SETTLING_RUNS; run++) {
        heard = equaliser_run(&receiver->equaliser, &receiver->signal, &clock, block,
                              unused_symbols(receiver, &clock), (symbol_range){0, 0});
        if (heard.first == heard.end) {
            return;
        }
    }
    catch_up(receiver);

    transmission *current = &receiver->current;
    const double jump = clock_time(&clock, block) - clock_time(&current->clock, block);
    if (!current->is_followed || fabs(jump) > MAX_JUMP || block >= current->allowed.end) {
        end_transmission(receiver);
        current->is_followed = true;
        current->allowed.end = MODEM_MAX_SYMBOLS;
    }
    current->allowed.first = unused_symbols(receiver, &clock).first;
    current->heard_end = heard.end;
    current->is_in_doubt = false;
    current->block = find_beginning(receiver, &clock, block, &heard);
    current->heard = heard;
    current->clock = clock;
}

static void look_for_transmission(modem_receiver *receiver)
{
    const transmission *current = &receiver->current;
    if (current->is_followed && !current->is_in_doubt) {
        return;
    }
    symbol_clock clock;
    int symbol = 0;
    if (search_run(&receiver->search, &receiver->signal, receiver->used_until, &clock, &symbol)) {
        lock(receiver, clock, symbol);
        follow(receiver);
    }
}

static void take_sample(modem_receiver *receiver, float sample)
{
    if (baseband_write(&receiver->signal, sample)) {
        follow(receiver);
        look_for_transmission(receiver);
    }
}

void modem_receiver_write(modem_receiver *receiver, const float *sound, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        take_sample(receiver, sound[i]);
    }
}

void modem_receiver_flush(modem_receiver *receiver)
{
    /* Silence pushes the end of the sound through the front end and the search. */
    for (uint32_t i = 0; i < FLUSH_SECONDS * receiver->signal.rate; i++) {
        take_sample(receiver, 0);
    }
    catch_up(receiver);
    end_transmission(receiver);
    receiver->used_until = (double)receiver->signal.count;
    receiver->flushed += FLUSH_SECONDS;
}
