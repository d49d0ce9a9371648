/* The bits of a file's codewords that some units carry. */
#include "codec/base/error.h"
#include "codec/base/memory.h"
#include "codec/code/hosted.h"
#include "radio/send/parts.h"

#include <string.h>

static jscc_status encode_again(const air_excerpt *excerpts, const jscc_file *file,
                                const jscc_settings *settings, jscc_error *error)
{
    if (jscc_file_short_layers(file) > 0) {
        return JSCC_FAIL(error, JSCC_ERROR_INCOMPLETE,
                         "its lowest planes went short, and a top-up or a relay can be made "
                         "only from a complete picture");
    }
    const codec_request request = {.skip_picture = true, .keep_source = true};
    codec_decoded decoded;
    jscc_status status = file_decode(file, request, settings, &decoded, error);
    if (status != JSCC_OK) {
        return status;
    }
    if (decoded.layers_ok != file->header.layer_count) {
        status = JSCC_FAIL(error, JSCC_ERROR_INCOMPLETE,
                           "only %u of its %u layers decode, and a top-up or a relay can be "
                           "made only from a complete picture",
                           decoded.layers_ok, file->header.layer_count);
    }
    for (uint32_t i = 1; i <= file->header.codeword_count && status == JSCC_OK; i++) {
        const air_excerpt *word = &excerpts[i];
        if (word->count != 0) {
            status = codec_parity(&file->header, &decoded.source, i, word->offset, word->count,
                                  word->bits, error);
        }
    }
    codec_words_release(&decoded.source);
    return status;
}

static void copy_original(const air_excerpt *excerpt, const codec_span *span)
{
    if (excerpt->offset % 8 == 0) {
        memcpy(excerpt->bits, span->hard + excerpt->offset / 8, bits_bytes(excerpt->count));
        return;
    }
    for (uint32_t i = 0; i < excerpt->count; i++) {
        bits_put(excerpt->bits, i, bits_get(span->hard, excerpt->offset + i));
    }
}

jscc_status payload_fill(air_excerpt *excerpts, const jscc_file *file, bool has_top_up,
                         const jscc_settings *settings, jscc_error *error)
{
    uint64_t size = 0;
    for (uint32_t i = 0; i <= file->header.codeword_count; i++) {
        size += bits_bytes(excerpts[i].count);
    }
    excerpts[0].bits = codec_alloc(size, 1);
    if (excerpts[0].bits == NULL) {
        return JSCC_FAIL_MEMORY(error);
    }
    for (uint32_t i = 1; i <= file->header.codeword_count; i++) {
        excerpts[i].bits = excerpts[i - 1].bits + bits_bytes(excerpts[i - 1].count);
    }
    const jscc_status coded = codec_block_encode(file->packed, file->packed_size, excerpts->offset,
                                                 excerpts->count, excerpts->bits);
    if (coded != JSCC_OK) {
        return JSCC_FAIL_MEMORY(error);
    }
    const reception *original = file_original(file);
    if (original == NULL || has_top_up) {
        return encode_again(excerpts, file, settings, error);
    }
    for (uint32_t i = 1; i <= file->header.codeword_count; i++) {
        copy_original(&excerpts[i], &original->spans[i]);
    }
    return JSCC_OK;
}
