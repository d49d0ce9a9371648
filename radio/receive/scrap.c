#include "radio/receive/scrap.h"

#include "codec/base/crc.h"
#include "codec/base/error.h"
#include "codec/base/maths.h"

#include <math.h>
#include <string.h>

enum { IS_ORPHAN = 1, IS_SLICED = 2, CRC_SIZE = 4, LEAD_PER_NAT = 16, MAX_DOUBTS = 8 };

static const char signature[] = "\x8BJSCC scrap 1\n";

static void write_text(buffer *bytes, const char *text)
{
    buffer_append(bytes, text, strlen(text) + 1);
}

void scrap_write(const track *source, const capture_record *capture, buffer *bytes)
{
    buffer_append(bytes, signature, sizeof signature - 1);
    buffer_append_number(
        bytes, (source->is_orphan ? IS_ORPHAN : 0U) | (source->is_sliced ? IS_SLICED : 0U), 1);
    buffer_append_number(bytes, source->framing.packet_size, 2);
    buffer_append_number(bytes, source->framing.cell_kind, 1);
    buffer_append_number(bytes, source->framing.grade, 1);
    buffer_append_number(bytes, source->label, 6);
    buffer_append_number(bytes, source->doubts, 6);
    buffer_append_number(bytes, source->slips, 4);
    buffer_append_number(bytes, source->flips, 4);
    write_text(bytes, air_format_name(source->format));
    char time[INSTANT_TEXT_SIZE];
    instant_print(source->origin.time, time);
    write_text(bytes, time);
    write_text(bytes, source->origin.station);
    write_text(bytes, source->origin.sender);
    for (size_t kind = 0; kind < NOTE_KINDS; kind++) {
        write_text(bytes,
                   capture->notes[kind].size != 0 ? (const char *)capture->notes[kind].bytes : "");
    }
    for (size_t i = 0; source->is_orphan && i < STREAM_LEAD_BITS; i++) {
        buffer_append_number(
            bytes,
            (uint16_t)maths_clamp(lrintf(LEAD_PER_NAT * source->lead[i]), INT16_MIN, INT16_MAX), 2);
    }
    for (size_t i = 0; i < track_piece_count(source); i++) {
        const piece *each = &track_pieces(source)[i];
        buffer_append_number(bytes, each->kind, 1);
        buffer_append_number(bytes, each->first, 4);
        buffer_append_number(bytes, each->count, 2);
        buffer_append(bytes, source->soft.bytes + each->start, each->count);
    }
    if (!bytes->failed) {
        buffer_append_number(bytes, codec_crc32(0, bytes->bytes, bytes->size), CRC_SIZE);
    }
}

/* One that does not fit `room` bytes fails the cursor. */
static const char *read_text(byte_cursor *bytes, size_t room)
{
    const uint8_t *end =
        bytes->failed ? NULL : memchr(bytes->bytes, 0, bytes->left < room ? bytes->left : room);
    bytes->failed |= end == NULL;
    return end != NULL ? (const char *)cursor_take(bytes, (uint64_t)(end - bytes->bytes) + 1) : "";
}

static void copy_text(byte_cursor *bytes, char *text, size_t room)
{
    const char *found = read_text(bytes, room);
    memcpy(text, found, strlen(found) + 1);
}

static bool read_facts(byte_cursor *bytes, track *target)
{
    const uint64_t flags = cursor_number(bytes, 1);
    air_framing *framing = &target->framing;
    target->is_orphan = (flags & IS_ORPHAN) != 0;
    target->is_sliced = (flags & IS_SLICED) != 0;
    framing->packet_size = (uint32_t)cursor_number(bytes, 2);
    framing->cell_kind = (uint32_t)cursor_number(bytes, 1);
    framing->grade = (uint32_t)cursor_number(bytes, 1);
    target->label = cursor_number(bytes, 6) & LABEL_MASK;
    target->doubts = cursor_number(bytes, 6) & LABEL_MASK;
    target->slips = cursor_number(bytes, 4);
    target->flips = cursor_number(bytes, 4);
    target->format = air_format_named(read_text(bytes, RECEPTION_MAX_NOTE));
    target->origin.time = instant_parse(read_text(bytes, INSTANT_TEXT_SIZE));
    copy_text(bytes, target->origin.station, sizeof target->origin.station);
    copy_text(bytes, target->origin.sender, sizeof target->origin.sender);
    return framing->cell_kind < AIR_CELL_KINDS && framing->grade < AIR_GRADES &&
           __builtin_popcountll(target->doubts) <= MAX_DOUBTS &&
           (framing->packet_size == 0 ||
            (framing->packet_size >= AIR_MIN_PACKET && framing->packet_size <= AIR_MAX_PACKET &&
             !target->is_orphan));
}

static bool read_pieces(byte_cursor *bytes, track *target)
{
    for (size_t i = 0; target->is_orphan && i < STREAM_LEAD_BITS; i++) {
        target->lead[i] = (float)(int16_t)cursor_number(bytes, 2) / LEAD_PER_NAT;
    }
    while (bytes->left != 0 && !bytes->failed) {
        piece added = {.start = target->soft.size, .kind = (piece_kind)cursor_number(bytes, 1)};
        added.first = (uint32_t)cursor_number(bytes, 4);
        added.count = (uint32_t)cursor_number(bytes, 2);
        const uint8_t *values = cursor_take(bytes, added.count);
        if (values == NULL || added.count == 0 || added.count > PIECE_MAX_COUNT ||
            added.first > UINT32_MAX - added.count || added.kind >= PIECE_KINDS ||
            (added.kind == PIECE_STREAM) != (target->framing.packet_size == 0) ||
            memchr(values, 0x80, added.count) != NULL) {
            return false;
        }
        buffer_append(&target->soft, values, added.count);
        buffer_append(&target->pieces, &added, sizeof added);
    }
    return !bytes->failed;
}

static bool has_sound_frame(byte_cursor *bytes)
{
    const size_t length = sizeof signature - 1;
    if (bytes->left < length + CRC_SIZE || memcmp(bytes->bytes, signature, length) != 0) {
        return false;
    }
    bytes->left -= CRC_SIZE;
    const bool holds = codec_crc32(0, bytes->bytes, bytes->left) ==
                       load_number(bytes->bytes + bytes->left, CRC_SIZE);
    (void)cursor_take(bytes, length);
    return holds;
}

jscc_status scrap_read(byte_cursor bytes, track_store *store, size_t capture,
                       capture_record *record, jscc_error *error)
{
    track *added = store_add(store);
    record->is_scrap = true;
    if (added == NULL) {
        return JSCC_FAIL_MEMORY(error);
    }
    added->capture = capture;
    bool is_sound = has_sound_frame(&bytes) && read_facts(&bytes, added);
    for (size_t kind = 0; is_sound && kind < NOTE_KINDS; kind++) {
        const char *note = read_text(&bytes, RECEPTION_MAX_NOTE + 1);
        if (note[0] != '\0') {
            write_text(&record->notes[kind], note);
        }
        store->failed |= record->notes[kind].failed;
    }
    is_sound = is_sound && read_pieces(&bytes, added);
    store->failed |= added->soft.failed || added->pieces.failed;
    if (is_sound && !store->failed) {
        return JSCC_OK;
    }
    store_remove(store, store->count - 1);
    return store->failed ? JSCC_FAIL_MEMORY(error)
                         : JSCC_FAIL(error, JSCC_ERROR_NOT_JSCC,
                                     "it is no scrap of a transmission, or a damaged one");
}
