#include "radio/sender/jpeg_frame.h"

#include "codec/base/maths.h"

enum {
    BASELINE = 0xC0,
    EXTENDED = 0xC1,
    CODES = 0xC4,
    LAST_FRAME_KIND = 0xCF,
    SCAN = 0xDA,
    QUANTISERS = 0xDB,
    INTERVAL = 0xDD,
    JFIF = 0xE0,
    EXIF = 0xE1,
    ADOBE = 0xEE,
    ADOBE_SIZE = 12,
    TABLES = 4,
    MOST_BLOCKS_ALONG = 4,
    /* Some camera modules give a few bytes of their own first. */
    MOST_LEADING_BYTES = 16
};

typedef struct marker_reader {
    jpeg_frame *frame;
    const uint8_t *quantisers[TABLES], *codes[2][TABLES];
    const uint8_t *components; /* three bytes for each */
    uint32_t scanned;          /* components so far */
    uint16_t restart_interval;
    const uint8_t *adobe_transform; /* or NULL */
    bool is_jfif;
} marker_reader;

/* The Huffman tables of annex K, as their segment has them. Motion JPEG leaves them out. */
static const uint8_t usual_codes[] = {
    0,   0,   1,   5,   1,   1,   1,   1,   1,   1,   0,   0,   0,   0,   0,   0,   0,   0,   1,
    2,   3,   4,   5,   6,   7,   8,   9,   10,  11,  16,  0,   2,   1,   3,   3,   2,   4,   3,
    5,   5,   4,   4,   0,   0,   1,   125, 1,   2,   3,   0,   4,   17,  5,   18,  33,  49,  65,
    6,   19,  81,  97,  7,   34,  113, 20,  50,  129, 145, 161, 8,   35,  66,  177, 193, 21,  82,
    209, 240, 36,  51,  98,  114, 130, 9,   10,  22,  23,  24,  25,  26,  37,  38,  39,  40,  41,
    42,  52,  53,  54,  55,  56,  57,  58,  67,  68,  69,  70,  71,  72,  73,  74,  83,  84,  85,
    86,  87,  88,  89,  90,  99,  100, 101, 102, 103, 104, 105, 106, 115, 116, 117, 118, 119, 120,
    121, 122, 131, 132, 133, 134, 135, 136, 137, 138, 146, 147, 148, 149, 150, 151, 152, 153, 154,
    162, 163, 164, 165, 166, 167, 168, 169, 170, 178, 179, 180, 181, 182, 183, 184, 185, 186, 194,
    195, 196, 197, 198, 199, 200, 201, 202, 210, 211, 212, 213, 214, 215, 216, 217, 218, 225, 226,
    227, 228, 229, 230, 231, 232, 233, 234, 241, 242, 243, 244, 245, 246, 247, 248, 249, 250, 1,
    0,   3,   1,   1,   1,   1,   1,   1,   1,   1,   1,   0,   0,   0,   0,   0,   0,   1,   2,
    3,   4,   5,   6,   7,   8,   9,   10,  11,  17,  0,   2,   1,   2,   4,   4,   3,   4,   7,
    5,   4,   4,   0,   1,   2,   119, 0,   1,   2,   3,   17,  4,   5,   33,  49,  6,   18,  65,
    81,  7,   97,  113, 19,  34,  50,  129, 8,   20,  66,  145, 161, 177, 193, 9,   35,  51,  82,
    240, 21,  98,  114, 209, 10,  22,  36,  52,  225, 37,  241, 23,  24,  25,  26,  38,  39,  40,
    41,  42,  53,  54,  55,  56,  57,  58,  67,  68,  69,  70,  71,  72,  73,  74,  83,  84,  85,
    86,  87,  88,  89,  90,  99,  100, 101, 102, 103, 104, 105, 106, 115, 116, 117, 118, 119, 120,
    121, 122, 130, 131, 132, 133, 134, 135, 136, 137, 138, 146, 147, 148, 149, 150, 151, 152, 153,
    154, 162, 163, 164, 165, 166, 167, 168, 169, 170, 178, 179, 180, 181, 182, 183, 184, 185, 186,
    194, 195, 196, 197, 198, 199, 200, 201, 202, 210, 211, 212, 213, 214, 215, 216, 217, 218, 226,
    227, 228, 229, 230, 231, 232, 233, 234, 242, 243, 244, 245, 246, 247, 248, 249, 250};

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

