/* Codewords by number. */
#include "codec/codec.h"

#include "codec/code/hosted.h"
#include "codec/profiles/profiles.h"

#include <stdlib.h>

void codec_words_release(codec_words *words)
{
    for (uint32_t number = 0; number < words->count; number++) {
        free(words->words[number].bytes);
    }
    free(words->words);
    *words = (codec_words){0};
}

jscc_status codec_parity(const codec_header *header, const codec_words *source, uint32_t codeword,
                         uint32_t offset, uint32_t count, uint8_t *bits, jscc_error *error)
{
    if (codeword >= source->count || source->words[codeword].count == 0) {
        return JSCC_FAIL(error, JSCC_ERROR_DAMAGED, "codeword %u has not been decoded", codeword);
    }
    const codec_bits *known = &source->words[codeword];
    if (codeword == 0) {
        return codec_block_encode(known->bytes, known->count / 8, offset, count, bits) == JSCC_OK
                   ? JSCC_OK
                   : JSCC_FAIL_MEMORY(error);
    }
    const code_graph graph = codeword_graph(header, &header->codewords[codeword - 1]);
    return code_generate(&graph, known->bytes, offset, count, bits) ? JSCC_OK
                                                                    : JSCC_FAIL_MEMORY(error);
}
