/* TIFF directories as plain entries. EXIF blocks have this structure too, and libtiff can neither
 * read nor write those, nor copy a tag that it does not know. */
#ifndef FORMAT_BASE_TIFF_DIRECTORY_H
#define FORMAT_BASE_TIFF_DIRECTORY_H

#include "format/base/buffer.h"

enum { TIFF_MAX_ENTRIES = 256 };

typedef struct tiff_bytes {
    const uint8_t *data;
    size_t size;
    bool is_big_endian, is_bigtiff;
    uint64_t first_directory;
} tiff_bytes;

typedef struct tiff_entry {
    uint16_t tag, type;
    size_t count;
    const uint8_t *values;
    const tiff_bytes *home; /* gives the byte order of `values` */
    const uint8_t *field;   /* where one that was read has its values or their offset */
} tiff_entry;

typedef struct tiff_directory {
    tiff_entry entries[TIFF_MAX_ENTRIES];
    size_t count;
    bool is_partial; /* some entries were malformed, too many or too large */
} tiff_directory;

/* The home of values that lie in no file. Such an entry never points to a directory to be copied.
 */
extern const tiff_bytes tiff_big_endian;

/* False where there is no TIFF header. */
bool tiff_bytes_open(const uint8_t *data, size_t size, tiff_bytes *bytes);
/* Leaves out entries that are malformed or point outside the bytes. Returns the offset of the
 * next directory, or 0. */
uint64_t tiff_directory_read(const tiff_bytes *bytes, uint64_t offset, tiff_directory *directory);
/* Both of those. The directory is empty where there is no header. */
void tiff_read_first_directory(const uint8_t *data, size_t size, tiff_bytes *bytes,
                               tiff_directory *directory);
const tiff_entry *tiff_directory_find(const tiff_directory *directory, uint16_t tag);
/* Ignores a NULL entry, and one whose tag is there already. */
void tiff_directory_add(tiff_directory *directory, const tiff_entry *entry);
void tiff_directory_remove(tiff_directory *directory, uint16_t tag);
/* Of all its values, in bytes. */
size_t tiff_entry_size(const tiff_entry *entry);
/* The bits of one value that is not a rational. */
uint64_t tiff_entry_bits(const tiff_entry *entry, size_t index);

/* The first value of a tag. */
uint64_t tiff_directory_number(const tiff_directory *directory, uint16_t tag, uint64_t otherwise);

/* Overwrites the first value of a tag, if it is there. The directory was read from `data`. */
void tiff_directory_set_number(const tiff_directory *directory, uint16_t tag, uint64_t value,
                               uint8_t *data);
/* Makes a block of EXIF say this size, if it says any. */
void tiff_set_exif_size(uint8_t *exif, size_t size, uint32_t width, uint32_t height);

/* `target` holds a copy of `file`. This appends `directory`, with those of EXIF and GPS that it
 * points to in other files, and returns its offset. What lies in `file` stays where it is. */
uint64_t tiff_directory_append(tiff_directory *directory, const tiff_bytes *file, buffer *target);
/* The same, but it becomes the first and only one. Without a `file`, a little-endian one is made.
 */
void tiff_directory_write(tiff_directory *directory, const tiff_bytes *file, buffer *target);
/* Grows `target` as needed, with zeros in any gap. */
void tiff_put_bytes(buffer *target, uint64_t position, const void *bytes, size_t size);

#endif
