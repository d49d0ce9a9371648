/* What the stages of reading a file share. */
#ifndef FORMAT_CONTAINER_READER_H
#define FORMAT_CONTAINER_READER_H

#include "format/container/coded_header.h"
#include "format/container/records.h"

typedef struct reader {
    chunk_index found;
    const jscc_settings *settings;
    jscc_error *error;
    bool has_head;
    head_record head;
    /* Coded headers are sought only in a damaged file: see reader_locate(). */
    bool has_located;
    locators located;
    jscc_file *file;
} reader;

jscc_status reader_locate(reader *state);
/* Makes `file` from the XML header or else from a coded one. */
jscc_status reader_read_header(reader *state);
/* Adds the receptions to `file`, and notes what they lack. */
jscc_status reader_read_evidence(reader *state);

#endif