/* False unless every component's samples cover whole pixels. */
static bool read_sampling(jpeg_frame *frame, const uint8_t *declared)
{
    uint32_t most_across = 0;
    uint32_t most_down = 0;
    for (size_t i = 0; i < frame->components; i++) {
        jpeg_component *component = &frame->component[i];
        component->across = declared[3 * i + 1] >> 4;
        component->down = declared[3 * i + 1] % 16;
        most_across = maths_max(most_across, component->across);
        most_down = maths_max(most_down, component->down);
    }
    for (size_t i = 0; i < frame->components; i++) {
        jpeg_component *component = &frame->component[i];
        if (component->across - 1U >= MOST_BLOCKS_ALONG || most_across % component->across != 0 ||
            component->down - 1U >= MOST_BLOCKS_ALONG || most_down % component->down != 0) {
            return false;
        }
        component->width = (uint8_t)(most_across / component->across);
        component->height = (uint8_t)(most_down / component->down);
    }
    return true;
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
                          (at[5] == 1 || at[5] == JPEG_MAX_COMPONENTS) &&
                          read_sampling(frame, reader->components);
    return is_usual ? JSCC_SENDER_OK : JSCC_SENDER_ERROR_JPEG_KIND;
}

/* Gives its tables to the first component with this name that has none yet. False if there is no
 * such component, or no such table. */
static bool join_scan(const marker_reader *reader, jpeg_scan_header *scan, const uint8_t *entry)
{
    for (uint8_t i = 0; i < reader->frame->components; i++) {
        const uint8_t *declared = reader->components + (size_t)3 * i;
        jpeg_component *component = &reader->frame->component[i];
        if (declared[0] == entry[0] && component->quantiser == NULL) {
            component->quantiser = reader->quantisers[declared[2] % TABLES];
            component->codes[0] = reader->codes[0][(entry[1] >> 4) % TABLES];
            component->codes[1] = reader->codes[1][entry[1] % TABLES];
            scan->members[scan->count++] = i;
            return component->quantiser != NULL && component->codes[0] != NULL &&
                   component->codes[1] != NULL;
        }
    }
    return false;
}

static jscc_sender_status read_scan(marker_reader *reader, const uint8_t *at, size_t size)
{
    jpeg_frame *frame = reader->frame;
    if (reader->components == NULL || size < 6 || size != 4 + 2 * (size_t)at[0]) {
        return JSCC_SENDER_ERROR_NOT_JPEG;
    }
    jpeg_scan_header scan = {.data = at + size, .restart_interval = reader->restart_interval};
    for (size_t i = 0; i < at[0]; i++) {
        if (!join_scan(reader, &scan, at + 1 + 2 * i)) {
            return JSCC_SENDER_ERROR_JPEG_KIND;
        }
    }
    /* A component that is alone goes block by block, whatever it declares. */
    if (scan.count == 1) {
        frame->component[scan.members[0]].across = 1;
        frame->component[scan.members[0]].down = 1;
    }
    frame->scan[frame->scans++] = scan;
    reader->scanned += scan.count;
    return JSCC_SENDER_OK;
}

static uint32_t exif_short(const uint8_t *tiff, size_t at)
{
    return *tiff == 'I' ? (uint32_t)tiff[at + 1] << 8 | tiff[at] : two_bytes(tiff + at);
}

