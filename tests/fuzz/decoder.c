/* A packed header and the decoder behind it, with no checksum in the way. The input is a byte of
 * options, the header's size in two bytes, the header, and then the codewords end to end. With a
 * residual, their precisions follow in the same way. */
#include "format/file/file.h"
#include "format/settings/settings.h"
#include "tests/fuzz/fuzz.h"

enum { OPTION_SOFT = 1, OPTION_HARD_RECONSTRUCTION = 2, OPTION_REDUCE_SHIFT = 6 };

static void add_evidence(jscc_file *file, bool is_soft, byte_cursor input)
{
    buffer spans = {0};
    const uint32_t words = file->header.codeword_count + 1;
    const uint32_t count = header_has_residual(&file->header) ? 2 * words : words;
    for (uint32_t i = 0; i < count && input.left > 0; i++) {
        const uint32_t word = i < words ? i : i - words;
        const size_t room = is_soft ? input.left : 8 * input.left;
        codec_span span = {.codeword = i < words ? word : word + CODEC_PRECISIONS,
                           .count = file_codeword_bits(file, word)};
        span.count = room < span.count ? (uint32_t)room : span.count;
        span.soft = is_soft ? (const int8_t *)input.bytes : NULL;
        span.hard = is_soft ? NULL : input.bytes;
        (void)cursor_take(&input, span_size(&span));
        buffer_append(&spans, &span, sizeof span);
    }
    const reception heard = {.spans = (const codec_span *)spans.bytes,
                             .span_count = spans.size / sizeof(codec_span)};
    jscc_error error;
    sample_require(file_add_reception(file, &heard, &error), &error);
    buffer_release(&spans);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    byte_cursor input = {data, size, false};
    const uint32_t options = (uint32_t)cursor_number(&input, 1);
    const uint32_t packed_size = (uint32_t)cursor_number(&input, 2);
    const uint8_t *packed = cursor_take(&input, packed_size);
    codec_header header;
    if (input.failed || codec_header_unpack(packed, packed_size, &fuzz_settings()->runtime.limits,
                                            &header, NULL) != JSCC_OK) {
        return 0;
    }
    /* Packed anew, as a file takes only the one right spelling and mutations seldom give that. */
    jscc_file *file;
    jscc_error error;
    const jscc_status status = file_from_header(&header, fuzz_settings(), &file, &error);
    codec_header_release(&header);
    if (status == JSCC_ERROR_LIMIT) {
        return 0;
    }
    sample_require(status, &error);
    add_evidence(file, (options & OPTION_SOFT) != 0, input);
    if (options > OPTION_SOFT) {
        jscc_settings settings = *fuzz_settings();
        settings.hard = (options & OPTION_HARD_RECONSTRUCTION) != 0;
        settings.reduce = options >> OPTION_REDUCE_SHIFT;
        jscc_picture *picture;
        sample_require(jscc_decode(file, &settings, &picture, NULL, &error), &error);
        jscc_picture_free(picture);
    } else {
        fuzz_check_file(file);
    }
    jscc_file_free(file);
    return 0;
}
