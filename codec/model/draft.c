#include "codec/model/draft.h"

#include "codec/base/bits.h"
#include "codec/base/maths.h"
#include "codec/base/memory.h"
#include "codec/base/random.h"

#include <math.h>
#include <stdlib.h>

/* In bits: more than sums of entropies differ by rounding, and less than any piece's. */
#define CUT_SLACK 1e-4

static void pack_bits(const uint8_t *bits, uint32_t count, uint8_t *packed)
{
    for (size_t byte = 0; byte < count / 8; byte++, bits += 8) {
        /* The product gathers the lowest bit of each byte in its top byte. */
        packed[byte] = (uint8_t)(bits_load_word(bits) * UINT64_C(0x8040201008040201) >> 56);
    }
    for (size_t i = 0; i < count % 8; i++) {
        bits_put(packed + count / 8, i, bits[i]);
    }
}

static bool make_room(picture_draft *draft, uint32_t count)
{
    codec_codeword *codewords = codec_resize(draft->header.codewords, count, sizeof *codewords);
    draft->header.codewords = codewords != NULL ? codewords : draft->header.codewords;
    source_measure *measures = codec_resize(draft->measures, count, sizeof *measures);
    draft->measures = measures != NULL ? measures : draft->measures;
    codec_bits *sources = codec_resize(draft->sources, count, sizeof *sources);
    draft->sources = sources != NULL ? sources : draft->sources;
    return codewords != NULL && measures != NULL && sources != NULL;
}

static bool add_codeword(picture_draft *draft, const uint8_t *bits, source_measure measure)
{
    codec_header *header = &draft->header;
    const uint32_t index = header->codeword_count;
    uint8_t *packed =
        make_room(draft, index + 1) ? codec_alloc(bits_bytes(measure.length), 1) : NULL;
    if (packed == NULL) {
        return false;
    }
    pack_bits(bits, measure.length, packed);
    header->codewords[index] = (codec_codeword){.source_length = measure.length};
    draft->measures[index] = measure;
    draft->sources[index] = (codec_bits){measure.length, packed};
    header->codeword_count++;
    header->digest = (uint32_t)random_hash(header->digest, packed, bits_bytes(measure.length));
    return true;
}

/* How much of a codeword a piece fills. */
static double load_of(source_measure piece, source_measure full)
{
    return fmax(piece.entropy / full.entropy, (double)piece.length / full.length);
}

jscc_status draft_add_layer(picture_draft *draft, codec_layer layer, const uint8_t *bits,
                            const source_measure *pieces, size_t piece_count, source_measure full)
{
    codec_header *header = &draft->header;
    codec_layer *layers = codec_resize(header->layers, header->layer_count + 1, sizeof *layers);
    if (layers == NULL) {
        return JSCC_ERROR_MEMORY;
    }
    header->layers = layers;
    double load = 0;
    double entropy = 0;
    for (size_t i = 0; i < piece_count; i++) {
        load += load_of(pieces[i], full);
        entropy += pieces[i].entropy;
    }
    /* An even number of codewords keeps two threads busy to the end. */
    const double wanted = load > 1.001 ? 2 * ceil(load / 2) : 1;
    layer.entropy_bits = (uint64_t)ceil(entropy);
    layer.first_codeword = header->codeword_count;
    source_measure open = {0};
    double filled = 0;
    uint32_t full_ones = 0;
    for (size_t i = 0; i < piece_count; i++) {
        open = measure_sum(open, pieces[i]);
        filled += load_of(pieces[i], full);
        draft->entropy_to_cut -= pieces[i].entropy;
        const bool is_before_cut = draft->has_cut && draft->entropy_to_cut > -CUT_SLACK;
        const bool is_full = full_ones + 1 < wanted && filled >= load * (full_ones + 1) / wanted;
        const bool ends =
            is_full || i + 1 == piece_count ||
            (is_before_cut && draft->entropy_to_cut - pieces[i + 1].entropy <= -CUT_SLACK);
        if (ends && open.length > 0) {
            if (!add_codeword(draft, bits, open)) {
                return JSCC_ERROR_MEMORY;
            }
            full_ones += is_full;
            draft->codewords_before_cut += is_before_cut;
            bits += open.length;
            open = (source_measure){0};
        }
    }
    layer.codeword_count = header->codeword_count - layer.first_codeword;
    layers[header->layer_count++] = layer;
    return JSCC_OK;
}

bool draft_has_tiers(const picture_draft *draft)
{
    return channel_moments_of(draft->header.worst).capacity <
           channel_moments_of(draft->header.channel).capacity;
}

uint32_t draft_psnr(const codec_header *header, double mean_squared_error)
{
    if (mean_squared_error <= 0) {
        return CODEC_PSNR_EXACT;
    }
    const double peak = (1U << header->format.depth) - 1;
    const double decibels = MATHS_DB_PER_OCTAVE * maths_log2(peak * peak / mean_squared_error);
    return (uint32_t)fmin(fmax(decibels * CODEC_PSNR_UNIT + 0.5, 0), CODEC_PSNR_EXACT - 1);
}

uint32_t draft_expected_psnr(const codec_header *header, double squared_error)
{
    const double mean = squared_error / (double)picture_sample_count(&header->format);
    if (mean < 1e-6) {
        return CODEC_PSNR_EXACT;
    }
    /* A small normal error rounds to one whole step with about this probability. */
    const double rounded = 0.55 * maths_exp2(-0.2 / mean) + 1e-12;
    return draft_psnr(header, mean > 0.1 ? mean + 1.0 / 12 : rounded);
}

void draft_release(picture_draft *draft)
{
    for (uint32_t i = 0; i < draft->header.codeword_count; i++) {
        free(draft->sources[i].bytes);
    }
    free(draft->sources);
    free(draft->measures);
    free(draft->coefficients);
    free(draft->indices);
    free(draft->classes);
    free(draft->residual);
    codec_header_release(&draft->header);
    *draft = (picture_draft){0};
}
