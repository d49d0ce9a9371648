#include "codec/light/state.h"

#include "codec/base/maths.h"

row_site light_site(const light_state *state, const stored_row *row, uint32_t column_parity)
{
    const uint32_t own = store_orientation(column_parity, row->y);
    const uint32_t index = own == BAND_LL ? 0 : 3 * (state->header.levels - 1 - row->level) + own;
    const subband *band = &state->bands.band[index];
    const uint32_t side = 1U << LIGHT_BLOCK_LOG2;
    const uint32_t across = (band->width + side - 1) / side;
    const uint32_t down = (band->height + side - 1) / side;
    const uint32_t y = row->y / 2;
    return (row_site){
        .block = {.y = (uint16_t)(y / side * side),
                  .height = (uint16_t)maths_min(side, band->height - y / side * side),
                  .component = (uint8_t)row->component,
                  .band = (uint8_t)index},
        .block_index = state->first_blocks[index] + (row->component * down + y / side) * across,
        .passes = {passes_at(own, row->component, 0, y), passes_at(own, row->component, 1, y)}};
}

uint32_t light_step_of(uint32_t step_code)
{
    const uint64_t step = (uint64_t)(STEP_CODES_PER_OCTAVE + step_code % STEP_CODES_PER_OCTAVE)
                          << (step_code / STEP_CODES_PER_OCTAVE);
    /* The code of a step of 1 gives 2^17 above. */
    return (uint32_t)maths_clamp((int64_t)(step >> (17 - MAGNITUDE_BITS)), 1, INT32_MAX);
}

uint32_t light_scale(const light_state *state, uint32_t level, uint32_t band)
{
    const uint32_t step = light_step_of(state->header.step_code);
    return (uint32_t)((((uint64_t)state->store.gains[level][band] << MAGNITUDE_BITS) + step / 2) /
                      step);
}
