#include "radio/framing/caption.h"

bool caption_is_name(const char *letters, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        if (letters[i] < ' ' || letters[i] > '~') {
            return false;
        }
    }
    return length >= 1 && length <= CAPTION_MAX_NAME;
}

static bool is_within(int32_t value, int32_t limit)
{
    return value >= -limit && value <= limit;
}

bool caption_is_position(caption_position position)
{
    return is_within(position.latitude, 90 * CAPTION_DEGREE) &&
           is_within(position.longitude, 180 * CAPTION_DEGREE) &&
           (!position.has_altitude || is_within(position.metres, CAPTION_MAX_METRES));
}

static uint8_t *put_field(uint8_t *to, uint32_t value, uint32_t size)
{
    while (size-- > 0) {
        *to++ = (uint8_t)(value >> 8 * size);
    }
    return to;
}

uint32_t caption_pack(const picture_caption *caption, uint8_t bytes[CAPTION_MAX_BYTES])
{
    uint8_t *to = bytes;
    if (caption->sender[0] != '\0') {
        to += 2;
        for (const char *letter = caption->sender; *letter != '\0'; letter++) {
            *to++ = (uint8_t)*letter;
        }
        bytes[0] = RECORD_SENDER;
        bytes[1] = (uint8_t)(to - bytes - 2);
    }
    if (caption->taken != 0) {
        *to++ = RECORD_TAKEN;
        *to++ = 4;
        to = put_field(to, caption->taken, 4);
    }
    const caption_position *position = &caption->position;
    if (position->is_known) {
        const uint32_t altitude_size = position->has_altitude ? 3 : 0;
        *to++ = RECORD_POSITION;
        *to++ = (uint8_t)(8 + altitude_size);
        to = put_field(to, (uint32_t)position->latitude, 4);
        to = put_field(to, (uint32_t)position->longitude, 4);
        to = put_field(to, (uint32_t)position->metres, altitude_size);
    }
    return (uint32_t)(to - bytes);
}
