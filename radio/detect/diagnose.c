#include "radio/detect/diagnose.h"

#include "codec/base/crc.h"
#include "format/base/foreign.h"
#include "format/jscc.h"
#include "radio/framing/budget.h"
#include "radio/link/frames.h"
#include "radio/link/letters.h"
#include "radio/link/log.h"

#include <math.h>
#include <stdio.h>

#define TAKES "one sample a symbol (bits, int8, int16 or floats) or frames (raw, KISS, hex, base64)"

/* The head of a capture, and the ways to take it apart. */
typedef struct capture_head {
    const uint8_t *bytes;
    size_t size;
    frame_list log, kiss;
    size_t counts[UINT8_MAX + 1]; /* of each byte */
} capture_head;

static size_t count_between(const capture_head *head, size_t first, size_t last)
{
    size_t count = 0;
    for (size_t byte = first; byte <= last; byte++) {
        count += head->counts[byte];
    }
    return count;
}

/* Its CRC covers a packet from its type on, and follows it, however long the packet is. */
static bool holds_ssdv(const uint8_t *bytes, size_t size)
{
    enum { SYNC = 0x55, WITH_FEC = 0x66, PLAIN = 0x67, SHORTEST = 17, LONGEST = 251 };
    for (size_t at = 1; at < size; at++) {
        if (bytes[at - 1] != SYNC || (bytes[at] != WITH_FEC && bytes[at] != PLAIN)) {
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

/* The signs of symbols are independent of one another, and those of a waveform's samples are not.
 * Every fourth byte holds a sign, whether a sample has 8, 16 or 32 bits. */
static bool signs_correlate(const capture_head *head, size_t distance)
{
    double count = 0;
    double negative = 0;
    double changes = 0;
    for (size_t at = 3; at + distance < head->size; at += 4) {
        count++;
        negative += head->bytes[at] >> 7;
        changes += (head->bytes[at] ^ head->bytes[at + distance]) >> 7;
    }
    const double by_chance = 2 * negative * (count - negative) / (count + 1);
    return by_chance > 100 && fabs(changes - by_chance) > 0.4 * by_chance;
}

/* What is sent is whitened, so each hexadecimal digit is as common as the others. Bytes that were
 * printed in varying widths leave too few zeros, or in decimal no letters. */
static bool lacks_digits(const buffer *bytes)
{
    double zeros = 0;
    bool has_letters = false;
    for (size_t i = 0; i < 2 * bytes->size; i++) {
        const int digit = bytes->bytes[i / 2] >> (i % 2 * 4) & 15;
        zeros += digit == 0;
        has_letters |= digit > 9;
    }
    const double usual = 2 * (double)bytes->size / 16;
    return usual > 16 && (!has_letters || zeros < fmin(0.8 * usual, usual - 3 * sqrt(usual)));
}

/* UTF-8 starts the rest of Latin-1 with C2 or C3, and its replacement character with EF. An escape
 * for that character reads as FD. */
static bool went_through_utf8(const uint8_t *bytes, size_t size)
{
    size_t starts = 0;
    size_t others = 0;
    for (size_t i = 0; i < size; i++) {
        const bool is_start = is_one_of((char)bytes[i], "\xC2\xC3\xEF\xFD");
        starts += is_start;
        others += !is_start && bytes[i] > 0xC3;
    }
    return starts > size / 8 && others < starts / 4;
}

static const char *find_miswriting(const capture_head *head)
{
    const buffer *spelled = &head->log.bytes;
    if (spelled->size < head->size / 16 ? went_through_utf8(head->bytes, head->size)
                                        : went_through_utf8(spelled->bytes, spelled->size)) {
        return "its bytes were changed when it was saved as UTF-8 text; save the frames as binary "
               "data, or print them in hexadecimal";
    }
    if (head->log.format == AIR_HEX && lacks_digits(spelled)) {
        return "its bytes seem to be printed without leading zeros, or several to a number, so "
               "that nothing tells where each ends; print two hexadecimal digits for every byte";
    }
    return NULL;
}

static bool is_text(const capture_head *head)
{
    const size_t shown = count_between(head, '!', UINT8_MAX);
    const size_t controls = count_between(head, 1, '\t' - 1) + count_between(head, '\r' + 1, 0x1A);
    return controls <= shown / 50 && count_between(head, 0x80, 0xFF) <= shown / 4 &&
           count_between(head, '0', 'z') > shown / 4;
}

static const char *describe_text(const capture_head *head)
{
    const size_t shown = count_between(head, '!', UINT8_MAX);
    if (head->log.bytes.size > shown / 16) {
        return head->log.format == AIR_HEX
                   ? "it holds frames in hexadecimal, but none with anything from 'jscc transmit'"
                   : "it holds frames in base64, but none with anything from 'jscc transmit'";
    }
    if (shown > 200 && count_between(head, '0', '9') > shown / 2) {
        return "it looks like a table of numbers as text; write symbols as binary floats, or the "
               "bytes of each frame on one line";
    }
    return "it looks like text, but has no frames in hexadecimal or base64; a capture is " TAKES;
}

static const char *describe(const capture_head *head, bool is_narrowed)
{
    if (head->size == 0) {
        return "it is empty";
    }
    if (jscc_has_signature(head->bytes, head->size)) {
        return "it is a .jscc file; 'jscc decode' and 'jscc merge' take those";
    }
    if (holds_ssdv(head->bytes, head->size) ||
        holds_ssdv(head->log.bytes.bytes, head->log.bytes.size) ||
        holds_ssdv(head->kiss.bytes.bytes, head->kiss.bytes.size)) {
        return "it looks like SSDV packets, which 'ssdv -d' decodes; this takes what 'jscc "
               "transmit' sends";
    }
    if (is_narrowed) {
        return "nothing in it has the format and packet size that were given; without them, both "
               "are detected";
    }
    if (head->size > 1 && head->counts[head->bytes[0]] == head->size) {
        return "all its bytes are the same, as from a silent or stuck demodulator";
    }
    if (is_text(head) || head->log.bytes.size > head->size / 4) {
        return describe_text(head);
    }
    /* Writers of KISS end a frame on both sides. */
    if (head->kiss.frames.count != 0 && 2 * head->counts[KISS_END] >= 3 * head->kiss.frames.count) {
        return "it holds KISS frames, but none with anything from 'jscc transmit'";
    }
    if (head->size < AIR_MIN_PACKET) {
        return "it is shorter than any packet";
    }
    if (signs_correlate(head, 4)) {
        return "it looks like audio, which needs its --sample-rate, or I/Q samples, which have to "
               "be demodulated first";
    }
    return signs_correlate(head, 8)
               ? "it looks like I/Q samples, which have to be demodulated first, or audio, which "
                 "needs its --sample-rate"
               : "it looks like noise, or another kind of signal; a capture is " TAKES;
}

bool diagnose_capture(const uint8_t *bytes, size_t size, bool is_narrowed, diagnosis *result)
{
    static const char *const advice[] = {
        [FOREIGN_PICTURE] = " picture file; 'jscc encode' takes those, and a capture is " TAKES,
        [FOREIGN_SOUND] = ", which cannot be read here" FOREIGN_CONVERSION,
        [FOREIGN_ARCHIVE] = "; unpack it first, to " TAKES,
        [FOREIGN_DOCUMENT] = "; a capture is " TAKES};
    *result = (diagnosis){0};
    const foreign_format *known = foreign_identify(bytes, size);
    if (known != NULL) {
        (void)snprintf(result->text, DIAGNOSIS_SIZE, "it looks like %s%s", known->name,
                       advice[known->kind]);
        return true;
    }
    capture_head head = {.bytes = bytes,
                         .size = size < DIAGNOSE_HEAD_SIZE ? size : DIAGNOSE_HEAD_SIZE};
    for (size_t i = 0; i < head.size; i++) {
        head.counts[bytes[i]]++;
    }
    const log_dialect dialect = log_dialect_of(bytes, head.size);
    SCOPED_FRAMES raw = {0};
    log_read_frames(&dialect, bytes, head.size, AIR_ANY, &head.log);
    frames_read_raw(bytes, head.size, &raw);
    if (!raw.bytes.failed) {
        kiss_read_frames(&raw, &head.kiss);
    }
    const bool is_read = !raw.bytes.failed && !head.log.bytes.failed && !head.kiss.bytes.failed;
    const char *miswriting = find_miswriting(&head);
    result->is_miswritten = miswriting != NULL;
    result->is_text = is_text(&head);
    (void)snprintf(result->text, DIAGNOSIS_SIZE, "%s",
                   miswriting != NULL ? miswriting : describe(&head, is_narrowed));
    frames_release(&head.log);
    frames_release(&head.kiss);
    return is_read;
}
