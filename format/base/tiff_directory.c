#include "format/base/tiff_directory.h"

#include <stdlib.h>
#include <string.h>

/* Entries may share their values, so a small file could otherwise be copied many times over. */
enum { MAX_COPIED_BYTES = 1 << 24 };
enum { CLASSIC_VERSION = 42, BIGTIFF_VERSION = 43, MAX_SUBDIRECTORIES = 3 };
enum { TYPE_LONG = 4, TYPE_RATIONAL = 5, TYPE_SRATIONAL = 10, TYPE_LONG8 = 16 };
enum { TAG_EXIF = 34665, TAG_GPS = 34853, TAG_INTEROPERABILITY = 40965 };
enum { TAG_EXIF_WIDTH = 40962, TAG_EXIF_HEIGHT = 40963 };

const tiff_bytes tiff_big_endian = {.is_big_endian = true};

/* 0 for a type that does not exist. */
static size_t type_size(uint16_t type)
{
    static const uint8_t sizes[] = {0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4, 0, 0, 8, 8, 8};
    return type < sizeof sizes ? sizes[type] : 0;
}

/* Of offsets and counts. */
static size_t word_size(bool is_bigtiff)
{
    return is_bigtiff ? 8 : 4;
}

static size_t entry_count_size(bool is_bigtiff)
{
    return is_bigtiff ? 8 : 2;
}

static uint64_t get(const tiff_bytes *home, const uint8_t *at, size_t size)
{
    uint64_t value = 0;
    for (size_t i = 0; i < size; i++) {
        value = value << 8 | at[home->is_big_endian ? i : size - 1 - i];
    }
    return value;
}

bool tiff_bytes_open(const uint8_t *data, size_t size, tiff_bytes *bytes)
{
    if (size < 8 || data[0] != data[1] || (data[0] != 'I' && data[0] != 'M')) {
        return false;
    }
    *bytes = (tiff_bytes){.data = data, .size = size, .is_big_endian = data[0] == 'M'};
    uint64_t version = get(bytes, data + 2, 2);
    bytes->is_bigtiff = version == BIGTIFF_VERSION;
    size_t word = word_size(bytes->is_bigtiff);
    bytes->first_directory = size >= 2 * word ? get(bytes, data + word, word) : 0;
    return version == CLASSIC_VERSION || version == BIGTIFF_VERSION;
}

static bool read_entry(const tiff_bytes *bytes, const uint8_t *at, tiff_entry *entry)
{
    size_t word = word_size(bytes->is_bigtiff);
    uint64_t count = get(bytes, at + 4, word);
    *entry = (tiff_entry){(uint16_t)get(bytes, at, 2),
                          (uint16_t)get(bytes, at + 2, 2),
                          (size_t)count,
                          at + 4 + word,
                          bytes,
                          at + 4 + word};
    size_t unit = type_size(entry->type);
    if (!unit || !count || count > bytes->size / unit) {
        return false;
    }
    if (count * unit <= word) {
        return true;
    }
    uint64_t offset = get(bytes, entry->values, word);
    if (offset > bytes->size - count * unit) {
        return false;
    }
    entry->values = bytes->data + offset;
    return true;
}

uint64_t tiff_directory_read(const tiff_bytes *bytes, uint64_t offset, tiff_directory *directory)
{
    size_t head = entry_count_size(bytes->is_bigtiff);
    size_t stride = 4 + 2 * word_size(bytes->is_bigtiff);
    directory->count = 0;
    directory->is_partial = false;
    if (!offset || offset > bytes->size - head) {
        return 0;
    }
    uint64_t count = get(bytes, bytes->data + offset, head);
    uint64_t room = (bytes->size - offset - head) / stride;
    for (size_t i = 0; i < count && i < room && i < TIFF_MAX_ENTRIES; i++) {
        tiff_entry entry;
        if (read_entry(bytes, bytes->data + offset + head + i * stride, &entry)) {
            tiff_directory_add(directory, &entry);
        } else {
            directory->is_partial |= entry.count > 0;
        }
    }
    directory->is_partial |= count > room || count > TIFF_MAX_ENTRIES;
    const size_t word = word_size(bytes->is_bigtiff);
    const uint64_t link = offset + head + count * stride;
    return count <= room && link + word <= bytes->size ? get(bytes, bytes->data + link, word) : 0;
}

