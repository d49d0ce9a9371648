/* Prints the paper's figures on its model and its code, for Goldhill as a PGM file.
 *
 *     paper-figures GOLDHILL.pgm
 */
#include "codec/base/maths.h"
#include "codec/codec.h"
#include "codec/header/header.h"
#include "codec/profiles/paper/profile.h"
#include "codec/profiles/paper/quantiser.h"
#include "tests/support/must.h"
#include "tests/support/pnm.h"
#include "tests/support/subject.h"
#include "tests/train/bernoulli.h"

#include <math.h>

enum { FIXED_SIZES = 7, MOST_LEVEL_BITS = 10, PAPER_PLANES = 8 };

#define PAPER_PSNR 49.57

/* The whole picture's length under each way of describing the model. */
typedef struct model_lengths {
    double fixed[FIXED_SIZES]; /* 1, 2, 4, ... stripes in every group */
    double rissanen, brute_force;
} model_lengths;

static void measure_segment(const segment_counts *counts, model_lengths *lengths)
{
    const uint32_t stripes = segment_stripes(counts->band);
    const double size_bits = maths_bit_length(stripes - 1);
    double rissanen = INFINITY;
    double brute_force = INFINITY;
    for (uint32_t size = 1; size <= stripes; size++) {
        rissanen = fmin(rissanen,
                        grouping_total_bits(counts, size, segment_level_bits(counts->band, size)));
        for (uint32_t level_bits = 1; level_bits <= MOST_LEVEL_BITS; level_bits++) {
            brute_force = fmin(brute_force, grouping_total_bits(counts, size, level_bits));
        }
    }
    for (uint32_t i = 0; i < FIXED_SIZES; i++) {
        const uint32_t size = maths_min(1U << i, stripes);
        lengths->fixed[i] +=
            grouping_total_bits(counts, size, segment_level_bits(counts->band, size));
    }
    lengths->rissanen += rissanen + size_bits;
    lengths->brute_force += brute_force + size_bits + maths_bit_length(MOST_LEVEL_BITS);
}

/* Scans the segments that the encoder kept, plane by plane, as it did. */
static model_lengths measure_models(const subject *picture, const codec_header *header)
{
    stripe_model *model = (stripe_model *)stripe_functions.open(&picture->codec, header, false);
    must(model != NULL, "out of", "memory");
    stripe_counts *stripes = must_allocate(header->format.height, sizeof *stripes);
    uint8_t *bits = must_allocate(model->maps_size, header->format.components);
    model_lengths lengths = {0};
    for (const codec_layer *layer = header->layers; layer < header->layers + header->layer_count;
         layer++) {
        for (const codec_segment *segment = header->segments;
             segment < header->segments + header->segment_count; segment++) {
            const segment_counts counts = {&model->tables, &model->bands.band[segment->band],
                                           segment->plane, stripes};
            for (uint32_t stripe = 0;
                 segment->plane == layer->plane && stripe < segment_stripes(counts.band);
                 stripe++) {
                (void)scan_stripe(model, picture->coefficients, segment, stripe, bits,
                                  &stripes[stripe]);
            }
            if (segment->plane == layer->plane) {
                measure_segment(&counts, &lengths);
            }
        }
        const int16_t *priors;
        bool goes_on;
        (void)stripe_functions.begin(&model->base, layer, &priors);
        for (const stripe_run *run = model->runs; run < model->runs + model->run_count; run++) {
            (void)scan_stripe(model, picture->coefficients, run->segment, run->stripe,
                              bits + run->start, stripes);
        }
        (void)stripe_functions.accept(&model->base, layer, &(layer_outcome){.bits = bits},
                                      &goes_on);
    }
    free(bits);
    free(stripes);
    stripe_functions.close(&model->base);
    return lengths;
}

static void print_planes(const codec_header *header)
{
    static const struct {
        uint32_t length;
        double entropy;
    } printed[PAPER_PLANES + 1] = {{262144, 0.6138}, {262144, 0.9586}, {262144, 0.8172},
                                   {253440, 0.5431}, {223232, 0.3124}, {142336, 0.2341},
                                   {71680, 0.2468},  {29184, 0.3158},  {16384, 0.2966}};
    puts("\nplane       K  entropy | the paper's K  entropy");
    for (const codec_layer *layer = header->layers; layer < header->layers + header->layer_count;
         layer++) {
        const double length = (double)header_layer_length(header, layer);
        must(layer->plane <= PAPER_PLANES, "the picture has more planes than", "the paper's");
        printf("%5u %7.0f  %7.4f | %13u  %7.4f\n", layer->plane, length,
               (double)layer->entropy_bits / fmax(length, 1), printed[layer->plane].length,
               printed[layer->plane].entropy);
    }
}

int main(int count, char **arguments)
{
    must(count == 2, "usage:", "paper-figures GOLDHILL.pgm");
    const codec_picture picture = pnm_read(arguments[1]);
    const double pixels = (double)picture.format.width * picture.format.height;
    const codec_plan plan = {
        .profile = PROFILE_FRESIA_CAIRE, .target = TARGET_PSNR, .target_value = PAPER_PSNR};
    codec_encoded encoded;
    must(codec_encode(&picture, &plan, &(codec_runtime){0}, &encoded, NULL) == JSCC_OK,
         "cannot encode", arguments[1]);
    printf("At %.2f dB: %.3f bpp with the model's parameters (the paper: 3.45)\n", PAPER_PSNR,
           (double)codec_source_bits(&encoded.header) / pixels);
    print_planes(&encoded.header);

    subject *prepared = subject_new(&picture, PROFILE_FRESIA_CAIRE, false);
    const model_lengths lengths = measure_models(prepared, &encoded.header);
    puts("\nLength in bpp, by how the model is described");
    for (uint32_t i = 0; i < FIXED_SIZES; i++) {
        printf("%2u stripes in every group          %.4f\n", 1U << i, lengths.fixed[i] / pixels);
    }
    printf("best groups, Rissanen's bits       %.4f\nbest groups and bits, brute force  %.4f\n",
           lengths.rissanen / pixels, lengths.brute_force / pixels);
    bernoulli_print_threshold();
    bernoulli_print_puncturing();
    subject_free(prepared);
    codec_header_release(&encoded.header);
    codec_words_release(&encoded.codewords);
    free(picture.samples);
    return EXIT_SUCCESS;
}
