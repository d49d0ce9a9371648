#include "format/air/receive/frames.h"

#include <string.h>
#include <time.h>

enum { TIMESTAMP_FRAME_SIZE = 9, SHORTEST_FRAME = 2 * AIR_PACKET_FRAMING };
/* In milliseconds: the end of the year 9999. */
#define LATEST_TIMESTAMP UINT64_C(253402300800000)

void frames_close(frame_list *list, frame *added)
{
    added->end = list->bytes.size;
    if (list->bytes.failed || added->end - added->start < SHORTEST_FRAME) {
        list->bytes.size = added->start;
        return;
    }
    const size_t command = list->format == AIR_KISS;
    if (!ax25_read_sender(list->bytes.bytes + added->start + command,
                          added->end - added->start - command, added->origin.sender)) {
        added->origin.sender[0] = '\0';
    }
    buffer_append(&list->frames, added, sizeof *added);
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

static void read_timestamp(const uint8_t *bytes, size_t size, frame_origin *origin)
{
    if (size != TIMESTAMP_FRAME_SIZE || (bytes[0] & 0x0F) != KISS_TIMESTAMP) {
        return;
    }
    const uint64_t milliseconds = load_number(bytes + 1, size - 1);
    const time_t seconds = (time_t)(milliseconds / 1000);
    struct tm parts;
    if (milliseconds < LATEST_TIMESTAMP && gmtime_r(&seconds, &parts) != NULL) {
        (void)strftime(origin->time, sizeof origin->time, "%Y-%m-%dT%H:%M:%SZ", &parts);
    }
}

/* The command byte stays in the frame: to the search it is one more byte before the packet. */
static void read_kiss(const air_window *window, frame_list *list)
{
    if (memchr(window->bytes, KISS_END, window->size) == NULL) {
        return;
    }
    frame added = {0};
    while (added.address < window->size && !list->bytes.failed) {
        const uint8_t *start = window->bytes + added.address;
        const uint8_t *end = memchr(start, KISS_END, window->size - added.address);
        const size_t length = end != NULL ? (size_t)(end - start) : window->size - added.address;
        added.start = list->bytes.size;
        buffer_append(&list->bytes, start, length);
        if (length != 0 && !list->bytes.failed) {
            const size_t size = unescape(list->bytes.bytes + added.start, length);
            list->bytes.size = added.start + size;
            read_timestamp(list->bytes.bytes + added.start, size, &added.origin);
            frames_close(list, &added);
        }
        added.address += length + 1;
    }
}

bool frames_read(const air_window *window, air_format format, frame_list *list)
{
    list->format = format;
    if (format == AIR_KISS) {
        read_kiss(window, list);
    } else if (format == AIR_HEX) {
        frames_read_hex(window, list);
    } else {
        frame whole = {0};
        buffer_append(&list->bytes, window->bytes, window->size);
        frames_close(list, &whole);
    }
    return !list->bytes.failed && !list->frames.failed;
}

void frames_release(frame_list *list)
{
    buffer_release(&list->bytes);
    buffer_release(&list->frames);
}
