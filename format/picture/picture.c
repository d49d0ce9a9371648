#include "format/picture/picture.h"

#include "codec/base/error.h"
#include "codec/base/memory.h"
#include "codec/base/system/threads.h"
#include "format/base/buffer.h"
#include "format/settings/settings.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* Which pictures the library made. A caller may fill in a jscc_picture itself, and may point the
 * samples of ours anywhere, so nothing in the structure tells them apart: only its address can. */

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

/* False when memory runs out. */
static bool registry_add(const void *address)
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

/* False where it was not there. */
static bool registry_remove(const void *address)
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

static bool registry_holds(const void *address)
{
    size_t offset;
    system_process_lock();
    const bool is_there = find(key_of(address), &offset);
    system_process_unlock();
    return is_there;
}

typedef struct whole_picture {
    jscc_picture visible;
    void *own_samples;          /* the caller may point `samples` elsewhere */
    size_t stride;              /* 0 for rows without padding */
    const void *padded_samples; /* what was wrapped with that stride; it never changes */
    size_t item_count;
    jscc_metadata *items[METADATA_MAX_ITEMS]; /* each in one block with its name and bytes */
} whole_picture;

/* What lies behind the fields. For a structure that is the caller's, that is nothing. */
static const whole_picture *whole(const jscc_picture *picture)
{
    static const whole_picture nothing;
    return registry_holds(picture) ? (const whole_picture *)picture : &nothing;
}

/* Other threads look at registered pictures, so one is filled in first. */
static jscc_picture *register_copy(const whole_picture *filled)
{
    whole_picture *picture = codec_alloc(1, sizeof *picture);
    if (picture != NULL) {
        *picture = *filled;
    }
    if (picture == NULL || !registry_add(picture)) {
        free(picture);
        free(filled->own_samples);
        return NULL;
    }
    return &picture->visible;
}

jscc_picture *picture_adopt(const codec_format *format, void *samples)
{
    const jscc_picture visible = {.width = format->width,
                                  .height = format->height,
                                  .components = format->components,
                                  .depth = format->depth,
                                  .colour = (jscc_colour)format->colour,
                                  .has_alpha = format->has_alpha,
                                  .is_signed = format->is_signed,
                                  .samples = samples};
    return register_copy(&(whole_picture){.visible = visible, .own_samples = samples});
}

static codec_format picture_format(const jscc_picture *picture)
{
    return (codec_format){.width = picture->width,
                          .height = picture->height,
                          .components = picture->components,
                          .depth = picture->depth,
                          .colour = (codec_colour)picture->colour,
                          .has_alpha = picture->has_alpha,
                          .is_signed = picture->is_signed};
}

jscc_status jscc_picture_new(uint32_t width, uint32_t height, uint32_t components, uint32_t depth,
                             const jscc_settings *settings, jscc_picture **picture,
                             jscc_error *error)
{
    *picture = NULL;
    const codec_colour colour = components == 1   ? COLOUR_GREY
                                : components == 3 ? COLOUR_RGB
                                                  : COLOUR_BANDS;
    const codec_format format = {width, height, components, depth, colour, false, false};
    const jscc_status status =
        codec_format_validate(&format, &settings_or_defaults(settings)->runtime.limits, error);
    if (status != JSCC_OK) {
        return header_blame_caller(status);
    }
    void *samples = codec_alloc((uint64_t)width * height * components, depth > 8 ? 2 : 1);
    *picture = samples != NULL ? picture_adopt(&format, samples) : NULL;
    return *picture != NULL ? JSCC_OK : JSCC_FAIL_MEMORY(error);
}

static size_t sample_size(const jscc_picture *picture)
{
    return picture->depth > 8 ? sizeof(uint16_t) : sizeof(uint8_t);
}

static size_t row_size(const jscc_picture *picture)
{
    return (size_t)picture->width * picture->components * sample_size(picture);
}

static bool has_same_rows(const jscc_picture *copy, const whole_picture *wrapped)
{
    return copy->samples != NULL && copy->samples == wrapped->padded_samples &&
           copy->samples == wrapped->visible.samples &&
           row_size(copy) == row_size(&wrapped->visible) && copy->height <= wrapped->visible.height;
}

