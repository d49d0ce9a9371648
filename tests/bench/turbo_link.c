/* Sends a file over a binary symmetric channel behind the joint scheme's own channel code.
 *
 *     turbo-link AIR_BITS ERROR_RATE SEED IN OUT
 *
 * That is the punctured (23,35) turbo code, with the outer parity that removes its error floor. The
 * whole file is one codeword, and the decoder is told the error rate.
 */
#include "codec/base/bits.h"
#include "codec/code/hosted.h"
#include "codec/code/propagate.h"
#include "tests/support/must.h"
#include "tests/support/uniform.h"

#include <math.h>
#include <string.h>

enum { MOST_BYTES = CODEC_MAX_SOURCE_LENGTH / 8, WIDEST_OUTER = 3 };

static int16_t *cross_channel(const uint8_t *sent, uint32_t count, double error_rate,
                              uint64_t random)
{
    const int32_t llr = (int32_t)lround(LLR_UNIT * log2((1 - error_rate) / error_rate));
    int16_t *heard = must_allocate(count, sizeof *heard);
    for (uint32_t i = 0; i < count; i++) {
        heard[i] =
            (int16_t)((bits_get(sent, i) != 0) != (uniform(&random) < error_rate) ? -llr : llr);
    }
    return heard;
}

static uint32_t read_message(const char *path, uint8_t *message)
{
    FILE *file = fopen(path, "rb");
    must(file != NULL, "cannot open", path);
    const size_t size = fread(message, 1, MOST_BYTES + 1, file);
    must(size > 0 && size <= MOST_BYTES, "one codeword cannot hold", path);
    (void)fclose(file);
    return (uint32_t)size;
}

static void write_message(const char *path, const uint8_t *message, uint32_t size)
{
    FILE *file = fopen(path, "wb");
    must(file != NULL && fwrite(message, 1, size, file) == size && fclose(file) == 0,
         "cannot write", path);
}

int main(int count, char **arguments)
{
    must(count == 6, "usage:", "turbo-link AIR_BITS ERROR_RATE SEED IN OUT");
    const uint32_t air_bits = (uint32_t)strtoul(arguments[1], NULL, 10) / LANES * LANES;
    const double error_rate = strtod(arguments[2], NULL);
    must(error_rate > 0 && error_rate < 0.5, "not an error rate:", arguments[2]);
    uint8_t *message = must_allocate(MOST_BYTES, 1);
    const uint32_t size = read_message(arguments[4], message);
    const codec_codeword codeword = {8 * size, air_bits,
                                     .code = {.systematic = 1, .outer = WIDEST_OUTER}};
    const code_graph graph = code_graph_of((code_family){.trellis = TRELLIS_23_35}, &codeword);

    uint8_t *sent = must_allocate(bits_bytes(air_bits), 1);
    must(code_generate(&graph, message, 0, air_bits, sent), "out of", "memory");
    int16_t *heard =
        cross_channel(sent, air_bits, error_rate, random_mix(strtoull(arguments[3], NULL, 10)));
    const code_problem problem = {.graph = &graph,
                                  .channel = heard,
                                  .channel_count = air_bits,
                                  .max_iterations = PROPAGATE_MAX_ITERATIONS};
    code_solution solution = {.source = message,
                              .posteriors = must_allocate(codeword.source_length, sizeof(int16_t))};
    must(code_propagate(kernels_best(), &problem, &solution), "out of", "memory");
    if (!solution.checks_out) {
        memset(message, 0, size);
        for (uint32_t i = 0; i < codeword.source_length; i++) {
            bits_put(message, i, solution.posteriors[i] < 0);
        }
    }
    write_message(arguments[5], message, size);
    free(solution.posteriors);
    free(heard);
    free(sent);
    free(message);
    return EXIT_SUCCESS;
}
