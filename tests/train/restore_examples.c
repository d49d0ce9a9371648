/* Prints what the restoring filter sees of a picture, and what it should add to it.
 *
 *     restore-examples PICTURE STEP MISSING_PASSES
 *
 * The picture's sides are multiples of 4. The output is int16_t in this machine's order: the
 * details and doubts of each scale, and then the errors, each as rows of pairs of channels.
 */
#include "codec/base/maths.h"
#include "codec/profiles/default/doubt.h"
#include "codec/profiles/default/estimate.h"
#include "codec/profiles/default/quantise.h"
#include "codec/restore/inputs.h"
#include "codec/transform/wavelet.h"
#include "tests/support/must.h"
#include "tests/support/pnm.h"
#include "tests/support/subject.h"

#include <math.h>
#include <string.h>

/* The coefficients that a decoder has without the last passes. At least one plane is kept. */
static float *decode(subject *picture, codec_header *header, uint32_t *missing)
{
    trained_walk walk;
    must(quantise_map(&picture->input, header) &&
             walk_open(&walk, &picture->codec, header, trained_networks, true),
         "out of", "memory");
    uint32_t left = header->planes * CODEC_PASSES;
    *missing = maths_min(*missing, left - maths_min(left, CODEC_PASSES));
    while (left > *missing) {
        const uint32_t passes = maths_min(2, left - *missing);
        must(walk_predict(&walk, passes), "out of", "memory");
        for (uint32_t piece = 0; piece < walk.piece_count; piece++) {
            (void)quantise_piece(&walk, picture->coefficients, &walk.pieces[piece]);
        }
        walk_accept(&walk);
        left -= passes;
    }
    float *coefficients = estimate_coefficients(&walk, NULL);
    walk_close(&walk);
    return coefficients;
}

static void print_row(const int16_t *row, size_t count)
{
    must(fwrite(row, sizeof *row, count, stdout) == count, "cannot write", "the examples");
}

static void print_inputs(const restore_inputs *inputs, uint32_t scale)
{
    const size_t stride = 2 * (size_t)inputs->widths[1 + scale];
    const size_t count = (RESTORE_DETAILS + RESTORE_DOUBTS) / 2 * stride;
    int16_t *row = must_allocate(count, sizeof *row);
    for (uint32_t y = 0; y < inputs->heights[1 + scale]; y++) {
        const site_run run = {scale, 0, y, inputs->widths[1 + scale]};
        restore_inputs_details(inputs, run, row, stride);
        restore_inputs_doubts(inputs, run, row + RESTORE_DETAILS / 2 * stride, stride);
        print_row(row, count);
    }
    free(row);
}

static void print_errors(const restore_inputs *inputs, const float *truth)
{
    const size_t width = inputs->widths[0];
    int16_t *row = must_allocate(width, sizeof *row);
    for (size_t y = 0; y < inputs->heights[0]; y += 2) {
        for (size_t pair = 0; pair < RESTORE_DETAILS / 2; pair++) {
            const size_t start = (y + pair % 2) * width;
            const size_t component = pair / 2;
            memset(row, 0, width * sizeof *row);
            for (size_t x = 0; component < inputs->components && x < width; x++) {
                const float error = truth[component * width * inputs->heights[0] + start + x] -
                                    inputs->planes[0][component][start + x];
                row[x] = (int16_t)lrintf(error * RESTORE_ONE / inputs->unit);
            }
            print_row(row, width);
        }
    }
    free(row);
}

int main(int count, char **arguments)
{
    must(count == 4, "usage:", "restore-examples PICTURE STEP MISSING_PASSES");
    const codec_picture picture = pnm_read(arguments[1]);
    must(picture.format.width % 4 == 0 && picture.format.height % 4 == 0,
         "the sides are no multiples of 4:", arguments[1]);
    subject *prepared = subject_new(&picture, PROFILE_DEFAULT, false);
    codec_header header = prepared->outline;
    header.step_code = header_step_code(strtod(arguments[2], NULL));
    uint32_t missing = (uint32_t)strtoul(arguments[3], NULL, 10);
    float *decoded = decode(prepared, &header, &missing);
    float *exact = wavelet_new_coefficients(&header);
    must(exact != NULL, "out of", "memory");
    memcpy(exact, prepared->coefficients, picture_sample_count(&header.format) * sizeof *exact);

    const coefficient_doubt doubt = doubt_without_passes(&header, missing);
    restore_inputs inputs;
    must(restore_inputs_open(&inputs, &header, &doubt, decoded, 0), "out of", "memory");
    float *planes = wavelet_rebuild(&prepared->codec, &header, decoded, 0);
    const float *truth = wavelet_rebuild(&prepared->codec, &header, exact, 0);
    must(planes != NULL && truth != NULL && restore_inputs_see(&inputs, planes, NULL), "out of",
         "memory");
    for (uint32_t scale = 0; scale < RESTORE_SCALES; scale++) {
        print_inputs(&inputs, scale);
    }
    print_errors(&inputs, truth);

    restore_inputs_release(&inputs);
    free(exact);
    free(decoded);
    codec_header_release(&header);
    subject_free(prepared);
    free(picture.samples);
    return EXIT_SUCCESS;
}
