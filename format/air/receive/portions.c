#include "format/air/receive/portions.h"

#include "codec/base/memory.h"
#include "codec/block.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The header's codeword is made again only up to this many bits for each one that was heard. */
enum { MAX_SPARSENESS = 64 };

static int compare_portions(const void *left, const void *right)
{
    const portion *a = left;
    const portion *b = right;
    if (a->first != b->first) {
        return a->first < b->first ? -1 : 1;
    }
    if (a->count != b->count) {
        return a->count < b->count ? -1 : 1;
    }
    return memcmp(a->soft, b->soft, a->count);
}

portion portion_of(const track *source, size_t index)
{
    const piece *held = &track_pieces(source)[index];
    return (portion){held->first, held->count, (const int8_t *)source->soft.bytes + held->start,
                     held->is_damaged, -1};
}

bool portions_gather(const track_store *store, size_t start, portion_list *list)
{
    const track *model = store->tracks[start];
    buffer items = {0};
    for (size_t i = start; i < store->count; i++) {
        const track *each = store->tracks[i];
        const bool belongs = track_is_twin(each, model);
        for (size_t j = 0; belongs && j < track_piece_count(each); j++) {
            const portion item = portion_of(each, j);
            buffer_append(&items, &item, sizeof item);
        }
    }
    if (items.failed) {
        buffer_release(&items);
        return false;
    }
    const size_t count = items.size / sizeof(portion);
    *list = (portion_list){(portion *)(void *)items.bytes, 0};
    if (count != 0) {
        qsort(list->items, count, sizeof(portion), compare_portions);
    }
    for (size_t i = 0; i < count; i++) {
        if (i == 0 || compare_portions(&list->items[i], &list->items[list->count - 1]) != 0) {
            list->items[list->count++] = list->items[i];
        }
    }
    return true;
}

/* The value of the header's bit at this offset, which the item has to hold. */
static int header_value(const portion *item, air_ratio header, uint64_t offset)
{
    const uint64_t position = header.comes_first && offset < header.part
                                  ? offset
                                  : ((offset + 1) * header.whole - 1) / header.part;
    return item->soft[position - item->first];
}

void portion_add_header(const portion *item, air_ratio header, float *sums, uint64_t limit)
{
    const uint64_t end = ratio_taken(header, (uint64_t)item->first + item->count);
    for (uint64_t offset = ratio_taken(header, item->first); offset < end && offset < limit;
         offset++) {
        sums[offset] += (float)header_value(item, header, offset);
    }
}

typedef struct error_count {
    double wrong, checked;
} error_count;

static error_count count_errors(const portion *item, air_ratio header, const uint8_t *bits,
                                uint64_t limit)
{
    error_count count = {0, 0};
    const uint64_t end = ratio_taken(header, (uint64_t)item->first + item->count);
    for (uint64_t offset = ratio_taken(header, item->first); offset < end && offset < limit;
         offset++) {
        const bool is_one = (bits[offset / 8] >> (7 - offset % 8) & 1) != 0;
        count.wrong += (header_value(item, header, offset) > 0) != is_one;
        count.checked++;
    }
    return count;
}

/* All damaged packets get the weight of their common error rate, but for one that is far worse. */
static int weight_for(error_count own, error_count pooled)
{
    const double common = pooled.wrong / pooled.checked;
    const double expected = common * own.checked;
    const bool is_far_worse = own.wrong > expected + 3 * sqrt(expected) + 2;
    const double rate = is_far_worse ? own.wrong / own.checked : common;
    return rate < 0.4 ? (int)lround(STEPS_PER_NAT * log((1 - rate) / rate)) : 0;
}

static void weigh_against(portion_list list, air_ratio header, const uint8_t *bits, uint64_t limit)
{
    error_count pooled = {1, 100}; /* what is assumed before anything is counted */
    for (size_t i = 0; i < list.count; i++) {
        const error_count own = count_errors(&list.items[i], header, bits, limit);
        list.items[i].is_damaged |= own.wrong > 0;
        if (list.items[i].is_damaged && own.wrong < 0.3 * own.checked) {
            pooled.wrong += own.wrong;
            pooled.checked += own.checked;
        }
    }
    for (size_t i = 0; i < list.count; i++) {
        portion *item = &list.items[i];
        if (item->is_damaged) {
            item->weight = weight_for(count_errors(item, header, bits, limit), pooled);
        }
    }
}

bool portions_weigh_packets(portion_list list, air_ratio header, const buffer *packed)
{
    uint64_t heard = 0;
    uint64_t end = 0;
    for (size_t i = 0; i < list.count; i++) {
        heard += list.items[i].count;
        end = (uint64_t)list.items[i].first + list.items[i].count;
    }
    const uint64_t limit =
        ratio_taken(header, end < MAX_SPARSENESS * heard ? end : MAX_SPARSENESS * heard);
    uint8_t *bits = codec_alloc(limit / 8 + 1, 1);
    const bool is_made = bits != NULL && codec_block_encode(packed->bytes, (uint32_t)packed->size,
                                                            0, (uint32_t)limit, bits) == CODEC_OK;
    if (is_made) {
        weigh_against(list, header, bits, limit);
    }
    free(bits);
    return is_made;
}
