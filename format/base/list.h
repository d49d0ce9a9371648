/* Lists that grow, of items of one type. */
#ifndef FORMAT_BASE_LIST_H
#define FORMAT_BASE_LIST_H

#include "codec/base/memory.h"
#include "format/base/scoped.h"

/* A list starts as {0}, and is released by freeing its items, as SCOPED does. Once memory has run
 * out, `failed` stays set and adding does nothing. */
#define LIST_OF(type)                                                                              \
    struct {                                                                                       \
        type *items; /* NOLINT(bugprone-macro-parentheses) */                                      \
        size_t count, capacity;                                                                    \
        bool failed;                                                                               \
    }

#define LIST_ITEM_SIZE(list) sizeof(__typeof__(*(list)->items))

/* The item must not be read through a pointer into the same list, which may move. */
#define LIST_ADD(list, ...)                                                                        \
    do {                                                                                           \
        if ((list)->count == (list)->capacity) {                                                   \
            (list)->items = list_grow((list)->items, LIST_ITEM_SIZE(list), &(list)->capacity,      \
                                      &(list)->failed);                                            \
        }                                                                                          \
        if (!(list)->failed) {                                                                     \
            (list)->items[(list)->count++] = (__VA_ARGS__);                                        \
        }                                                                                          \
    } while (0)

#define LIST_SORT(list, compare)                                                                   \
    ((list)->count != 0 ? qsort((list)->items, (list)->count, LIST_ITEM_SIZE(list), compare)       \
                        : (void)0)

static inline void *list_grow(void *items, size_t item_size, size_t *capacity, bool *failed)
{
    const size_t larger = *capacity + *capacity / 2 + 4;
    void *moved = codec_resize(items, larger, item_size);
    if (moved == NULL) {
        *failed = true;
        return items;
    }
    *capacity = larger;
    return moved;
}

#endif