/* The orientation in the first directory of an EXIF segment, or 0. */
static uint8_t read_turn(const uint8_t *at, size_t size)
{
    enum { PREFIX = 6, TIFF_HEADER = 8, ENTRY = 12, ORIENTATION = 274, LONG = 4, LAST_TURN = 8 };
    if (size < PREFIX + TIFF_HEADER + ENTRY || two_bytes(at) != ('E' << 8 | 'x')) {
        return 0;
    }
    const uint8_t *tiff = at + PREFIX;
    const size_t last = size - PREFIX - ENTRY;
    /* Nothing in a segment needs more than the low half of a long number. */
    const size_t low_half = *tiff == 'I' ? 0 : 2;
    size_t entry = exif_short(tiff, 4 + low_half) + 2;
    for (uint32_t left = entry <= last ? exif_short(tiff, entry - 2) : 0; left > 0 && entry <= last;
         left--, entry += ENTRY) {
        if (exif_short(tiff, entry) == ORIENTATION) {
            const bool is_long = exif_short(tiff, entry + 2) == LONG;
            const uint32_t turn = exif_short(tiff, entry + 8 + (is_long ? low_half : 0));
            return turn <= LAST_TURN ? (uint8_t)turn : 0;
        }
    }
    return 0;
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
        reader->restart_interval = is_sound ? (uint16_t)two_bytes(at) : 0;
        break;
    case JFIF:
        reader->is_jfif |= size > 0 && at[0] == 'J';
        break;
    case EXIF:
        reader->frame->turn = reader->frame->turn != 0 ? reader->frame->turn : read_turn(at, size);
        break;
    case ADOBE:
        reader->adobe_transform = size >= ADOBE_SIZE && at[0] == 'A' ? at + ADOBE_SIZE - 1 : NULL;
        break;
    default:
        return marker > EXTENDED && marker <= LAST_FRAME_KIND ? JSCC_SENDER_ERROR_JPEG_KIND
                                                              : JSCC_SENDER_OK;
    }
    return is_sound ? JSCC_SENDER_OK : JSCC_SENDER_ERROR_NOT_JPEG;
}

/* A frame that was cut short may be followed by the rest of its buffer, all of one value. */
static const uint8_t *end_before_padding(const uint8_t *scan, const uint8_t *end)
{
    const uint8_t *run = end;
    while (run > scan && run[-1] == end[-1]) {
        run--;
    }
    /* The run's first byte may be the second of a marker, or of a stuffed byte. */
    return end - run < 2 ? end : run + (run[-1] == JPEG_MARKER);
}

/* Whether a segment starts here. Fill, stray bytes and markers without a length do not count. */
static bool starts_segment(const uint8_t *at)
{
    return at[0] == JPEG_MARKER && at[1] >= BASELINE && at[1] != JPEG_MARKER &&
           (at[1] < JPEG_RESTART || at[1] > JPEG_END);
}

/* Up to the last scan's header. The data of the scans before it pass as stray bytes. */
static jscc_sender_status read_segments(marker_reader *reader, const uint8_t *at,
                                        const uint8_t *end)
{
    const jpeg_frame *frame = reader->frame;
    jscc_sender_status status = JSCC_SENDER_OK;
    while (status == JSCC_SENDER_OK && (frame->scans == 0 || reader->scanned < frame->components)) {
        if (end - at < 4) {
            return JSCC_SENDER_ERROR_NOT_JPEG;
        }
        if (!starts_segment(at)) {
            at++;
            continue;
        }
        const size_t length = maths_max(two_bytes(at + 2), 2);
        if (length > (size_t)(end - at) - 2) {
            return JSCC_SENDER_ERROR_NOT_JPEG;
        }
        status = read_segment(reader, at[1], at + 4, length - 2);
        at += 2 + length;
    }
    return status;
}

jscc_sender_status jpeg_frame_read(jpeg_frame *frame, const uint8_t *bytes, size_t size)
{
    *frame = (jpeg_frame){0};
    marker_reader reader = {.frame = frame};
    (void)read_codes(&reader, usual_codes, sizeof usual_codes);
    size_t at = 0;
    for (; at + 2 <= size && two_bytes(bytes + at) != (JPEG_MARKER << 8 | JPEG_START); at++) {
        if (at + 2 > MOST_LEADING_BYTES) {
            return JSCC_SENDER_ERROR_NOT_JPEG;
        }
    }
    const jscc_sender_status status = read_segments(&reader, bytes + at, bytes + size);
    if (frame->scans == 0) {
        return status;
    }
    frame->is_cut = status != JSCC_SENDER_OK;
    frame->is_rgb =
        !reader.is_jfif && (reader.adobe_transform != NULL ? *reader.adobe_transform == 0
                                                           : reader.components[0] == 'R');
    frame->end = end_before_padding(frame->scan[frame->scans - 1].data, bytes + size);
    return JSCC_SENDER_OK;
}
