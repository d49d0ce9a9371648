/* Finding the bits of codeword chunks whose CRC fails, or whose framing is gone. */
#ifndef FORMAT_CONTAINER_SALVAGE_H
#define FORMAT_CONTAINER_SALVAGE_H

#include "format/container/coded_header.h"
#include "format/container/directory.h"

typedef struct salvage_input {
    const chunk_index *found;
    uint64_t identity;
    /* The sound ones, in the order of their serial numbers. */
    const piece *pieces;
    size_t piece_count;
    /* The directory, which may be empty, and the copies of the coded header that hold it. */
    const entry *entries;
    size_t entry_count;
    const locators *located;
} salvage_input;

typedef struct salvage {
    buffer parts;          /* of type piece: what is left of them, pointing into the file */
    buffer splices;        /* of type splice: chunks whose neighbours lie too near or too far */
    double bit_error_rate; /* as their frames show it */
} salvage;

/* False when memory runs out. The caller releases both buffers. */
bool salvage_pieces(const salvage_input *input, salvage *result);

#endif
