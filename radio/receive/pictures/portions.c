#include "radio/receive/pictures/portions.h"

#include <string.h>

static int compare_portions(const void *left, const void *right)
{
    const portion *a = left;
    const portion *b = right;
    return ORDER_THEN(a->first, b->first,
                      ORDER_THEN(a->count, b->count,
                                 ORDER_THEN(a->kind, b->kind, memcmp(a->soft, b->soft, a->count))));
}

portion portion_of(const track *source, size_t index)
{
    const piece *held = &track_pieces(source)[index];
    return (portion){held->first, held->count, (const int8_t *)source->soft.bytes + held->start,
                     held->kind};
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
            buffer_append(&items, &item, item.kind != PIECE_BLEND ? sizeof item : 0);
        }
    }
    if (items.failed) {
        buffer_release(&items);
        return false;
    }
    BUFFER_SORT(&items, portion, compare_portions);
    *list = (portion_list){BUFFER_ITEMS(&items, portion), 0};
    for (size_t i = 0; i < BUFFER_COUNT(&items, portion); i++) {
        if (i == 0 || compare_portions(&list->items[i], &list->items[list->count - 1]) != 0) {
            list->items[list->count++] = list->items[i];
        }
    }
    return true;
}
