#include "radio/link/frames.h"

#include "codec/base/maths.h"

#include <string.h>
#include <time.h>

enum {
    TIMESTAMP_FRAME_SIZE = 9,
    SHORTEST_RECORD = 24,
    LONGEST_RECORD = 2048,
    RECORD_SAMPLE = 8192,
    LEAST_RECORDS = 3
};
/* In milliseconds: the end of the year 9999. */
#define LATEST_TIMESTAMP UINT64_C(253402300800000)

static size_t closed_size(const frame_list *list)
{
    return frames_count(list) != 0 ? frames_at(list, frames_count(list) - 1)->end : 0;
}

/* Neighbours with one origin share it. */
static uint32_t keep_origin(frame_list *list, const frame_origin *origin)
{
    const size_t count = BUFFER_COUNT(&list->origins, frame_origin);
    const frame_origin *kept = BUFFER_ITEMS(&list->origins, frame_origin);
    if (origin == NULL || (origin->time[0] | origin->station[0] | origin->sender[0]) == 0) {
        return 0;
    }
    if (count == 0 || memcmp(&kept[count - 1], origin, sizeof *origin) != 0) {
        buffer_append(&list->origins, origin, sizeof *origin);
    }
    return (uint32_t)BUFFER_COUNT(&list->origins, frame_origin);
}

void frames_close(frame_list *list, size_t address, size_t end_address, const frame_origin *origin)
{
    if (!frames_failed(list) && list->bytes.size > closed_size(list)) {
        const link_frame added = {(uint32_t)closed_size(list), (uint32_t)list->bytes.size,
                                  (uint32_t)address, (uint32_t)end_address,
                                  keep_origin(list, origin)};
        buffer_append(&list->frames, &added, sizeof added);
    }
}

void frames_release(frame_list *list)
{
    buffer_release(&list->bytes);
    buffer_release(&list->frames);
    buffer_release(&list->origins);
}

const link_frame *frames_find(const frame_list *list, int64_t offset)
{
    size_t low = 0;
    for (size_t high = frames_count(list) - 1; low < high;) {
        const size_t middle = (low + high) / 2;
        if (offset < frames_at(list, middle)->end) {
            high = middle;
        } else {
            low = middle + 1;
        }
    }
    return frames_at(list, low);
}

size_t frames_address(const frame_list *list, int64_t offset)
{
    const link_frame *home = frames_find(list, offset);
    const int64_t length = home->end - home->start;
    return home->address + (size_t)(maths_clamp(offset - home->start, 0, length) *
                                    (home->end_address - home->address) / length);
}

frame_origin frames_origin(const frame_list *list, const link_frame *item)
{
    frame_origin origin = {0};
    char sender[AX25_CALLSIGN_SIZE] = "";
    if (item->origin != 0) {
        origin = BUFFER_ITEMS(&list->origins, frame_origin)[item->origin - 1];
    }
    if (ax25_read_sender(list->bytes.bytes + item->start, item->end - item->start, sender)) {
        memcpy(origin.sender, sender, sizeof sender);
    }
    return origin;
}

void frames_read_raw(const air_window *window, frame_list *list)
{
    list->format = AIR_PACKETS;
    buffer_append(&list->bytes, window->bytes, window->size);
    frames_close(list, 0, window->size, NULL);
}

static size_t unescape(uint8_t *bytes, size_t size)
{
    size_t kept = 0;
    for (size_t i = 0; i < size; i++) {
        const int next = bytes[i] == KISS_ESCAPE && i + 1 < size ? bytes[i + 1] : 0;
        bytes[kept++] = next == KISS_ESCAPED_END ? KISS_END : bytes[i];
        i += next == KISS_ESCAPED_END || next == KISS_ESCAPED_ESCAPE;
    }
    return kept;
}

static void read_timestamp(const uint8_t *bytes, frame_origin *origin)
{
    const uint64_t milliseconds = load_number(bytes + 1, TIMESTAMP_FRAME_SIZE - 1);
    const time_t seconds = (time_t)(milliseconds / 1000);
    struct tm parts;
    if (milliseconds < LATEST_TIMESTAMP && gmtime_r(&seconds, &parts) != NULL) {
        (void)strftime(origin->time, sizeof origin->time, "%Y-%m-%dT%H:%M:%SZ", &parts);
    }
}

/* In KISS, the special bytes are followed by a few others; in other data by any. A stretch that
 * keeps to that is enough, since noise may lie around it. */