void tiff_read_first_directory(const uint8_t *data, size_t size, tiff_bytes *bytes,
                               tiff_directory *directory)
{
    if (!tiff_bytes_open(data, size, bytes)) {
        *bytes = (tiff_bytes){0};
    }
    tiff_directory_read(bytes, bytes->first_directory, directory);
}

const tiff_entry *tiff_directory_find(const tiff_directory *directory, uint16_t tag)
{
    for (size_t i = 0; i < directory->count; i++) {
        if (directory->entries[i].tag == tag) {
            return &directory->entries[i];
        }
    }
    return NULL;
}

void tiff_directory_add(tiff_directory *directory, const tiff_entry *entry)
{
    if (entry != NULL && directory->count < TIFF_MAX_ENTRIES &&
        tiff_directory_find(directory, entry->tag) == NULL) {
        directory->entries[directory->count++] = *entry;
    }
}

void tiff_directory_remove(tiff_directory *directory, uint16_t tag)
{
    const tiff_entry *entry = tiff_directory_find(directory, tag);
    if (entry != NULL) {
        directory->entries[entry - directory->entries] = directory->entries[--directory->count];
    }
}

size_t tiff_entry_size(const tiff_entry *entry)
{
    return entry->count * type_size(entry->type);
}

uint64_t tiff_entry_bits(const tiff_entry *entry, size_t index)
{
    size_t unit = type_size(entry->type);
    return get(entry->home, entry->values + index * unit, unit);
}

uint64_t tiff_directory_number(const tiff_directory *directory, uint16_t tag, uint64_t otherwise)
{
    const tiff_entry *entry = tiff_directory_find(directory, tag);
    return entry != NULL ? tiff_entry_bits(entry, 0) : otherwise;
}

void tiff_directory_set_number(const tiff_directory *directory, uint16_t tag, uint64_t value,
                               uint8_t *data)
{
    const tiff_entry *entry = tiff_directory_find(directory, tag);
    if (entry == NULL) {
        return;
    }
    uint8_t *at = data + (entry->values - data);
    const size_t size = type_size(entry->type);
    for (size_t i = 0; i < size; i++) {
        at[entry->home->is_big_endian ? size - 1 - i : i] = (uint8_t)(value >> 8 * i);
    }
}

void tiff_set_exif_size(uint8_t *exif, size_t size, uint32_t width, uint32_t height)
{
    tiff_bytes bytes;
    tiff_directory directory;
    tiff_read_first_directory(exif, size, &bytes, &directory);
    tiff_directory_read(&bytes, tiff_directory_number(&directory, TAG_EXIF, 0), &directory);
    tiff_directory_set_number(&directory, TAG_EXIF_WIDTH, width, exif);
    tiff_directory_set_number(&directory, TAG_EXIF_HEIGHT, height, exif);
}

/* A directory that is still to be written, and the field that has to point to it. */
typedef struct subdirectory {
    tiff_entry pointer;
    uint64_t field;
} subdirectory;

/* What is added goes into `tail` first, since entries point into the file that it will follow. */
typedef struct writer {
    const tiff_bytes *file;
    uint64_t base;
    buffer tail;
    subdirectory waiting[MAX_SUBDIRECTORIES];
    size_t waiting_count;
} writer;

void tiff_put_bytes(buffer *target, uint64_t position, const void *bytes, size_t size)
{
    target->failed |= position > SIZE_MAX - size;
    if (position + size > target->size) {
        buffer_extend(target, (size_t)position + size - target->size);
    }
    if (!target->failed && size > 0) {
        memcpy(target->bytes + position, bytes, size);
    }
}

static uint64_t put(const tiff_bytes *file, buffer *target, uint64_t position, uint64_t value,
                    size_t size)
{
    uint8_t bytes[8];
    for (size_t i = 0; i < size; i++) {
        bytes[file->is_big_endian ? size - 1 - i : i] = (uint8_t)(value >> 8 * i);
    }
    tiff_put_bytes(target, position, bytes, size);
    return position + size;
}

static uint64_t put_number(writer *out, uint64_t position, uint64_t value, size_t size)
{
    return put(out->file, &out->tail, position, value, size);
}

static uint64_t aligned(uint64_t position)
{
    return position + position % 2;
}

/* Whether it points to a directory that has to be copied from its home. */
static bool points_to_directory(const writer *out, const tiff_entry *entry)
{
    return entry->home != out->file && entry->home->data != NULL &&
           (entry->tag == TAG_EXIF || entry->tag == TAG_GPS || entry->tag == TAG_INTEROPERABILITY);
}

