#include "radio/modem/frame.h"

#include "codec/base/random.h"

/* The gaps are uneven. With even ones, a jump in the sound by a third of a body would leave the
 * pilots as they were, and turn the cells between them unseen. */
const uint8_t frame_columns[COLUMNS] = {0,  2,  6,  10, 13, 16, 18, 21, 25, 28, 32, 36,
                                        38, 42, 45, 48, 51, 54, 56, 59, 63, 67, 69, 73};

enum { PLAIN_CARRIERS = CARRIERS - COLUMNS, BEACON_HOP = 9 };

frame_layout frame_layout_of(uint32_t symbol)
{
    /* The beacon hops over the carriers that never have a pilot, with a cell in each half. */
    const uint32_t half = PLAIN_CARRIERS / SYMBOL_BEACON_CELLS;
    const uint32_t hop = symbol * BEACON_HOP % half;
    frame_layout layout = {{0}, {0}};
    uint32_t column = 0;
    uint32_t plain = 0;
    uint32_t data = 0;
    for (int carrier = 0; carrier < CARRIERS; carrier++) {
        if (carrier == frame_columns[column]) {
            if (column % CYCLE != symbol % CYCLE) {
                layout.data[data++] = (uint8_t)carrier;
            }
            column++;
            continue;
        }
        if (plain % half == hop) {
            layout.beacon[plain / half] = (uint8_t)carrier;
        } else {
            layout.data[data++] = (uint8_t)carrier;
        }
        plain++;
    }
    return layout;
}

uint64_t frame_random(int symbol)
{
    return random_mix((uint64_t)(symbol + 1) * RANDOM_INCREMENT);
}

float frame_pilot_sign(int symbol)
{
    return frame_random(symbol) & 1 ? -1.0F : 1.0F;
}

phasor frame_pilot(int symbol, int column)
{
    /* These signs keep the pilots of a symbol from adding up to a peak. */
    static const float signs[SYMBOL_PILOTS] = {1, 1, 1, -1, 1, -1};
    return sqrtf(PILOT_POWER) * frame_pilot_sign(symbol) * signs[column / CYCLE];
}

double frame_symbol_power(double clipping_noise)
{
    return MODEM_SYMBOL_CELLS * (1 + clipping_noise) +
           (SYMBOL_PILOTS + SYMBOL_BEACON_CELLS) * PILOT_POWER;
}
