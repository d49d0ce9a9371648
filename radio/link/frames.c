#include "radio/link/frames.h"

#include "codec/base/maths.h"

#include <string.h>

static size_t closed_size(const frame_list *list)
{
    return list->frames.count != 0 ? list->frames.items[list->frames.count - 1].end : 0;
}

static bool is_same_origin(const frame_origin *a, const frame_origin *b)
{
    return a->time == b->time && strcmp(a->station, b->station) == 0 &&
           strcmp(a->sender, b->sender) == 0;
}

/* Neighbours with one origin share it. */
static uint32_t keep_origin(frame_list *list, const frame_origin *origin)
{
    const size_t count = list->origins.count;
    if (origin == NULL || is_same_origin(origin, &(frame_origin){0})) {
        return 0;
    }
    if (count == 0 || !is_same_origin(&list->origins.items[count - 1], origin)) {
        LIST_ADD(&list->origins, *origin);
    }
    return (uint32_t)list->origins.count;
}

void frames_close(frame_list *list, size_t address, size_t end_address, const frame_origin *origin)
{
    if (!list->bytes.failed && list->bytes.size > closed_size(list)) {
        const link_frame added = {(uint32_t)closed_size(list), (uint32_t)list->bytes.size,
                                  (uint32_t)address, (uint32_t)end_address,
                                  keep_origin(list, origin)};
        LIST_ADD(&list->frames, added);
        list->bytes.failed = list->frames.failed || list->origins.failed;
    }
}

void frames_release(frame_list *list)
{
    buffer_release(&list->bytes);
    free(list->frames.items);
    free(list->origins.items);
    *list = (frame_list){0};
}

const link_frame *frames_find(const frame_list *list, int64_t offset)
{
    size_t low = 0;
    for (size_t high = list->frames.count - 1; low < high;) {
        const size_t middle = (low + high) / 2;
        if (offset < list->frames.items[middle].end) {
            high = middle;
        } else {
            low = middle + 1;
        }
    }
    return &list->frames.items[low];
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
        origin = list->origins.items[item->origin - 1];
    }
    if (ax25_read_sender(list->bytes.bytes + item->start, item->end - item->start, sender)) {
        memcpy(origin.sender, sender, sizeof sender);
    }
    return origin;
}

void frames_read_raw(const uint8_t *bytes, size_t size, frame_list *list)
{
    list->format = AIR_PACKETS;
    buffer_append(&list->bytes, bytes, size);
    frames_close(list, 0, size, NULL);
}

void frames_close_inner(frame_list *list, const frame_list *outer, size_t start, size_t end,
                        instant time)
{
    frame_origin origin = frames_origin(outer, frames_find(outer, (int64_t)start));
    if (time != INSTANT_UNKNOWN) {
        origin.time = time;
    }
    frames_close(list, frames_address(outer, (int64_t)start), frames_address(outer, (int64_t)end),
                 &origin);
}
