#include "format/air/receive/packets.h"

#include "format/air/packet.h"
#include "format/air/receive/locate.h"

#include <string.h>

/* What one format makes of the window. */
typedef struct packet_reading {
    frame_list list;
    buffer found;
    size_t count, clean;
} packet_reading;

static const located_packet *packet_at(const packet_reading *reading, size_t index)
{
    return (const located_packet *)(const void *)reading->found.bytes + index;
}

static void release_reading(packet_reading *reading)
{
    frames_release(&reading->list);
    buffer_release(&reading->found);
}

static bool read_as(const air_window *window, air_format format, packet_reading *reading)
{
    if (!frames_read(window, format, &reading->list) ||
        !locate_packets(&reading->list, &reading->found)) {
        return false;
    }
    reading->count = reading->found.size / sizeof(located_packet);
    for (size_t i = 0; i < reading->count; i++) {
        reading->clean += packet_at(reading, i)->is_clean;
    }
    return true;
}

/* A damaged packet ends where its frame does, or where the next packet starts. */
static uint32_t bytes_heard(const packet_reading *reading, size_t index)
{
    const located_packet *packet = packet_at(reading, index);
    size_t end = frames_at(&reading->list, packet->frame)->end;
    if (!packet->is_clean && index + 1 < reading->count && packet[1].start < end) {
        end = packet[1].start;
    }
    const uint32_t size = packet_key_size(packet->key);
    return end - packet->start < size ? (uint32_t)(end - packet->start) : size;
}

static void keep_earliest(frame_origin *kept, const frame_origin *heard, bool is_first)
{
    if (is_first || (heard->time[0] != '\0' &&
                     (kept->time[0] == '\0' || strcmp(heard->time, kept->time) < 0))) {
        *kept = *heard;
    }
}

static void keep_packet(const air_window *window, const packet_reading *reading, size_t index,
                        track_store *store)
{
    const located_packet *packet = packet_at(reading, index);
    const frame *home = frames_at(&reading->list, packet->frame);
    const air_framing framing = {.packet_size = packet_key_size(packet->key)};
    const uint64_t first = (uint64_t)packet->number * air_unit_payload(framing);
    const uint32_t size = bytes_heard(reading, index);
    if (!window_owns(window, reading->list.format == AIR_PACKETS ? packet->start : home->address) ||
        (window->packet_size != 0 && window->packet_size != framing.packet_size) ||
        framing.packet_size > AIR_MAX_PACKET || size <= AIR_PACKET_FRAMING ||
        first + air_unit_payload(framing) > UINT32_MAX) {
        return;
    }
    track *target = store_track(store, window->capture, framing, packet->key & LABEL_MASK);
    if (target == NULL) {
        return;
    }
    const uint8_t *payload = reading->list.bytes.bytes + packet->start + AIR_PACKET_FRAMING;
    const uint32_t count = 8 * (size - AIR_PACKET_FRAMING);
    const int weight = packet->is_clean ? WEIGHT_OF_CLEAN : WEIGHT_OF_DAMAGED;
    int8_t soft[8 * AIR_MAX_PACKET];
    for (uint32_t i = 0; i < count; i++) {
        soft[i] = (int8_t)(weight * (2 * (payload[i / 8] >> (7 - i % 8) & 1) - 1));
    }
    target->format = reading->list.format;
    keep_earliest(&target->origin, &home->origin, target->soft.size == 0);
    store_append(store, target, (uint32_t)first, soft, count, !packet->is_clean);
}

/* A packet without special bytes reads the same in KISS as in raw bytes, so every format is tried.
 * The one with the most clean packets wins, and then the one that explains more of the bytes. */
void packets_read(const air_window *window, track_store *store)
{
    static const air_format formats[] = {AIR_HEX, AIR_KISS, AIR_PACKETS};
    packet_reading best = {0};
    for (size_t i = 0; i < sizeof formats / sizeof *formats && !store->failed; i++) {
        packet_reading reading = {0};
        if (window_allows(window, formats[i]) && !read_as(window, formats[i], &reading)) {
            store->failed = true;
        }
        if (4 * reading.clean + reading.count > 4 * best.clean + best.count) {
            release_reading(&best);
            best = reading;
        } else {
            release_reading(&reading);
        }
    }
    for (size_t i = 0; i < best.count && !store->failed; i++) {
        keep_packet(window, &best, i, store);
    }
    release_reading(&best);
}
