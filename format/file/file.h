/* A picture's file in memory: its header, its metadata and all evidence about its codewords.
 * Nothing here needs libxml2. */
#ifndef FORMAT_FILE_FILE_H
#define FORMAT_FILE_FILE_H

#include "codec/base/build.h"
#include "format/base/buffer.h"
#include "format/base/channel_spec.h"
#include "format/base/number.h"
#include "format/file/reception.h"
#include "format/jscc.h"
#include "format/settings/settings.h"
#include "radio/link/instant.h"

enum {
    FILE_MAX_RECEPTIONS = 4096,
    FILE_MAX_SPANS = 1 << 20,
    FILE_MAX_KEPT_CHUNKS = 256,
    FILE_MAX_DAMAGE = 16
};

typedef struct file_damage {
    jscc_damage code;
    uint64_t count;
    jscc_error sentence;
} file_damage;

struct jscc_file {
    codec_header header;
    uint8_t *packed; /* the source bytes of codeword 0 */
    uint32_t packed_size;
    uint64_t identity;     /* file_identity() of them */
    uint64_t payload_bits; /* as planned, in all codewords */

    reception **receptions;
    size_t reception_count, span_count;
    jscc_heard_id ids[UINT8_MAX + 1];

    jscc_picture *shape; /* without samples; it holds the metadata */
    uint32_t turn;       /* that makes the coded samples upright, as the shape is */
    picture_caption caption;
    /* Unknown optional chunks: the type, then the content. */
    buffer kept_chunks[FILE_MAX_KEPT_CHUNKS];
    size_t kept_count;

    /* What reading found. */
    bool was_read;
    buffer xml; /* empty unless it was usable */
    file_damage damage[FILE_MAX_DAMAGE];
    size_t damage_count;

    /* What the public accessors hand out. */
    jscc_info info;
    jscc_layer *layers;
    jscc_capture *captures;
    char channel_text[CHANNEL_SPEC_SIZE], worst_text[CHANNEL_SPEC_SIZE], identity_text[17];
    char taken_text[INSTANT_TEXT_SIZE], position_text[3 * NUMBER_SIZE];
};

uint64_t file_identity(const uint8_t *packed, uint32_t size);

/* A file without receptions, with any metadata that the header's attachment holds. The header is
 * validated against the limits of `settings`, which may be NULL. */
jscc_status file_from_packed(const uint8_t *packed, uint32_t size, const jscc_settings *settings,
                             jscc_file **file, jscc_error *error);
jscc_status file_from_header(const codec_header *header, const jscc_settings *settings,
                             jscc_file **file, jscc_error *error);

/* The turn that a picture's metadata asks for. */
uint32_t file_turn_of(const jscc_picture *picture);
/* The cursor has failed where there is none of this kind. */
byte_cursor file_record(const codec_header *header, record_kind kind);

/* Keeps a copy. A reception without bits, or one that the file holds already, changes nothing. */
jscc_status file_add_reception(jscc_file *file, const reception *heard, jscc_error *error);

/* An id that it holds already keeps the earlier time. */
void file_note_id(jscc_file *file, uint8_t id, uint32_t packet_size, instant time);

/* Keeps a copy of an unknown chunk's type and content, unless the file holds one like it. */
jscc_status file_keep_chunk(jscc_file *file, const uint8_t *bytes, size_t size, jscc_error *error);

/* Of two files of one picture. */
void file_swap_receptions(jscc_file *one, jscc_file *other);

/* The encoder's own bits, in which span i is codeword i; NULL where the file does not hold them. */
const reception *file_original(const jscc_file *file);

/* N of a codeword by its number, the coded header's included. */
uint32_t file_codeword_bits(const jscc_file *file, uint32_t codeword);

/* Runs codec_decode() on the file's header and receptions. Of `request`, only the options count. */
jscc_status file_decode(const jscc_file *file, codec_request request, const jscc_settings *settings,
                        codec_decoded *decoded, jscc_error *error);

/* Adds a fault to those of jscc_file_damage(), unless `count` is 0. */
void file_note_damage(jscc_file *file, jscc_damage code, uint64_t count, const char *format, ...)
    CODEC_PRINTF(4, 5);

/* Always JSCC_ERROR_VERSION. */
jscc_status file_refuse_version(uint32_t version, jscc_error *error);

#endif
