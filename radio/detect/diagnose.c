#include "radio/detect/diagnose.h"

#include "codec/base/crc.h"
#include "format/jscc.h"
#include "radio/framing/budget.h"
#include "radio/link/kiss.h"
#include "radio/link/log.h"
#include "radio/link/page.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum { SSDV_SYNC = 0x55, SSDV_WITH_FEC = 0x66, SSDV_PLAIN = 0x67 };

/* Samples are a waveform where they correlate by this much beyond what chance gives. */
#define WAVEFORM_CORRELATION 0.3
#define CHANCE_DEVIATIONS 4
/* A later sample type has to fit this much better, since it also reads the bytes of an earlier. */
#define CLEARLY_BETTER 1.2
/* Below this share of the correlation at even lags, that at odd lags shows I/Q pairs. */
#define PAIRED_SHARE 0.8

#define TAKES "one sample a symbol (bits, integers or floats) or frames (raw, KISS, hex, base64)"
#define AUDIO "it looks like audio; demodulate it first, to " TAKES

static const char *by_signature(const uint8_t *bytes, size_t size)
{
    static const char picture[] = "it looks like a picture file; 'jscc encode' takes those, and a "
                                  "capture is " TAKES;
    static const char archive[] = "it looks compressed; unpack it first, to " TAKES;
    static const char recording[] = "it looks like a WAV file of audio or I/Q samples; demodulate "
                                    "it first, to " TAKES;
    static const struct {
        size_t at;
        const char *signature, *verdict;
    } known[] = {{8, "WAVE", recording},       {0, "OggS", AUDIO},
                 {0, "fLaC", AUDIO},           {0, "ID3", AUDIO},
                 {0, ".snd", AUDIO},           {0, "\x89PNG", picture},
                 {0, "\xFF\xD8\xFF", picture}, {0, "II*", picture},
                 {0, "GIF8", picture},         {0, "P5\n", picture},
                 {0, "P6\n", picture},         {0, "\x1F\x8B\x08", archive},
                 {0, "PK\x03\x04", archive},   {0, "\x28\xB5\x2F\xFD", archive},
                 {1, "7zXZ", archive}};
    for (size_t i = 0; i < sizeof known / sizeof *known; i++) {
        const size_t length = strlen(known[i].signature);
        if (size >= known[i].at + length &&
            memcmp(bytes + known[i].at, known[i].signature, length) == 0) {
            return known[i].verdict;
        }
    }
    return jscc_has_signature(bytes, size)
               ? "it is a .jscc file; 'jscc decode' and 'jscc merge' take those"
               : NULL;
}

/* The CRC covers a packet from its type on, and follows it, however long the packet is. */
static bool holds_ssdv(const uint8_t *bytes, size_t size)
{
    enum { SHORTEST = 17, LONGEST = 251 };
    for (size_t at = 1; at < size; at++) {
        if (bytes[at - 1] != SSDV_SYNC || (bytes[at] != SSDV_WITH_FEC && bytes[at] != SSDV_PLAIN)) {
            continue;
        }
        uint32_t crc = 0;
        for (size_t length = 1; length <= LONGEST && at + length + 4 <= size; length++) {
            crc = codec_crc32(crc, bytes + at + length - 1, 1);
            if (length >= SHORTEST && crc == load_number(bytes + at + length, 4)) {
                return true;
            }
        }
    }
    return false;
}

typedef enum sample_type { SAMPLE_FLOAT, SAMPLE_INT16, SAMPLE_INT8, SAMPLE_UINT8 } sample_type;

static const size_t sample_sizes[] = {4, 2, 1, 1};

static double sample_at(const uint8_t *bytes, sample_type type, size_t index)
{
    const uint8_t *at = bytes + index * sample_sizes[type];
    if (type == SAMPLE_FLOAT) {
        const uint32_t bits = __builtin_bswap32((uint32_t)load_number(at, sizeof bits));
        float value;
        memcpy(&value, &bits, sizeof value);
        return isfinite(value) ? value : 0;
    }
    if (type == SAMPLE_INT16) {
        return (int16_t)(at[1] << 8 | at[0]);
    }
    return type == SAMPLE_INT8 ? (int8_t)at[0] : at[0];
}

/* Floats of a signal keep to a few orders of magnitude; other bytes read as floats do not. */
static bool reads_as_floats(const uint8_t *bytes, size_t size)
{
    size_t moderate = 0;
    for (size_t i = 0; i < size / sizeof(float); i++) {
        const double magnitude = fabs(sample_at(bytes, SAMPLE_FLOAT, i));
        moderate += magnitude == 0 || (magnitude > 1e-9 && magnitude < 1e9);
    }
    return moderate > size / sizeof(float) * 9 / 10;
}

/* The strongest correlation of the samples with those `lag`, and 2 and 4 more, before them. */
static double autocorrelation(const uint8_t *bytes, size_t size, sample_type type, size_t lag)
{
    const size_t count = size / sample_sizes[type];
    double mean = 0;
    for (size_t i = 0; i < count; i++) {
        mean += sample_at(bytes, type, i) / (double)count;
    }
    double power = 0;
    double products[3] = {0};
    for (size_t i = lag + 4; i < count; i++) {
        const double value = sample_at(bytes, type, i) - mean;
        power += value * value;
        for (size_t j = 0; j < 3; j++) {
            products[j] += value * (sample_at(bytes, type, i - lag - 2 * j) - mean);
        }
    }
    const double most = fmax(fabs(products[0]), fmax(fabs(products[1]), fabs(products[2])));
    return power > 0 ? most / power : 0;
}

