/* The discrete Fourier transform, for sizes that are powers of two. */
#include "radio/modem/dsp.h"

void fft_init(fft_table *table)
{
    for (int half = 1; half < FFT_MAX_SIZE; half *= 2) {
        for (int i = 0; i < half; i++) {
            table->twiddles[half + i] = phasor_turn(-0.5 * i / half);
        }
    }
}

static void swap(phasor *a, phasor *b)
{
    const phasor kept = *a;
    *a = *b;
    *b = kept;
}

static void reverse_index_bits(phasor *values, int size)
{
    int reversed = 0;
    for (int i = 1; i < size; i++) {
        int bit = size / 2;
        for (; reversed & bit; bit /= 2) {
            reversed ^= bit;
        }
        reversed ^= bit;
        if (i < reversed) {
            swap(&values[i], &values[reversed]);
        }
    }
}

void fft_forward(const fft_table *table, phasor *values, int size)
{
    reverse_index_bits(values, size);
    for (int half = 1; half < size; half *= 2) {
        const phasor *twiddles = table->twiddles + half;
        for (phasor *even = values; even < values + size; even += 2 * half) {
            phasor *odd = even + half;
            for (int i = 0; i < half; i++) {
                const phasor turned = phasor_times(odd[i], twiddles[i]);
                odd[i] = even[i] - turned;
                even[i] += turned;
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
