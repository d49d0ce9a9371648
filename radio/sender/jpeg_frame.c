#include "radio/sender/jpeg_frame.h"

enum {
    BASELINE = 0xC0,
    EXTENDED = 0xC1,
    CODES = 0xC4,
    LAST_FRAME_KIND = 0xCF,
    SCAN = 0xDA,
    QUANTISERS = 0xDB,
    INTERVAL = 0xDD,
    ADOBE = 0xEE,
    ADOBE_SIZE = 12,
    TABLES = 4,
    /* Some camera modules give a few bytes of their own first. */
    MOST_LEADING_BYTES = 16
};

typedef struct marker_reader {
    jpeg_frame *frame;
    const uint8_t *quantisers[TABLES], *codes[2][TABLES];
    const uint8_t *components; /* three bytes for each */
    bool is_rgb;
} marker_reader;

static uint32_t two_bytes(const uint8_t *bytes)
{
    return (uint32_t)bytes[0] << 8 | bytes[1];
}

static bool read_quantisers(marker_reader *reader, const uint8_t *at, size_t left)
{
    while (left > 0) {
        const size_t size = 1 + JPEG_BLOCK * (*at >> 4 != 0 ? 2U : 1U);
        if (size > left || *at % 16 >= TABLES) {
            return false;
        }
        reader->quantisers[*at % 16] = at;
        at += size;
        left -= size;
    }
    return true;
}

static bool read_codes(marker_reader *reader, const uint8_t *at, size_t left)
{
    while (left > JPEG_LONGEST_CODE) {
        size_t size = 1 + JPEG_LONGEST_CODE;
        uint32_t used = 0; /* of all codes of the longest length */
        for (size_t length = 1; length <= JPEG_LONGEST_CODE; length++) {
            size += at[length];
            used = 2 * used + at[length];
        }
        if (size > left || *at >> 4 > 1 || *at % 16 >= TABLES || used > 1U << JPEG_LONGEST_CODE) {
            return false;
        }
        reader->codes[*at >> 4][*at % 16] = at + 1;
        at += size;
        left -= size;
    }
    return left == 0;
}

static jscc_sender_status read_frame(marker_reader *reader, const uint8_t *at, size_t size)
{
    jpeg_frame *frame = reader->frame;
    if (size < 6 || size != 6 + 3 * (size_t)at[5] || reader->components != NULL) {
        return JSCC_SENDER_ERROR_NOT_JPEG;
    }
    frame->height = two_bytes(at + 1);
    frame->width = two_bytes(at + 3);
    frame->components = at[5];
    reader->components = at + 6;
    const bool is_usual = at[0] == 8 && frame->width > 0 && frame->height > 0 &&
                          (at[5] == 1 || at[5] == JPEG_MAX_COMPONENTS);
    return is_usual ? JSCC_SENDER_OK : JSCC_SENDER_ERROR_JPEG_KIND;
}

static jscc_sender_status read_scan(const marker_reader *reader, const uint8_t *at, size_t size)
{
    jpeg_frame *frame = reader->frame;
    if (reader->components == NULL || size < 1 || size != 4 + 2 * (size_t)at[0]) {
        return JSCC_SENDER_ERROR_NOT_JPEG;
    }
    const bool is_colour = frame->components > 1;
    if (at[0] != frame->components ||
        (is_colour && (reader->is_rgb || reader->components[0] == 'R'))) {
        return JSCC_SENDER_ERROR_JPEG_KIND;
    }
    for (size_t i = 0; i < frame->components; i++) {
        const uint8_t *declared = reader->components + 3 * i;
        const uint8_t *scanned = at + 1 + 2 * i;
        /* A single component is not interleaved, whatever it declares. */
        const uint8_t across = is_colour ? declared[1] >> 4 : 1;
        const uint8_t down = is_colour ? declared[1] % 16 : 1;
        const jpeg_component component = {
            across,
            down,
            reader->quantisers[declared[2] % TABLES],
            {reader->codes[0][(scanned[1] >> 4) % TABLES], reader->codes[1][scanned[1] % TABLES]}};
        if (scanned[0] != declared[0] || across - 1U > 1 || down - 1U > 1 ||
            component.quantiser == NULL || component.codes[0] == NULL ||
            component.codes[1] == NULL) {
            return JSCC_SENDER_ERROR_JPEG_KIND;
        }
        frame->component[i] = component;
        frame->across = across > frame->across ? across : frame->across;
        frame->down = down > frame->down ? down : frame->down;
    }
    frame->scan = at + size;
    return JSCC_SENDER_OK;
}

static jscc_sender_status read_segment(marker_reader *reader, uint32_t marker, const uint8_t *at,
                                       size_t size)
{
    bool is_sound = true;
    switch (marker) {
    case BASELINE:
    case EXTENDED:
        return read_frame(reader, at, size);
    case SCAN:
        return read_scan(reader, at, size);
    case CODES:
        is_sound = read_codes(reader, at, size);
        break;
    case QUANTISERS:
        is_sound = read_quantisers(reader, at, size);
        break;
    case INTERVAL:
        is_sound = size == 2;
        reader->frame->restart_interval = is_sound ? two_bytes(at) : 0;
        break;
    case ADOBE:
        reader->is_rgb = size >= ADOBE_SIZE && at[0] == 'A' && at[ADOBE_SIZE - 1] == 0;
        break;
    default:
        return marker > EXTENDED && marker <= LAST_FRAME_KIND ? JSCC_SENDER_ERROR_JPEG_KIND
                                                              : JSCC_SENDER_OK;
    }
    return is_sound ? JSCC_SENDER_OK : JSCC_SENDER_ERROR_NOT_JPEG;
}

jscc_sender_status jpeg_frame_read(jpeg_frame *frame, const uint8_t *bytes, size_t size)
{
    *frame = (jpeg_frame){.end = bytes + size};
    marker_reader reader = {.frame = frame};
    size_t at = 2;
    for (; at <= size && two_bytes(bytes + at - 2) != (JPEG_MARKER << 8 | JPEG_START); at++) {
        if (at > MOST_LEADING_BYTES) {
            return JSCC_SENDER_ERROR_NOT_JPEG;
        }
    }
    jscc_sender_status status = JSCC_SENDER_OK;
    while (status == JSCC_SENDER_OK && frame->scan == NULL) {
        if (at + 4 > size || bytes[at] != JPEG_MARKER) {
            return JSCC_SENDER_ERROR_NOT_JPEG;
        }
        if (bytes[at + 1] == JPEG_MARKER) {
            at++; /* fill */
            continue;
        }
        const size_t length = two_bytes(bytes + at + 2);
        if (length < 2 || length > size - at - 2) {
            return JSCC_SENDER_ERROR_NOT_JPEG;
        }
        status = read_segment(&reader, bytes[at + 1], bytes + at + 4, length - 2);
        at += 2 + length;
    }
    return status;
}