/* A structure of the caller's has the stride of a wrapped picture with the same rows; else 0. */
static size_t shared_stride(const jscc_picture *copy)
{
    size_t stride = 0;
    system_process_lock();
    for (size_t i = 0; stride == 0 && i < BUFFER_COUNT(&keys, uintptr_t); i++) {
        /* NOLINTNEXTLINE(performance-no-int-to-ptr) */
        const whole_picture *other = (const whole_picture *)~BUFFER_ITEMS(&keys, uintptr_t)[i];
        stride = has_same_rows(copy, other) ? other->stride : 0;
    }
    system_process_unlock();
    return stride;
}

size_t jscc_picture_stride(const jscc_picture *picture)
{
    const size_t stride = registry_holds(picture) ? whole(picture)->stride : shared_stride(picture);
    return stride != 0 ? stride : row_size(picture);
}

size_t jscc_picture_size(const jscc_picture *picture)
{
    return picture->height == 0
               ? 0
               : (picture->height - 1) * jscc_picture_stride(picture) + row_size(picture);
}

jscc_status picture_pixels(const jscc_picture *picture, codec_picture *pixels, jscc_error *error)
{
    if (picture == NULL || picture->samples == NULL) {
        return JSCC_FAIL(error, JSCC_ERROR_ARGUMENT, "the picture has no samples");
    }
    *pixels = (codec_picture){.format = picture_format(picture),
                              .samples = picture->samples,
                              .stride = jscc_picture_stride(picture)};
    /* What the components mean matters only to the encoder, which checks it. */
    codec_format layout = pixels->format;
    layout.colour = COLOUR_BANDS;
    layout.has_alpha = false;
    if (codec_format_validate(&layout, NULL, error) != JSCC_OK) {
        return JSCC_ERROR_ARGUMENT;
    }
    if (pixels->stride < row_size(picture) || pixels->stride > PTRDIFF_MAX / picture->height) {
        return JSCC_FAIL(error, JSCC_ERROR_ARGUMENT,
                         "a stride of %zu bytes does not suit %u rows of %zu bytes", pixels->stride,
                         picture->height, row_size(picture));
    }
    if ((pixels->stride | (uintptr_t)picture->samples) % sample_size(picture) != 0) {
        return JSCC_FAIL(error, JSCC_ERROR_ARGUMENT,
                         "samples of more than 8 bits need an even address and stride");
    }
    return JSCC_OK;
}

jscc_status jscc_picture_wrap(const jscc_picture *shape, size_t stride, jscc_picture **picture,
                              jscc_error *error)
{
    *picture = NULL;
    whole_picture filled = {.visible = shape != NULL ? *shape : (jscc_picture){0},
                            .stride = stride};
    filled.padded_samples = stride != 0 ? filled.visible.samples : NULL;
    jscc_picture *wrapper = register_copy(&filled);
    if (wrapper == NULL) {
        return JSCC_FAIL_MEMORY(error);
    }
    const jscc_status status = picture_pixels(wrapper, &(codec_picture){0}, error);
    if (status != JSCC_OK) {
        jscc_picture_free(wrapper);
        return status;
    }
    *picture = wrapper;
    return JSCC_OK;
}

void jscc_picture_free(jscc_picture *picture)
{
    if (picture == NULL || !registry_remove(picture)) {
        return;
    }
    whole_picture *own = (whole_picture *)picture;
    for (size_t i = 0; i < own->item_count; i++) {
        free(own->items[i]);
    }
    free(own->own_samples);
    free(own);
}

size_t metadata_count(const jscc_picture *picture)
{
    return whole(picture)->item_count;
}

/* The count of items where there is none of that name. */
static size_t find_item(const whole_picture *picture, const char *name)
{
    size_t index = 0;
    while (index < picture->item_count && strcmp(picture->items[index]->name, name) != 0) {
        index++;
    }
    return index;
}

static bool is_item_name(const char *name, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        if (name[i] <= ' ' || name[i] > '~') {
            return false;
        }
    }
    return length > 0 && length <= METADATA_MAX_NAME;
}

static jscc_metadata *new_item(const char *name, const void *bytes, size_t size)
{
    const size_t name_size = strlen(name) + 1;
    jscc_metadata *item = codec_alloc(sizeof *item + size + 1 + name_size, 1);
    if (item != NULL) {
        char *content = (char *)(item + 1);
        item->bytes = memcpy(content, bytes, size);
        item->name = memcpy(content + size + 1, name, name_size);
        item->size = size;
    }
    return item;
}

static void remove_item(whole_picture *picture, size_t index)
{
    free(picture->items[index]);
    picture->item_count--;
    for (; index < picture->item_count; index++) {
        picture->items[index] = picture->items[index + 1];
    }
}