static void put_values(writer *out, uint64_t position, const tiff_entry *entry)
{
    size_t size = tiff_entry_size(entry);
    bool is_rational = entry->type == TYPE_RATIONAL || entry->type == TYPE_SRATIONAL;
    size_t unit = is_rational ? 4 : type_size(entry->type);
    for (size_t done = 0; done < size; done += unit) {
        put_number(out, position + done, get(entry->home, entry->values + done, unit), unit);
    }
}

static void put_entry(writer *out, uint64_t position, const tiff_entry *entry)
{
    size_t word = word_size(out->file->is_bigtiff);
    bool is_pointer = points_to_directory(out, entry);
    uint16_t pointer_type = out->file->is_bigtiff ? TYPE_LONG8 : TYPE_LONG;
    position = put_number(out, position, entry->tag, 2);
    position = put_number(out, position, is_pointer ? pointer_type : entry->type, 2);
    position = put_number(out, position, entry->count, word);
    if (is_pointer) {
        return;
    }
    if (tiff_entry_size(entry) <= word) {
        put_values(out, position, entry);
    } else if (entry->home == out->file) {
        put_number(out, position, (uint64_t)(entry->values - out->file->data), word);
    } else {
        uint64_t place = aligned(out->tail.size);
        put_number(out, position, out->base + place, word);
        put_values(out, place, entry);
    }
}

static void drop_what_cannot_be_written(const writer *out, tiff_directory *directory)
{
    size_t kept = 0;
    size_t pointers = out->waiting_count;
    uint64_t copied = out->tail.size;
    for (size_t i = 0; i < directory->count; i++) {
        const tiff_entry *entry = &directory->entries[i];
        uint64_t size = entry->home == out->file ? 0 : tiff_entry_size(entry);
        bool fits = points_to_directory(out, entry)
                        ? entry->count == 1 && pointers++ < MAX_SUBDIRECTORIES
                        : (out->file->is_bigtiff || entry->type < TYPE_LONG8) &&
                              (!size || copied + size <= MAX_COPIED_BYTES);
        if (fits) {
            copied += size;
            directory->entries[kept++] = *entry;
        }
    }
    directory->is_partial |= kept < directory->count;
    directory->count = kept;
}

static int compare_tags(const void *a, const void *b)
{
    return ((const tiff_entry *)a)->tag - ((const tiff_entry *)b)->tag;
}

/* Returns its offset in the file. */
static uint64_t put_directory(writer *out, tiff_directory *directory)
{
    drop_what_cannot_be_written(out, directory);
    qsort(directory->entries, directory->count, sizeof *directory->entries, compare_tags);
    size_t word = word_size(out->file->is_bigtiff);
    size_t stride = 4 + 2 * word;
    uint64_t start = aligned(out->tail.size);
    uint64_t table =
        put_number(out, start, directory->count, entry_count_size(out->file->is_bigtiff));
    put_number(out, table + directory->count * stride, 0, word); /* no further page */
    for (size_t i = 0; i < directory->count; i++) {
        const tiff_entry *entry = &directory->entries[i];
        put_entry(out, table + i * stride, entry);
        if (points_to_directory(out, entry)) {
            out->waiting[out->waiting_count++] =
                (subdirectory){*entry, table + (i + 1) * stride - word};
        }
    }
    return out->base + start;
}

uint64_t tiff_directory_append(tiff_directory *directory, const tiff_bytes *file, buffer *target)
{
    writer out = {.file = file, .base = aligned(target->size)};
    const uint64_t offset = put_directory(&out, directory);
    for (size_t i = 0; i < out.waiting_count; i++) {
        const tiff_entry *pointer = &out.waiting[i].pointer;
        tiff_directory child;
        tiff_directory_read(pointer->home, tiff_entry_bits(pointer, 0), &child);
        put_number(&out, out.waiting[i].field, put_directory(&out, &child),
                   word_size(file->is_bigtiff));
    }
    target->failed |= out.tail.failed;
    tiff_put_bytes(target, out.base, out.tail.bytes, out.tail.size);
    buffer_release(&out.tail);
    return offset;
}

void tiff_directory_write(tiff_directory *directory, const tiff_bytes *file, buffer *target)
{
    static const tiff_bytes empty = {.is_big_endian = false};
    if (file == NULL) {
        buffer_append(target, "II*\0\0\0\0", 8);
        file = &empty;
    }
    const size_t word = word_size(file->is_bigtiff);
    put(file, target, word, tiff_directory_append(directory, file, target), word);
}
