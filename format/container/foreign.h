/* Telling a user what a file is when it is not one of ours. */
#ifndef FORMAT_CONTAINER_FOREIGN_H
#define FORMAT_CONTAINER_FOREIGN_H

#include "format/jscc.h"

/* Always JSCC_ERROR_NOT_JSCC. */
jscc_status foreign_explain(const uint8_t *bytes, size_t size, jscc_error *error);

#endif
