/* The beacon's code: a CRC and a tail-biting convolutional code, sent over and over. */
#include "radio/modem/frame.h"

#include "codec/base/crc.h"
#include "codec/base/random.h"

enum {
    SYMBOLS_BITS = 14,
    PEAK_BITS = 4,
    CHECKED_BITS = MODEM_MESSAGE_BITS + SYMBOLS_BITS + PEAK_BITS,
    CRC_BITS = BEACON_BITS - CHECKED_BITS,
    MEMORY = 6,
    STATES = 1 << MEMORY,
    OUTPUTS = BEACON_CODE_BITS / BEACON_BITS,
    /* Neighbours on the air lie this far apart in the codeword, so that a fade leaves no hole. */
    STRIDE = 109,
    /* The decoder goes round the circle of bits this often, and keeps the middle lap. */
    LAPS = 3,
};

/* One cell may be wrong in a way that its precision does not show. */
#define MAX_CELL_RATIO 6.0F

static const uint8_t generators[OUTPUTS] = {0133, 0171, 0165};

/* ---- Fields. Each byte of `bits` holds one bit, and the highest bit comes first. ---- */

static void put_field(uint8_t *bits, uint64_t value, int count)
{
    for (int i = 0; i < count; i++) {
        bits[i] = value >> (count - 1 - i) & 1;
    }
}

static uint64_t get_field(const uint8_t *bits, int count)
{
    uint64_t value = 0;
    for (int i = 0; i < count; i++) {
        value = value << 1 | bits[i];
    }
    return value;
}

static uint32_t crc_of(const uint8_t *bits)
{
    return codec_crc32(0, bits, CHECKED_BITS) & ((1U << CRC_BITS) - 1);
}

/* Scrambled by their CRC, two beacons differ all over, however much they have in common. Doing it
 * again undoes it. */
static void scramble(uint8_t *bits)
{
    uint64_t random = get_field(bits + CHECKED_BITS, CRC_BITS);
    for (int i = 0; i < CHECKED_BITS; i++) {
        bits[i] ^= random_next(&random) & 1;
    }
}

/* ---- Sending ---- */

/* The shift register has the newest bit highest. */
static uint8_t code_bit(uint32_t shift_register, int output)
{
    return (uint8_t)__builtin_parity(shift_register & generators[output]);
}

beacon_codeword beacon_encode(const modem_beacon *beacon)
{
    uint8_t bits[BEACON_BITS];
    put_field(bits, beacon->symbols, SYMBOLS_BITS);
    put_field(bits + SYMBOLS_BITS, beacon->peak - MODEM_MIN_PEAK, PEAK_BITS);
    put_field(bits + SYMBOLS_BITS + PEAK_BITS, beacon->message, MODEM_MESSAGE_BITS);
    put_field(bits + CHECKED_BITS, crc_of(bits), CRC_BITS);
    scramble(bits);

    beacon_codeword codeword;
    uint32_t shift_register = 0;
    for (int i = -MEMORY; i < BEACON_BITS; i++) {
        const uint32_t bit = bits[(i + BEACON_BITS) % BEACON_BITS];
        shift_register = bit << MEMORY | shift_register >> 1;
        for (int output = 0; i >= 0 && output < OUTPUTS; output++) {
            codeword.bits[OUTPUTS * i + output] = code_bit(shift_register, output);
        }
    }
    return codeword;
}

/* `slot` counts the I and Q of a symbol's beacon cells. */
static uint32_t place_of(uint32_t symbol, uint32_t slot)
{
    return (symbol * SYMBOL_BEACON_BITS + slot) * STRIDE % BEACON_CODE_BITS;
}

/* What the slot holds if its bit is 0. */
static float level_of(uint32_t symbol, uint32_t slot)
{
    const float level = sqrtf(PILOT_POWER / 2);
    return frame_random((int)symbol) >> (1 + slot) & 1 ? -level : level;
}

phasor beacon_cell(const beacon_codeword *codeword, uint32_t symbol, uint32_t cell)
{
    float parts[2];
    for (uint32_t part = 0; part < 2; part++) {
        const uint32_t slot = 2 * cell + part;
        const float level = level_of(symbol, slot);
        parts[part] = codeword->bits[place_of(symbol, slot)] ? -level : level;
    }
    return phasor_of(parts[0], parts[1]);
}

