/* The contents of the head chunk, of the chunk of ids, and of reception chunks. */
#ifndef FORMAT_CONTAINER_RECORDS_H
#define FORMAT_CONTAINER_RECORDS_H

#include "format/base/buffer.h"
#include "format/file/file.h"

/* What a reader needs to tell whether anything is missing. */
typedef struct head_record {
    uint32_t version;
    uint64_t identity;
    uint32_t piece_count, metadata_count;
} head_record;

void head_record_pack(const jscc_file *file, buffer *target);
/* False if it is too short; the version is read all the same. */
bool head_record_unpack(byte_cursor content, head_record *head);

void ids_record_pack(const jscc_file *file, buffer *target);
/* Adds them to those of the file. */
void ids_record_unpack(byte_cursor content, jscc_file *file);

/* A reception without its spans. */
typedef struct reception_record {
    uint32_t number;
    reception facts;
    char notes[NOTE_KINDS][RECEPTION_MAX_NOTE + 1];
} reception_record;

void reception_record_pack(const reception *heard, uint32_t number, buffer *target);
bool reception_record_unpack(byte_cursor content, reception_record *record);

#endif
