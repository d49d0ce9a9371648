#include "format/picture/registry.h"

#include "codec/base/system/threads.h"
#include "format/base/buffer.h"

#include <string.h>

static buffer keys; /* of uintptr_t, sorted */

/* Complemented, so that a leak checker does not take the registry for a picture's owner. */
static uintptr_t key_of(const void *address)
{
    return ~(uintptr_t)address;
}

/* Whether the key is there, and the offset in bytes at which it belongs. */
static bool find(uintptr_t key, size_t *offset)
{
    const uintptr_t *sorted = BUFFER_ITEMS(&keys, const uintptr_t);
    size_t low = 0;
    for (size_t high = BUFFER_COUNT(&keys, uintptr_t); low < high;) {
        const size_t middle = low + (high - low) / 2;
        if (sorted[middle] < key) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    *offset = low * sizeof key;
    return *offset < keys.size && sorted[low] == key;
}

bool registry_add(const void *address)
{
    const uintptr_t key = key_of(address);
    size_t offset;
    system_process_lock();
    (void)find(key, &offset);
    const bool has_room = buffer_extend(&keys, sizeof key) != NULL;
    keys.failed = false;
    if (has_room) {
        memmove(keys.bytes + offset + sizeof key, keys.bytes + offset,
                keys.size - sizeof key - offset);
        memcpy(keys.bytes + offset, &key, sizeof key);
    }
    system_process_unlock();
    return has_room;
}

bool registry_remove(const void *address)
{
    size_t offset;
    system_process_lock();
    const bool was_there = find(key_of(address), &offset);
    if (was_there) {
        keys.size -= sizeof(uintptr_t);
        memmove(keys.bytes + offset, keys.bytes + offset + sizeof(uintptr_t), keys.size - offset);
    }
    if (keys.size == 0) {
        buffer_release(&keys);
    }
    system_process_unlock();
    return was_there;
}

size_t registry_ask(size_t (*ask)(const void *address, const void *question), const void *question)
{
    size_t answer = 0;
    system_process_lock();
    for (size_t i = 0; answer == 0 && i < BUFFER_COUNT(&keys, uintptr_t); i++) {
        /* NOLINTNEXTLINE(performance-no-int-to-ptr) */
        answer = ask((const void *)~BUFFER_ITEMS(&keys, const uintptr_t)[i], question);
    }
    system_process_unlock();
    return answer;
}

bool registry_holds(const void *address)
{
    size_t offset;
    system_process_lock();
    const bool is_there = find(key_of(address), &offset);
    system_process_unlock();
    return is_there;
}