/* ---- Receiving ---- */

void beacon_hear(beacon_bits *bits, uint32_t cell, phasor value, float precision)
{
    const float parts[2] = {crealf(value), cimagf(value)};
    for (uint32_t part = 0; part < 2; part++) {
        const uint32_t slot = 2 * cell + part;
        const float ratio = 4 * level_of(bits->symbol, slot) * parts[part] * precision;
        bits->ratios[slot] = fmaxf(-MAX_CELL_RATIO, fminf(ratio, MAX_CELL_RATIO));
    }
}

void beacon_add(beacon_evidence *evidence, const beacon_bits *bits)
{
    for (uint32_t slot = 0; slot < SYMBOL_BEACON_BITS; slot++) {
        evidence->ratios[place_of(bits->symbol, slot)] += bits->ratios[slot];
    }
}

float beacon_mismatch(const beacon_codeword *codeword, const beacon_bits *bits)
{
    float sum = 0;
    for (uint32_t slot = 0; slot < SYMBOL_BEACON_BITS; slot++) {
        const float ratio = bits->ratios[slot];
        const float against = codeword->bits[place_of(bits->symbol, slot)] ? ratio : -ratio;
        sum += logf((1 + expf(against)) / 2);
    }
    return sum;
}

/* One step of Viterbi's algorithm. Returns the bit that each state's best path shifted out. */
static uint64_t extend_paths(float *scores, const float *ratios)
{
    float extended[2 * STATES];
    for (uint32_t shift_register = 0; shift_register < 2 * STATES; shift_register++) {
        float score = scores[shift_register % STATES];
        for (int output = 0; output < OUTPUTS; output++) {
            score += code_bit(shift_register, output) ? -ratios[output] : ratios[output];
        }
        extended[shift_register] = score;
    }
    uint64_t choices = 0;
    for (uint32_t state = 0; state < STATES; state++) {
        const uint32_t oldest = extended[2 * state + 1] > extended[2 * state];
        scores[state] = extended[2 * state + oldest];
        choices |= (uint64_t)oldest << state;
    }
    return choices;
}

static void find_likeliest_bits(const beacon_evidence *evidence, uint8_t *bits)
{
    uint64_t choices[LAPS * BEACON_BITS];
    float scores[STATES] = {0};
    for (int step = 0; step < LAPS * BEACON_BITS; step++) {
        choices[step] = extend_paths(scores, evidence->ratios + OUTPUTS * (step % BEACON_BITS));
    }
    /* Within a lap, the paths back from all states have merged. */
    uint32_t state = 0;
    for (int step = LAPS * BEACON_BITS - 1; step >= BEACON_BITS; step--) {
        bits[step % BEACON_BITS] = (uint8_t)(state >> (MEMORY - 1));
        state = (2 * state + (uint32_t)(choices[step] >> state & 1)) % STATES;
    }
}

/* Roughly the bits of information in the evidence. */
static float information_in(const beacon_evidence *evidence)
{
    float sum = 0;
    for (int i = 0; i < BEACON_CODE_BITS; i++) {
        const float mean = tanhf(evidence->ratios[i] / 2);
        sum += mean * mean;
    }
    return sum;
}

bool beacon_decode(const beacon_evidence *evidence, modem_beacon *beacon)
{
    /* A hopeless attempt could only pass the CRC by chance. */
    if (information_in(evidence) < 1.2F * BEACON_BITS) {
        return false;
    }
    uint8_t bits[BEACON_BITS];
    find_likeliest_bits(evidence, bits);
    scramble(bits);
    const uint32_t symbols = (uint32_t)get_field(bits, SYMBOLS_BITS);
    if (get_field(bits + CHECKED_BITS, CRC_BITS) != crc_of(bits) || symbols == 0 ||
        symbols > MODEM_MAX_SYMBOLS) {
        return false;
    }
    beacon->symbols = symbols;
    beacon->peak = MODEM_MIN_PEAK + (uint32_t)get_field(bits + SYMBOLS_BITS, PEAK_BITS);
    beacon->message = get_field(bits + SYMBOLS_BITS + PEAK_BITS, MODEM_MESSAGE_BITS);
    return true;
}