static bool looks_like_kiss(const uint8_t *bytes, size_t size)
{
    enum { CONVINCING = 8 };
    size_t streak = 0;
    size_t faults = 0;
    for (size_t i = 0; i + 1 < size && streak < CONVINCING; i++) {
        const uint8_t next = bytes[i + 1];
        if (bytes[i] == KISS_END || bytes[i] == KISS_ESCAPE) {
            const bool fits = bytes[i] == KISS_ESCAPE
                                  ? next == KISS_ESCAPED_END || next == KISS_ESCAPED_ESCAPE
                                  : (next & 0x0F) == KISS_DATA;
            const bool follows_end = i != 0 && bytes[i - 1] == KISS_END;
            streak = fits ? streak + 1 : follows_end ? streak : 0;
            faults += !fits && !follows_end;
        }
    }
    return streak >= CONVINCING || (size != 0 && bytes[0] == KISS_END) ||
           (streak != 0 && faults == 0);
}

/* Frames may come without command bytes: most then start with another byte than a command. */
static bool has_commands(const uint8_t *bytes, size_t size)
{
    size_t frames = 0;
    size_t commands = 0;
    for (size_t i = 0; i + 1 < size; i++) {
        if (bytes[i] == KISS_END && bytes[i + 1] != KISS_END &&
            (i == 0 || bytes[i - 1] == KISS_END)) {
            frames++;
            commands += (bytes[i + 1] & 0x0F) == KISS_DATA;
        }
    }
    return 4 * commands >= frames;
}

static void close_inner(const frame_list *outer, size_t start, size_t end, const char *time,
                        frame_list *list)
{
    frame_origin origin = frames_origin(outer, frames_find(outer, (int64_t)start));
    if (time[0] != '\0') {
        memcpy(origin.time, time, sizeof origin.time);
    }
    frames_close(list, frames_address(outer, (int64_t)start), frames_address(outer, (int64_t)end),
                 &origin);
}

void frames_read_kiss(const frame_list *outer, frame_list *list)
{
    const uint8_t *bytes = outer->bytes.bytes;
    const size_t size = looks_like_kiss(bytes, outer->bytes.size) ? outer->bytes.size : 0;
    const size_t command = has_commands(bytes, size);
    frame_origin stamp = {0};
    list->format = outer->format == AIR_PACKETS ? AIR_KISS : outer->format;
    for (size_t at = 0, end = 0; at < size && !frames_failed(list); at = end + 1) {
        const uint8_t *found = memchr(bytes + at, KISS_END, size - at);
        const size_t start = list->bytes.size;
        end = found != NULL ? (size_t)(found - bytes) : size;
        buffer_append(&list->bytes, bytes + at, end - at);
        if (end == at || list->bytes.failed) {
            continue;
        }
        uint8_t *content = list->bytes.bytes + start;
        size_t length = unescape(content, end - at);
        if (length == TIMESTAMP_FRAME_SIZE && (content[0] & 0x0F) == KISS_TIMESTAMP) {
            read_timestamp(content, &stamp);
            length = command;
        }
        memmove(content, content + command, length - command);
        list->bytes.size = start + length - command;
        close_inner(outer, at, end, stamp.time, list);
    }
}

/* How many of the records from `first` on start with the same two bytes as the next. */
static size_t count_alike(const uint8_t *bytes, size_t size, size_t first, size_t period)
{
    size_t alike = 0;
    for (size_t at = first; at + period + 1 < size; at += period) {
        alike += bytes[at] == bytes[at + period] && bytes[at + 1] == bytes[at + period + 1];
    }
    return alike;
}

/* Two bytes that come back at one distance. Gives that, and their first place, or else 0. */
static size_t find_period(const uint8_t *bytes, size_t size, size_t *first)
{
    uint16_t last[UINT16_MAX + 1] = {0}; /* of each pair of bytes, counted from 1 */
    size_t best = 0;
    size_t most = LEAST_RECORDS - 1;
    for (size_t at = 0; at + 1 < size; at++) {
        uint16_t *seen = &last[bytes[at] << 8 | bytes[at + 1]];
        const size_t period = at + 1 - *seen;
        if (*seen != 0 && period >= SHORTEST_RECORD && period <= LONGEST_RECORD) {
            const size_t alike = count_alike(bytes, size, at - period, period);
            if (alike > most && 2 * alike * period > size - at) {
                most = alike;
                best = period;
                *first = at - period;
            }
        }
        *seen = (uint16_t)(at + 1);
    }
    return best;
}

void frames_read_records(const frame_list *outer, frame_list *list)
{
    const size_t size = outer->bytes.size;
    const size_t sampled = size < RECORD_SAMPLE ? size : RECORD_SAMPLE;
    const size_t skipped = (size - sampled) / 2;
    size_t first = 0;
    const size_t period =
        size != 0 ? find_period(outer->bytes.bytes + skipped, sampled, &first) : 0;
    list->format = outer->format;
    for (size_t at = 0, end = 0; period != 0 && at < size; at = end) {
        end = at == 0 ? (skipped + first + period - 1) % period + 1 : at + period;
        end = end < size ? end : size;
        buffer_append(&list->bytes, outer->bytes.bytes + at, end - at);
        close_inner(outer, at, end, "", list);
    }
}