jscc_status jscc_picture_set_metadata(jscc_picture *picture, const char *name, const void *bytes,
                                      size_t size, jscc_error *error)
{
    if (name == NULL || !is_item_name(name, strlen(name))) {
        return JSCC_FAIL(error, JSCC_ERROR_ARGUMENT,
                         "a metadata name is 1 to %d printable ASCII characters without spaces",
                         METADATA_MAX_NAME);
    }
    if (!registry_holds(picture)) {
        return bytes == NULL ? JSCC_OK
                             : JSCC_FAIL(error, JSCC_ERROR_ARGUMENT,
                                         "a picture that the caller filled in has no room for "
                                         "metadata: jscc_picture_wrap() makes one that has");
    }
    whole_picture *target = (whole_picture *)picture;
    const size_t index = find_item(target, name);
    if (bytes == NULL) {
        if (index < target->item_count) {
            remove_item(target, index);
        }
        return JSCC_OK;
    }
    if (index == METADATA_MAX_ITEMS || size > METADATA_MAX_SIZE) {
        return JSCC_FAIL(error, JSCC_ERROR_LIMIT,
                         "a picture holds at most %d metadata items of %d bytes each",
                         METADATA_MAX_ITEMS, METADATA_MAX_SIZE);
    }
    jscc_metadata *item = new_item(name, bytes, size);
    if (item == NULL) {
        return JSCC_FAIL_MEMORY(error);
    }
    if (index < target->item_count) {
        free(target->items[index]);
    } else {
        target->item_count++;
    }
    target->items[index] = item;
    return JSCC_OK;
}

const jscc_metadata *jscc_picture_metadata(const jscc_picture *picture, size_t index)
{
    const whole_picture *held = whole(picture);
    return index < held->item_count ? held->items[index] : NULL;
}

const jscc_metadata *jscc_picture_find_metadata(const jscc_picture *picture, const char *name)
{
    return jscc_picture_metadata(picture, find_item(whole(picture), name));
}

jscc_status metadata_copy(jscc_picture *target, const jscc_picture *source, jscc_error *error)
{
    const whole_picture *held = whole(source);
    jscc_status status = JSCC_OK;
    for (size_t i = 0; status == JSCC_OK && i < held->item_count; i++) {
        const jscc_metadata *item = held->items[i];
        if (jscc_picture_find_metadata(target, item->name) == NULL) {
            status = jscc_picture_set_metadata(target, item->name, item->bytes, item->size, error);
        }
    }
    return status;
}

jscc_status metadata_check_limit(const jscc_picture *picture, uint64_t added,
                                 const jscc_settings *settings, jscc_error *error)
{
    const uint64_t limit = settings_or_defaults(settings)->max_metadata;
    const whole_picture *held = whole(picture);
    uint64_t total = added;
    for (size_t i = 0; i < held->item_count; i++) {
        total += held->items[i]->size;
    }
    if (limit != 0 && total > limit) {
        return JSCC_FAIL(error, JSCC_ERROR_LIMIT,
                         "%" PRIu64 " bytes of metadata are over the limit of %" PRIu64
                         " (max-metadata)",
                         total, limit);
    }
    return JSCC_OK;
}

void metadata_pack(const jscc_metadata *item, buffer *target)
{
    buffer_append_number(target, strlen(item->name), 1);
    buffer_append(target, item->name, strlen(item->name));
    buffer_append_varint(target, item->size);
    buffer_append(target, item->bytes, item->size);
}

jscc_status metadata_unpack(byte_cursor *source, const jscc_settings *settings,
                            jscc_picture *picture, jscc_error *error)
{
    const size_t name_length = (size_t)cursor_number(source, 1);
    const char *letters = (const char *)cursor_take(source, name_length);
    const uint32_t size = cursor_varint(source);
    const uint8_t *bytes = cursor_take(source, size);
    if (source->failed || !is_item_name(letters, name_length)) {
        return JSCC_FAIL(error, JSCC_ERROR_DAMAGED, "an item of metadata is malformed");
    }
    char name[METADATA_MAX_NAME + 1] = "";
    memcpy(name, letters, name_length);
    if (find_item(whole(picture), name) < metadata_count(picture)) {
        return JSCC_OK;
    }
    const jscc_status status = metadata_check_limit(picture, size, settings, error);
    return status == JSCC_OK ? jscc_picture_set_metadata(picture, name, bytes, size, error)
                             : status;
}
