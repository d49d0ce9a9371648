/* A reception without a header as bytes, so that a later receiver can go on with it. spec/air.md
 * has their layout. */
#include "radio/receive/stages.h"

#include "codec/base/crc.h"
#include "codec/base/maths.h"
#include "codec/base/memory.h"
#include "radio/forms/forms.h"
#include "radio/forms/voice/bursts.h"
#include "radio/options.h"
#include "radio/receive/store.h"

#include <string.h>

enum { LACKS_LABEL = 1, IS_SLICED = 2, IS_VOICE = 4, HAS_RESIDUAL = 8, HAS_SOURCE = 16 };
enum { CRC_SIZE = 4, LEAD_PER_NAT = 16, MAX_UNCERTAIN_BITS = 8 };

static const char signature[] = "\x8BJSCC scrap 1\n";

static void write_text(buffer *bytes, const char *text)
{
    buffer_append(bytes, text, strlen(text) + 1);
}

void scrap_write(const evidence_store *store, segment_list segments, buffer *bytes)
{
    const track heard = tracks_summary(segments);
    const capture_record *capture = &store->captures.items[heard.capture];
    const bool has_source = capture->notes[NOTE_SOURCE][0] != '\0';
    char time[INSTANT_TEXT_SIZE];
    instant_print(heard.origin.time, time);
    buffer_append(bytes, signature, sizeof signature - 1);
    buffer_append_number(
        bytes,
        (track_has_label(&heard) ? 0U : LACKS_LABEL) | (heard.is_sliced ? IS_SLICED : 0U) |
            (heard.framing.is_voice ? IS_VOICE : 0U) |
            (heard.framing.has_residual ? HAS_RESIDUAL : 0U) | (has_source ? HAS_SOURCE : 0U),
        1);
    buffer_append_number(bytes, heard.framing.packet_size, 2);
    buffer_append_number(bytes, heard.framing.cell_kind, 1);
    buffer_append_number(bytes, heard.framing.grade, 1);
    buffer_append_number(bytes, heard.label, 6);
    buffer_append_number(bytes, heard.uncertain_bits, 6);
    buffer_append_number(bytes, heard.slips, 4);
    buffer_append_number(bytes, heard.flips, 4);
    write_text(bytes, air_format_name(heard.format));
    write_text(bytes, time);
    write_text(bytes, heard.origin.station);
    write_text(bytes, heard.origin.sender);
    for (note_kind kind = 0; kind < (has_source ? NOTE_KINDS : NOTE_SOURCE); kind++) {
        write_text(bytes, capture->notes[kind]);
    }
    if (heard.framing.is_voice) {
        buffer_append_tenths(bytes, heard.snr);
        buffer_append_tenths(bytes, heard.tuning_error);
    }
    for (size_t i = 0; !track_has_label(&heard) && i < STREAM_LEAD_BITS; i++) {
        const int64_t value =
            maths_clamp(lrintf(LEAD_PER_NAT * heard.lead[i]), INT16_MIN, INT16_MAX);
        buffer_append_number(bytes, (uint16_t)value, 2);
    }
    for (size_t i = 0; i < segments.count; i++) {
        const segment *each = segments.items[i];
        if (!is_repeat(segments, i)) {
            buffer_append_number(bytes, each->kind, 1);
            buffer_append_number(bytes, each->first, 4);
            buffer_append_number(bytes, each->count, 2);
            buffer_append(bytes, each->llrs, segment_size(each));
        }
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

/* Gives the flags. Facts that no receiver would have written fail the cursor. */
static uint64_t read_facts(byte_cursor *bytes, track *target, const char *notes[NOTE_KINDS])
{
    const uint64_t flags = cursor_number(bytes, 1);
    air_framing *framing = &target->framing;
    target->is_sliced = (flags & IS_SLICED) != 0;
    framing->is_voice = (flags & IS_VOICE) != 0;
    framing->has_residual = (flags & HAS_RESIDUAL) != 0;
    framing->packet_size = (uint32_t)cursor_number(bytes, 2);
    framing->cell_kind = (uint32_t)cursor_number(bytes, 1);
    framing->grade = (uint32_t)cursor_number(bytes, 1);
    target->label = cursor_number(bytes, 6) & LABEL_MASK;
    target->uncertain_bits = cursor_number(bytes, 6) & LABEL_MASK;
    target->slips = cursor_number(bytes, 4);
    target->flips = cursor_number(bytes, 4);
    target->format = air_format_named(read_text(bytes, RECEPTION_MAX_NOTE));
    const char *time = read_text(bytes, INSTANT_TEXT_SIZE);
    target->origin.time = instant_parse(time);
    copy_text(bytes, target->origin.station, sizeof target->origin.station);
    copy_text(bytes, target->origin.sender, sizeof target->origin.sender);
    for (size_t kind = 0; kind < NOTE_KINDS; kind++) {
        const bool is_there = kind != NOTE_SOURCE || (flags & HAS_SOURCE) != 0;
        notes[kind] = is_there ? read_text(bytes, RECEPTION_MAX_NOTE + 1) : "";
    }
    if (framing->is_voice) {
        target->snr = cursor_tenths(bytes);
        target->tuning_error = cursor_tenths(bytes);
        bytes->failed |= framing->packet_size != 0 || (flags & LACKS_LABEL) != 0;
    }
    /* Release 2 also kept dates that are no instant. */
    if (target->origin.time == INSTANT_UNKNOWN && notes[NOTE_TIME][0] == '\0') {
        notes[NOTE_TIME] = time;
    }
    const bool is_packets =
        framing->packet_size >= AIR_MIN_PACKET && framing->packet_size <= AIR_MAX_PACKET;
    bytes->failed |= framing->cell_kind >= AIR_CELL_KINDS || framing->grade >= AIR_GRADES ||
                     __builtin_popcountll(target->uncertain_bits) > MAX_UNCERTAIN_BITS ||
                     (framing->packet_size != 0 && (!is_packets || (flags & LACKS_LABEL) != 0));
    return flags;
}

static bool suits_form(const segment *item, air_framing framing)
{
    if (framing.is_voice) {
        return item->kind == SEGMENT_CELLS && segment_end(item) <= VOICE_MAX_POSITIONS;
    }
    return item->kind < SEGMENT_CELLS && segment_end(item) <= UINT32_MAX &&
           (item->kind != SEGMENT_STREAM) == air_form_of(framing)->has_frames;
}

/* False if memory runs out. */
static bool read_evidence(byte_cursor *bytes, bool has_lead, track *target)
{
    target->lead = has_lead ? codec_alloc(STREAM_LEAD_BITS, sizeof *target->lead) : NULL;
    for (size_t i = 0; target->lead != NULL && i < STREAM_LEAD_BITS; i++) {
        target->lead[i] = (float)(int16_t)cursor_number(bytes, 2) / LEAD_PER_NAT;
    }
    while (bytes->left != 0 && !bytes->failed) {
        segment added = {.kind = (segment_kind)cursor_number(bytes, 1)};
        added.first = (uint32_t)cursor_number(bytes, 4);
        added.count = (uint32_t)cursor_number(bytes, 2);
        added.llrs = (int8_t *)cursor_take(bytes, segment_size(&added));
        bytes->failed |= added.llrs == NULL || added.count == 0 ||
                         added.count > SEGMENT_MAX_COUNT || !suits_form(&added, target->framing) ||
                         memchr(added.llrs, 0x80, added.count) != NULL;
        if (!bytes->failed) {
            track_append(target, added, false);
        }
    }
    return !has_lead || target->lead != NULL;
}

/* Takes the signature and the CRC off. */
static bool is_intact(byte_cursor *bytes)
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

jscc_status scrap_read(byte_cursor bytes, evidence_store *store, jscc_error *error)
{
    SCOPED_TRACKS tracks = {0};
    const char *notes[NOTE_KINDS];
    bytes.failed = !is_intact(&bytes);
    track *added = track_add(&tracks, NULL, 0, (air_framing){0});
    store->is_out_of_memory |=
        added == NULL ||
        !read_evidence(&bytes, (read_facts(&bytes, added, notes) & LACKS_LABEL) != 0, added);
    if (!bytes.failed && !store->is_out_of_memory) {
        const size_t capture = store_add_capture(store, notes);
        store_add_tracks(store, capture, &tracks);
    }

    if (store->is_out_of_memory) {
        return JSCC_FAIL_MEMORY(error);
    }
    if (bytes.failed) {
        return JSCC_FAIL(error, JSCC_ERROR_NOT_JSCC,
                         "it is no scrap of a transmission, or a damaged one");
    }
    store->captures.items[store->captures.count - 1].is_scrap = true;
    return JSCC_OK;
}
