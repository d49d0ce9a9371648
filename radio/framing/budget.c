#include "radio/framing/budget.h"

/* A receiver has to get about this much information out of each of a cell's two framing bits. */
enum { FRAMING_INFORMATION = 300 };

static const uint32_t cell_lengths[AIR_CELL_KINDS] = {8, 16, 32, 48, 64, 96, AIR_MAX_CELL};
static const uint32_t least_cells[AIR_GRADES] = {320, 480, 704, 1024, 1536, 2304, 3328, 6400};
/* A tiny picture gives up some margin for size. */
static const uint32_t least_short_cells[AIR_GRADES] = {256, 256, 288, 416, 640, 960, 1408, 2688};

uint32_t air_cell_bits(uint32_t cell_kind)
{
    return cell_lengths[cell_kind];
}

uint32_t air_unit_bits(air_framing framing)
{
    if (framing.is_voice) {
        return AIR_VOICE_UNIT;
    }
    return framing.packet_size != 0 ? 8 * framing.packet_size : cell_lengths[framing.cell_kind];
}

uint32_t air_unit_payload(air_framing framing)
{
    if (framing.is_voice) {
        return AIR_VOICE_UNIT;
    }
    return air_unit_bits(framing) -
           (framing.packet_size != 0 ? 8 * AIR_PACKET_FRAMING : AIR_CELL_FRAMING);
}

static uint32_t least_units(air_framing framing)
{
    if (framing.is_voice) {
        return AIR_LEAST_VOICE_UNITS;
    }
    const uint32_t *table = framing.cell_kind == 0 ? least_short_cells : least_cells;
    return framing.packet_size != 0 ? 1 : table[framing.grade];
}

uint64_t air_units(air_framing framing, uint64_t payload_bits)
{
    const uint32_t each = air_unit_payload(framing);
    const uint64_t units = (payload_bits + each - 1) / each;
    const uint64_t least = least_units(framing);
    return units > least ? units : least;
}

static uint32_t grade_for(codec_channel worst)
{
    const uint64_t capacity = channel_moments_of(worst).capacity;
    uint32_t grade = 0;
    while (grade + 1 < AIR_GRADES &&
           least_cells[grade] * capacity < FRAMING_INFORMATION * CHANNEL_UNIT) {
        grade++;
    }
    return grade;
}

static uint64_t framed_bits(air_framing framing, uint64_t payload_bits)
{
    return air_units(framing, payload_bits) * air_unit_bits(framing);
}

air_framing air_choose_framing(uint64_t payload_bits, uint32_t packet_size, codec_channel worst)
{
    if (packet_size != 0) {
        return (air_framing){.packet_size = packet_size};
    }
    air_framing best = {.grade = grade_for(worst)};
    for (air_framing other = best; other.cell_kind < AIR_CELL_KINDS; other.cell_kind++) {
        if (framed_bits(other, payload_bits) < framed_bits(best, payload_bits)) {
            best = other;
        }
    }
    return best;
}

uint64_t air_bits(uint64_t payload_bits, uint32_t packet_size, codec_channel worst)
{
    return framed_bits(air_choose_framing(payload_bits, packet_size, worst), payload_bits);
}

uint64_t air_payload(uint64_t bits, uint32_t packet_size, codec_channel worst)
{
    air_framing framing = {.packet_size = packet_size, .grade = grade_for(worst)};
    uint64_t most = 0;
    for (; framing.cell_kind < AIR_CELL_KINDS; framing.cell_kind++) {
        const uint64_t units = bits / air_unit_bits(framing);
        const uint64_t payload = units * air_unit_payload(framing);
        if (units >= air_units(framing, 0) && payload > most) {
            most = payload;
        }
    }
    return most;
}
