#include "tests/modem/listener.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "codec/base/random.h"

#define REQUIRE(condition) require(condition, #condition)

static void require(bool condition, const char *text)
{
    if (!condition) {
        fprintf(stderr, "not true: %s\n", text);
        abort();
    }
}

void known_cells(uint64_t message, uint32_t symbol, float *cells)
{
    uint64_t random = random_mix(message) + symbol;
    for (int i = 0; i < 2 * MODEM_SYMBOL_CELLS; i++) {
        /* The ones among 48 random bits are nearly Gaussian, with a variance of 12. */
        const uint64_t bits = random_next(&random);
        const double real_number = (__builtin_popcountll(bits >> 16) - 24) / sqrt(12);
        cells[i] = (float)(sqrt(0.375) * (bits & 1 ? -1 : 1) + sqrt(0.125) * real_number);
    }
}

sound known_sound(const modem_beacon *beacon, uint32_t rate, uint32_t lead_in_ms)
{
    float(*cells)[2 * MODEM_SYMBOL_CELLS] = calloc(beacon->symbols, sizeof *cells);
    REQUIRE(cells != NULL);
    for (uint32_t symbol = 0; symbol < beacon->symbols; symbol++) {
        known_cells(beacon->message, symbol, cells[symbol]);
    }
    modem_transmitter *transmitter = modem_transmitter_new(beacon, cells[0], rate, lead_in_ms);
    REQUIRE(transmitter != NULL);
    sound result = {.count = (size_t)modem_transmitter_length(transmitter)};
    result.samples = calloc(result.count + 1, sizeof(float));
    REQUIRE(result.samples != NULL);
    const size_t part = modem_transmitter_read(transmitter, result.samples, result.count / 3);
    const size_t rest =
        modem_transmitter_read(transmitter, result.samples + part, result.count + 1 - part);
    REQUIRE(part + rest == result.count);
    modem_transmitter_free(transmitter);
    free(cells);
    return result;
}

void sound_append(sound *whole, const sound *part, size_t first, size_t end)
{
    float *samples = realloc(whole->samples, (whole->count + end - first) * sizeof(float));
    REQUIRE(samples != NULL);
    memcpy(samples + whole->count, part->samples + first, (end - first) * sizeof(float));
    *whole = (sound){samples, whole->count + end - first};
}

double sound_power(const sound *signal)
{
    double sum = 0;
    for (size_t i = 0; i < signal->count; i++) {
        sum += signal->samples[i] * signal->samples[i];
    }
    return sum / (double)signal->count;
}

static logged_transmission *newest(listener_log *log)
{
    return &log->heard[(log->count < MAX_LOGGED ? log->count : MAX_LOGGED) - 1];
}

static void log_begin(void *user, const modem_reception *reception)
{
    listener_log *log = user;
    REQUIRE(!log->is_inside);
    log->is_inside = true;
    log->count++;
    *newest(log) = (logged_transmission){.reception = *reception};
}

static void log_symbol(void *user, const modem_reception *reception, const modem_symbol *symbol)
{
    listener_log *log = user;
    REQUIRE(log->is_inside);
    logged_transmission *heard = newest(log);
    REQUIRE(symbol->index >= heard->next_index && symbol->index < reception->beacon.symbols);
    REQUIRE(reception->beacon.message == heard->reception.beacon.message);
    heard->next_index = symbol->index + 1;

    float sent[2 * MODEM_SYMBOL_CELLS];
    known_cells(reception->beacon.message, symbol->index, sent);
    for (int i = 0; i < MODEM_SYMBOL_CELLS; i++) {
        const double precision = symbol->precision[i];
        const double real = symbol->cells[2 * i];
        const double imaginary = symbol->cells[2 * i + 1];
        REQUIRE(isfinite(real) && isfinite(imaginary) && isfinite(precision) && precision >= 0);
        const double error = pow(real - sent[2 * i], 2) + pow(imaginary - sent[2 * i + 1], 2);
        /* The generalised mutual information, which a wrong precision lowers. */
        const double power = real * real + imaginary * imaginary;
        heard->information += log1p(precision) + precision * (power / (1 + precision) - error);
        heard->misfit += error * precision;
        heard->blunders += error * precision > 20;
    }
}

static void log_end(void *user, const modem_reception *reception)
{
    listener_log *log = user;
    REQUIRE(log->is_inside);
    REQUIRE(isfinite(reception->snr) && isfinite(reception->tuning_error));
    log->is_inside = false;
    newest(log)->reception = *reception;
}

modem_receiver *logging_receiver(uint32_t rate, listener_log *log)
{
    const modem_listener listener = {log, log_begin, log_symbol, log_end};
    modem_receiver *receiver = modem_receiver_new(rate, &listener);
    REQUIRE(receiver != NULL);
    return receiver;
}
