/* The discrete Fourier transform, for sizes that are powers of two. */
#include <string.h>

#include "radio/modem/dsp.h"

/* Two phasors side by side, as every processor with vectors can hold them. */
typedef float phasor_pair __attribute__((vector_size(2 * sizeof(phasor))));

void fft_init(fft_table *table)
{
    table->reversed[0] = 0;
    for (int half = 1; half < FFT_MAX_SIZE; half *= 2) {
        for (int i = 0; i < half; i++) {
            table->twiddles[half + i] = phasor_turn(-0.5 * i / half);
            table->reversed[half + i] = (uint16_t)(table->reversed[i] + FFT_MAX_SIZE / 2 / half);
        }
    }
}

static void swap(phasor *a, phasor *b)
{
    const phasor kept = *a;
    *a = *b;
    *b = kept;
}

static void reverse_index_bits(const fft_table *table, phasor *values, int size)
{
    const int stride = FFT_MAX_SIZE / size;
    for (int i = 1; i < size; i++) {
        const int reversed = table->reversed[i * stride];
        if (i < reversed) {
            swap(&values[i], &values[reversed]);
        }
    }
}

static phasor_pair load_pair(const phasor *from)
{
    phasor_pair pair;
    memcpy(&pair, from, sizeof pair);
    return pair;
}

static void store_pair(phasor *to, phasor_pair pair)
{
    memcpy(to, &pair, sizeof pair);
}

static phasor_pair pair_times(phasor_pair a, phasor_pair b)
{
    const phasor_pair crossed = {a[1], a[0], a[3], a[2]};
    const phasor_pair real = {b[0], b[0], b[2], b[2]};
    const phasor_pair imaginary = {b[1], b[1], b[3], b[3]};
    return a * real + crossed * (imaginary * (phasor_pair){-1, 1, -1, 1});
}

void fft_forward(const fft_table *table, phasor *values, int size)
{
    reverse_index_bits(table, values, size);
    /* Halves of one point do not fill a pair, and their only twiddle is 1. */
    for (int i = 0; i + 1 < size; i += 2) {
        const phasor odd = values[i + 1];
        values[i + 1] = values[i] - odd;
        values[i] += odd;
    }
    for (int half = 2; half < size; half *= 2) {
        for (int i = 0; i < half; i += 2) {
            const phasor_pair twiddles = load_pair(&table->twiddles[half + i]);
            for (int at = i; at < size; at += 2 * half) {
                const phasor_pair even = load_pair(&values[at]);
                const phasor_pair turned = pair_times(load_pair(&values[at + half]), twiddles);
                store_pair(&values[at], even + turned);
                store_pair(&values[at + half], even - turned);
            }
        }
    }
}

void fft_inverse(const fft_table *table, phasor *values, int size)
{
    for (int i = 1; i < size / 2; i++) {
        swap(&values[i], &values[size - i]);
    }
    fft_forward(table, values, size);
}
