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

typedef struct recorder {
    sound made;
    size_t least;
} recorder;

static bool record(void *user, const float *samples, size_t count)
{
    recorder *job = user;
    memcpy(job->made.samples + job->made.count, samples, count * sizeof *samples);
    job->made.count += count;
    return job->made.count < job->least;
}

sound sound_of(const modem_transmission *sent, size_t least)
{
    recorder job = {{calloc((size_t)modem_length(sent), sizeof(float)), 0}, least};
    REQUIRE(job.made.samples != NULL);
    const bool is_whole = modem_transmit(sent, record, &job);
    REQUIRE(is_whole ? job.made.count == modem_length(sent) : job.made.count >= least);
    return job.made;
}

sound known_sound(const modem_beacon *beacon, uint32_t rate, uint32_t lead_in_ms)
{
    float(*cells)[2 * MODEM_SYMBOL_CELLS] = calloc(beacon->symbols, sizeof *cells);
    REQUIRE(cells != NULL);
    for (uint32_t symbol = 0; symbol < beacon->symbols; symbol++) {
        known_cells(beacon->message, symbol, cells[symbol]);
    }
    const sound result =
        sound_of(&(modem_transmission){*beacon, cells[0], rate, lead_in_ms}, SIZE_MAX);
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

static void log_symbol(logged_transmission *heard, const modem_symbol *symbol)
{
    float sent[2 * MODEM_SYMBOL_CELLS];
    known_cells(heard->beacon.message, symbol->index, sent);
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

static void log_transmission(void *user, const modem_reception *reception)
{
    listener_log *log = user;
    log->count++;
    logged_transmission *heard =
        &log->heard[(log->count < MAX_LOGGED ? log->count : MAX_LOGGED) - 1];
    *heard = (logged_transmission){.beacon = reception->beacon,
                                   .symbols_heard = reception->symbols_heard,
                                   .start = reception->start,
                                   .snr = reception->snr,
                                   .tuning_error = reception->tuning_error,
                                   .clock_error = reception->clock_error};
    REQUIRE(isfinite(reception->snr) && isfinite(reception->tuning_error));
    for (uint32_t i = 0; i < reception->symbols_heard; i++) {
        const modem_symbol *symbol = &reception->symbols[i];
        REQUIRE((i == 0 || symbol->index > symbol[-1].index) &&
                symbol->index < reception->beacon.symbols);
        log_symbol(heard, symbol);
    }
}

modem_receiver *logging_receiver(uint32_t rate, listener_log *log)
{
    modem_receiver *receiver = modem_receiver_new(rate, log_transmission, log);
    REQUIRE(receiver != NULL);
    return receiver;
}
