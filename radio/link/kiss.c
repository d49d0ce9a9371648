/* KISS, in which a TNC hands frames to a computer. */
#include "radio/link/frames.h"

#include <string.h>

enum { TIMESTAMP_FRAME_SIZE = 9 };
/* The end of the year 9999. */
#define LATEST_TIMESTAMP UINT64_C(253402300800000)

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

void kiss_read_frames(const frame_list *outer, frame_list *list)
{
    const uint8_t *bytes = outer->bytes.bytes;
    const size_t size = looks_like_kiss(bytes, outer->bytes.size) ? outer->bytes.size : 0;
    const size_t command = has_commands(bytes, size);
    instant time = INSTANT_UNKNOWN;
    list->format = outer->format == AIR_PACKETS ? AIR_KISS : outer->format;
    for (size_t at = 0, end = 0; at < size && !list->bytes.failed; at = end + 1) {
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
            const uint64_t stamp = load_number(content + 1, TIMESTAMP_FRAME_SIZE - 1);
            time = stamp < LATEST_TIMESTAMP ? (instant)stamp : INSTANT_UNKNOWN;
            length = command;
        }
        memmove(content, content + command, length - command);
        list->bytes.size = start + length - command;
        frames_close_inner(list, outer, at, end, time);
    }
}
