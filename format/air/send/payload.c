#include "format/air/send/payload.h"

#include "codec/base/maths.h"
#include "codec/base/memory.h"
#include "codec/block.h"
#include "format/air/whitening.h"
#include "format/error.h"

#include <stdlib.h>
#include <string.h>

static void note_extent(void *user, uint32_t codeword, uint32_t offset, const uint32_t *places,
                        uint32_t count)
{
    (void)places;
    payload_word *word = (payload_word *)user + codeword;
    if (word->count == 0) {
        word->offset = offset;
    }
    word->count += count;
}

static jscc_status make_room(air_payload_source *source, uint64_t first, uint64_t end,
                             jscc_error *error)
{
    const uint32_t count = source->layout->codeword_count + 1;
    source->words = codec_alloc(count, sizeof *source->words);
    if (source->words == NULL) {
        return FORMAT_FAIL_MEMORY(error);
    }
    for (uint64_t at = first; at < end; at += LAYOUT_MAX_WALK) {
        layout_walk(source->layout, at, maths_min((uint32_t)(end - at), LAYOUT_MAX_WALK),
                    note_extent, source->words);
    }
    for (uint32_t i = 0; i < count; i++) {
        source->words[i].bits = codec_alloc(maths_divide_up(source->words[i].count, 8), 1);
        if (source->words[i].bits == NULL) {
            return FORMAT_FAIL_MEMORY(error);
        }
    }
    return JSCC_OK;
}

static jscc_status encode_again(air_payload_source *source, const jscc_file *file,
                                const jscc_settings *settings, jscc_error *error)
{
    const codec_request request = {.skip_picture = true, .keep_source = true};
    codec_decoded decoded;
    jscc_status status = file_decode(file, request, settings, &decoded, error);
    if (status != JSCC_OK) {
        return status;
    }
    if (decoded.layers_ok != file->header.layer_count) {
        status = FORMAT_FAIL(error, JSCC_ERROR_INCOMPLETE,
                             "only %u of its %u layers decode, and fresh bits can be made only "
                             "from a complete picture",
                             decoded.layers_ok, file->header.layer_count);
    }
    for (uint32_t i = 1; i <= file->header.codeword_count && status == JSCC_OK; i++) {
        const payload_word *word = &source->words[i];
        codec_error cause;
        if (word->count != 0) {
            status = error_from_codec(codec_parity(&file->header, &decoded.source, i, word->offset,
                                                   word->count, word->bits, &cause),
                                      &cause, error);
        }
    }
    codec_words_release(&decoded.source);
    return status;
}

jscc_status payload_prepare(air_payload_source *source, const jscc_file *file,
                            const air_layout *layout, uint64_t first, uint64_t end,
                            const jscc_settings *settings, jscc_error *error)
{
    *source = (air_payload_source){.layout = layout};
    jscc_status status = make_room(source, first, end, error);
    if (status == JSCC_OK && source->words[0].count != 0) {
        const payload_word *header = &source->words[0];
        status = error_from_codec(codec_block_encode(file->packed, file->packed_size,
                                                     header->offset, header->count, header->bits),
                                  NULL, error);
    }
    if (status != JSCC_OK) {
        return status;
    }
    const reception *original = file_original(file);
    if (original == NULL || end > layout_length(layout)) {
        return encode_again(source, file, settings, error);
    }
    for (uint32_t i = 1; i <= layout->codeword_count; i++) {
        memcpy(source->words[i].bits, original->spans[i].hard, span_size(&original->spans[i]));
    }
    return JSCC_OK;
}

void payload_release(air_payload_source *source)
{
    for (uint32_t i = 0; source->words != NULL && i <= source->layout->codeword_count; i++) {
        free(source->words[i].bits);
    }
    free(source->words);
    source->words = NULL;
}

typedef struct reading {
    const payload_word *words;
    int8_t *values;
} reading;

static void place_bits(void *user, uint32_t codeword, uint32_t offset, const uint32_t *places,
                       uint32_t count)
{
    const reading *job = user;
    const payload_word *word = &job->words[codeword];
    for (uint32_t i = 0, bit = offset - word->offset; i < count; i++, bit++) {
        job->values[places[i]] = (int8_t)(2 * (word->bits[bit / 8] >> (7 - bit % 8) & 1) - 1);
    }
}

void payload_read(const air_payload_source *source, uint64_t first, uint32_t count, int8_t *values)
{
    reading job = {source->words, values};
    memset(values, -1, count);
    layout_walk(source->layout, first, count, place_bits, &job);
    whiten_payload(values, first, count);
}