/* Symbols are independent of one another, and a waveform's samples are not. In I/Q pairs a sample
 * resembles the one two before it more than its neighbour. */
static const char *by_waveform(const uint8_t *bytes, size_t size)
{
    const bool is_float = reads_as_floats(bytes, size);
    const sample_type last = is_float ? SAMPLE_FLOAT : SAMPLE_UINT8;
    double best = WAVEFORM_CORRELATION + CHANCE_DEVIATIONS / sqrt((double)size);
    const char *verdict = NULL;
    for (sample_type type = is_float ? SAMPLE_FLOAT : SAMPLE_INT16; type <= last; type++) {
        const double odd = autocorrelation(bytes, size, type, 1);
        const double even = autocorrelation(bytes, size, type, 2);
        if (fmax(odd, even) > best) {
            best = CLEARLY_BETTER * fmax(odd, even);
            verdict = odd > PAIRED_SHARE * even
                          ? "it looks like audio or I/Q samples; demodulate it first, to " TAKES
                          : "it looks like I/Q samples; demodulate it first, to " TAKES;
        }
    }
    return verdict;
}

static size_t count_pairs(const uint8_t *bytes, size_t size, uint8_t first, uint8_t second)
{
    size_t count = 0;
    for (size_t i = 1; i < size; i++) {
        count += bytes[i - 1] == first && bytes[i] == second;
    }
    return count;
}

/* The ways to take a sample apart. */
typedef struct sample_parts {
    frame_list hex, base64, kiss;
    text_page page;
} sample_parts;

static const char *by_text(const sample_parts *parts)
{
    const text_page *page = &parts->page;
    size_t points = 0;
    for (size_t i = 1; i + 1 < page->length; i++) {
        points += page->text[i] == '.' && strchr("0123456789", page->text[i + 1]) != NULL;
    }
    if (parts->hex.bytes.size > page->length / 16) {
        return "it holds frames in hexadecimal, but none with anything from 'jscc transmit'";
    }
    if (parts->base64.bytes.size > page->length / 4) {
        return "it holds frames in base64, but none with anything from 'jscc transmit'";
    }
    if (points > page->length / 30 && points > 100) {
        return "it looks like a table of numbers as text; write symbols as binary floats, since a "
               "capture is " TAKES;
    }
    return "it looks like text, but has no frames in hexadecimal or base64; a capture is " TAKES;
}

static const char *by_content(const uint8_t *bytes, size_t size, bool is_narrowed,
                              const sample_parts *parts)
{
    const frame_list *hex = &parts->hex;
    const frame_list *kiss = &parts->kiss;
    if (holds_ssdv(bytes, size) || holds_ssdv(hex->bytes.bytes, hex->bytes.size) ||
        holds_ssdv(kiss->bytes.bytes, kiss->bytes.size) ||
        holds_ssdv(parts->base64.bytes.bytes, parts->base64.bytes.size)) {
        return "it looks like SSDV packets, which 'ssdv -d' decodes; this takes what 'jscc "
               "transmit' sends";
    }
    if (is_narrowed) {
        return "nothing in it has the format and packet size that were given; without them, both "
               "are detected";
    }
    if (size > 1 && memcmp(bytes, bytes + 1, size - 1) == 0) {
        return "all its bytes are the same, as from a silent or stuck demodulator";
    }
    if (page_is_text(&parts->page)) {
        return by_text(parts);
    }
    if (frames_count(kiss) != 0 &&
        count_pairs(bytes, size, KISS_END, KISS_END) + 1 > frames_count(kiss) / 2) {
        return "it holds KISS frames, but none with anything from 'jscc transmit'";
    }
    if (size < AIR_MIN_PACKET) {
        return "it is shorter than any packet";
    }
    const char *verdict = by_waveform(bytes, size);
    return verdict != NULL ? verdict
                           : "it looks like noise, or another kind of signal; a capture is " TAKES;
}

static const char *describe(const uint8_t *head, size_t size, bool is_narrowed)
{
    if (size == 0) {
        return "it is empty";
    }
    const log_dialect dialect = log_dialect_of(head, size);
    sample_parts parts = {0};
    frame_list raw = {0};
    log_read_frames(&dialect, head, size, AIR_HEX, &parts.hex);
    log_read_frames(&dialect, head, size, AIR_BASE64, &parts.base64);
    frames_read_raw(head, size, &raw);
    if (!frames_failed(&raw)) {
        kiss_read_frames(&raw, &parts.kiss);
    }
    const char *verdict = by_signature(head, size);
    if (verdict == NULL && page_open(head, size, &parts.page) && !frames_failed(&raw) &&
        !frames_failed(&parts.hex) && !frames_failed(&parts.base64) &&
        !frames_failed(&parts.kiss)) {
        verdict = by_content(head, size, is_narrowed, &parts);
    }
    page_release(&parts.page);
    frames_release(&raw);
    frames_release(&parts.hex);
    frames_release(&parts.base64);
    frames_release(&parts.kiss);
    return verdict;
}

bool diagnose_capture(const uint8_t *head, size_t size, bool is_narrowed, diagnosis *result)
{
    const char *verdict =
        describe(head, size < DIAGNOSE_HEAD_SIZE ? size : DIAGNOSE_HEAD_SIZE, is_narrowed);
    *result = (diagnosis){0};
    (void)snprintf(result->text, sizeof result->text, "%s", verdict != NULL ? verdict : "");
    return verdict != NULL;
}
