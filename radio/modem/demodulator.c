/* The receiver's states. It searches until it has a lock, goes back to where the transmission
 * began, and follows it block by block. Whenever the newest symbols are not heard it searches
 * again, and so finds the transmission after a jump in the sound, or the next one. */

#include "codec/base/memory.h"
#include "radio/modem/baseband.h"
#include "radio/modem/delivery.h"

enum {
    /* A transmission has ended when this many symbols were not heard: 12 seconds. */
    PATIENCE = 333,
    /* The search starts when this many at the end of a window were not heard. */
    UNHEARD_TO_SEARCH = 12,
    /* A new lock is the same transmission if the sound has jumped by no more than two seconds, and
     * only a few symbols come again. */
    MAX_JUMP = 2 * BASEBAND_RATE,
    MAX_OVERLAP = 8,
    /* How often the first window is worked through, to make the search's rough clock exact. */
    SETTLING_RUNS = 3,
    FLUSH_SECONDS = 2,
};

/* The transmission that is being followed. */
typedef struct transmission {
    bool is_followed;
    bool may_be_lost;
    symbol_clock clock;
    int block;          /* the first symbol of the next block */
    int first_allowed;  /* the symbols before it lie in sound that was used */
    symbol_range heard; /* in the last window */
    int given_end;      /* the symbol after the last one that was given */
    int heard_end;      /* the same for those that were heard, the look ahead included */
} transmission;

struct modem_receiver {
    double used_until; /* the time up to which the sound belongs to a transmission */
    transmission current;
    baseband signal;
    searcher search;
    equaliser equaliser;
    delivery delivery;
};

modem_receiver *modem_receiver_new(uint32_t rate, modem_listener *listener, void *user)
{
    /* Most of it is room for a long transmission, and is seldom touched. */
    modem_receiver *receiver = codec_alloc_unaligned(1, sizeof *receiver);
    if (receiver == NULL) {
        return NULL;
    }
    receiver->delivery.listener = listener;
    receiver->delivery.user = user;
    baseband_init(&receiver->signal, rate);
    search_init(&receiver->search);
    equaliser_init(&receiver->equaliser);
    return receiver;
}

const modem_reception *modem_receiver_peek(const modem_receiver *receiver)
{
    return receiver->delivery.reception.symbols_heard != 0 ? &receiver->delivery.reception : NULL;
}

/* ---- Following ---- */

static void report_clock(modem_receiver *receiver)
{
    const symbol_clock *clock = &receiver->current.clock;
    modem_reception *reception = &receiver->delivery.reception;
    reception->start = (clock->start - BASEBAND_DELAY) / BASEBAND_RATE;
    reception->clock_error = PERIOD / clock->period - 1;
    reception->tuning_error = clock->frequency * BASEBAND_RATE - reception->clock_error * CENTRE_HZ;
}

/* The symbol after the last one that the transmission can have. */
static int known_end(const modem_receiver *receiver)
{
    const delivery *out = &receiver->delivery;
    return out->has_beacon ? (int)out->reception.beacon.symbols : MODEM_MAX_SYMBOLS;
}

/* Works on the window around the next block. Returns whether anything in it was heard. */
static bool equalise(modem_receiver *receiver, transmission *track, int end)
{
    const symbol_range allowed = {track->first_allowed, end};
    track->heard = equaliser_run(&receiver->equaliser, &receiver->signal, &track->clock,
                                 track->block, allowed, track->heard);
    return track->heard.first < track->heard.end;
}

static void take_block(modem_receiver *receiver, int end)
{
    transmission *current = &receiver->current;
    if (equalise(receiver, current, end)) {
        current->heard_end = current->heard.end;
        report_clock(receiver);
    } else if (current->heard_end > current->block) {
        /* What the last window saw ahead was not the transmission after all. */
        current->heard_end = current->block;
    }
    current->may_be_lost = current->heard_end + UNHEARD_TO_SEARCH < current->block + BLOCK + MARGIN;
    receiver->used_until = clock_time(&current->clock, current->heard_end);
    for (int index = current->block; index < current->block + BLOCK; index++) {
        equalised_symbol symbol;
        if (index >= current->given_end && equaliser_symbol(&receiver->equaliser, index, &symbol)) {
            delivery_add(&receiver->delivery, &symbol);
            current->given_end = index + 1;
        }
    }
    current->block += BLOCK;
    delivery_run(&receiver->delivery);
}

/* Gives what has been heard before symbol `end`, without waiting for the rest of its windows. */
static void catch_up(modem_receiver *receiver, int end)
{
    const transmission *current = &receiver->current;
    while (current->is_followed && current->block < current->heard_end) {
        take_block(receiver, end);
    }
}

static void end_transmission(modem_receiver *receiver)
{
    delivery_end(&receiver->delivery);
    receiver->current = (transmission){0};
}

static void follow(modem_receiver *receiver)
{
    const transmission *current = &receiver->current;
    while (current->is_followed) {
        if (current->block >= known_end(receiver) ||
            current->block + MARGIN > current->heard_end + PATIENCE) {
            end_transmission(receiver);
            return;
        }
        const double needed = fmin(current->block + BLOCK + MARGIN, known_end(receiver));
        if (clock_time(&current->clock, needed + 1) > (double)receiver->signal.count) {
            return;
        }
        take_block(receiver, known_end(receiver));
    }
}

/* ---- Locking ---- */

static void go_back_to_beginning(modem_receiver *receiver, transmission *found)
{
    while (found->heard.first < found->block) {
        transmission earlier = *found;
        earlier.block -= BLOCK;
        if (!equalise(receiver, &earlier, MODEM_MAX_SYMBOLS)) {
            return;
        }
        *found = earlier;
    }
}

/* Whether a new lock goes on where the transmission was lost. */
static bool continues(const modem_receiver *receiver, const transmission *found)
{
    const transmission *current = &receiver->current;
    const double jump =
        clock_time(&found->clock, found->block) - clock_time(&current->clock, found->block);
    return current->is_followed && fabs(jump) <= MAX_JUMP && found->block < known_end(receiver) &&
           found->heard.first + MAX_OVERLAP >= current->given_end;
}

static void lock(modem_receiver *receiver, symbol_clock clock, int symbol)
{
    const double first_unused = round((receiver->used_until - clock.start) / clock.period);
    transmission found = {
        .is_followed = true,
        .clock = clock,
        .block = symbol < 0 ? 0 : symbol / BLOCK * BLOCK,
        .first_allowed = (int)fmax(first_unused, 0),
    };
    for (int run = 0; run < SETTLING_RUNS; run++) {
        found.heard = (symbol_range){0, 0};
        if (!equalise(receiver, &found, MODEM_MAX_SYMBOLS)) {
            return;
        }
    }
    found.heard_end = found.heard.end;
    go_back_to_beginning(receiver, &found);

    catch_up(receiver, receiver->current.heard_end);
    if (continues(receiver, &found)) {
        found.given_end = receiver->current.given_end;
    } else {
        end_transmission(receiver);
    }
    receiver->current = found;
}

static void look_for_transmission(modem_receiver *receiver)
{
    const transmission *current = &receiver->current;
    if (current->is_followed && !current->may_be_lost) {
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
    catch_up(receiver, known_end(receiver));
    end_transmission(receiver);
}
