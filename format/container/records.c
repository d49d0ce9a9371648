#include "format/container/records.h"

#include "format/picture/picture.h"

#include <string.h>

enum {
    HEAD_SHAPE_SIZE = 10,
    ID_ENTRY_SIZE = 11,
    FLAG_ORIGINAL = 1,
    FLAG_SLICED = 2,
    FLAG_SOUND = 4
};

void head_record_pack(const jscc_file *file, buffer *target)
{
    buffer_append_number(target, file->header.version, 2);
    buffer_append_number(target, file->header.format.width, 4);
    buffer_append_number(target, file->header.format.height, 4);
    buffer_append_number(target, file->header.format.components, 1);
    buffer_append_number(target, file->header.format.depth, 1);
    buffer_append_number(target, file->identity, 8);
    buffer_append_number(target, file->span_count, 4);
    buffer_append_number(target, metadata_count(file->shape), 2);
}

bool head_record_unpack(byte_cursor content, head_record *head)
{
    head->version = (uint32_t)cursor_number(&content, 2);
    (void)cursor_take(&content, HEAD_SHAPE_SIZE); /* for tools that look no further */
    head->identity = cursor_number(&content, 8);
    head->piece_count = (uint32_t)cursor_number(&content, 4);
    head->metadata_count = (uint32_t)cursor_number(&content, 2);
    return !content.failed;
}

void ids_record_pack(const jscc_file *file, buffer *target)
{
    for (size_t i = 0; i < file->info.id_count; i++) {
        buffer_append_number(target, file->ids[i].id, 1);
        buffer_append_number(target, file->ids[i].packet_size, 2);
        buffer_append_number(target, (uint64_t)file->ids[i].instant, 8);
    }
}

void ids_record_unpack(byte_cursor content, jscc_file *file)
{
    while (content.left >= ID_ENTRY_SIZE) {
        const uint8_t id = (uint8_t)cursor_number(&content, 1);
        const uint32_t size = (uint32_t)cursor_number(&content, 2);
        const bool is_packets = size >= MIN_PACKET_SIZE && size <= MAX_PACKET_SIZE;
        file_note_id(file, id, is_packets ? size : 0, (instant)cursor_number(&content, 8));
    }
}

static void pack_note(const char *note, buffer *target)
{
    buffer_append_number(target, strlen(note), 2);
    buffer_append(target, note, strlen(note));
}

static bool unpack_note(byte_cursor *content, note_kind kind, reception_record *record)
{
    const size_t length = (size_t)cursor_number(content, 2);
    const uint8_t *text = cursor_take(content, length);
    if (text == NULL || length > RECEPTION_MAX_NOTE) {
        return false;
    }
    record->facts.notes[kind] = memcpy(record->notes[kind], text, length);
    record->notes[kind][length] = '\0';
    return true;
}

void reception_record_pack(const reception *heard, uint32_t number, buffer *target)
{
    buffer_append_number(target, number, 2);
    buffer_append_number(target,
                         (heard->is_original ? FLAG_ORIGINAL : 0U) |
                             (heard->is_sliced ? FLAG_SLICED : 0U) |
                             (heard->is_sound ? FLAG_SOUND : 0U),
                         1);
    buffer_append_number(target, heard->scale, 4);
    buffer_append_number(target, heard->hash, 8);
    for (note_kind kind = 0; kind < NOTE_SOURCE; kind++) {
        pack_note(heard->notes[kind], target);
    }
    if (heard->is_sound) {
        buffer_append_tenths(target, heard->snr);
        buffer_append_tenths(target, heard->tuning_error);
    }
    if (heard->notes[NOTE_SOURCE][0] != '\0') {
        pack_note(heard->notes[NOTE_SOURCE], target);
    }
}

bool reception_record_unpack(byte_cursor content, reception_record *record)
{
    record->number = (uint32_t)cursor_number(&content, 2);
    const uint64_t flags = cursor_number(&content, 1);
    record->facts = (reception){.is_original = (flags & FLAG_ORIGINAL) != 0,
                                .is_sliced = (flags & FLAG_SLICED) != 0};
    record->facts.scale = (uint32_t)cursor_number(&content, 4);
    record->facts.hash = cursor_number(&content, 8);
    for (note_kind kind = 0; kind < NOTE_SOURCE; kind++) {
        if (!unpack_note(&content, kind, record)) {
            return false;
        }
    }
    if ((flags & FLAG_SOUND) != 0) {
        record->facts.snr = cursor_tenths(&content);
        record->facts.tuning_error = cursor_tenths(&content);
        record->facts.is_sound = !content.failed;
    }
    (void)unpack_note(&content, NOTE_SOURCE, record); /* the chunk may end before it */
    return record->number < FILE_MAX_RECEPTIONS;
}
