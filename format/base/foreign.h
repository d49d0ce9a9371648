/* The types of file that users give in place of one of ours. */
#ifndef FORMAT_BASE_FOREIGN_H
#define FORMAT_BASE_FOREIGN_H

#include <stddef.h>
#include <stdint.h>

/* Ends a message about a recording that cannot be read. */
#define FOREIGN_CONVERSION "; convert it with 'ffmpeg -i IN OUT.wav'"

typedef struct foreign_format {
    const char *name; /* with its article */
    enum { FOREIGN_PICTURE, FOREIGN_SOUND, FOREIGN_ARCHIVE, FOREIGN_DOCUMENT } kind;
    size_t offset;
    const char *magic;
    size_t size;
} foreign_format;

/* By the signature at its start. NULL if it has none that is known. */
const foreign_format *foreign_identify(const uint8_t *bytes, size_t size);

#endif
