/* Telling a user what a file is when it is not one of ours. */
#ifndef FORMAT_CONTAINER_FOREIGN_H
#define FORMAT_CONTAINER_FOREIGN_H

#include "format/jscc.h"

typedef struct foreign_format {
    const char *name; /* with its article */
    enum { FOREIGN_PICTURE, FOREIGN_SOUND, FOREIGN_ARCHIVE, FOREIGN_DOCUMENT } kind;
    size_t offset;
    const char *magic;
    size_t size;
} foreign_format;

/* By the signature at its start. NULL if it has none that is known. */
const foreign_format *foreign_identify(const uint8_t *bytes, size_t size);
/* Always JSCC_ERROR_NOT_JSCC. */
jscc_status foreign_explain(const uint8_t *bytes, size_t size, jscc_error *error);

#endif
