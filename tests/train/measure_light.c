/* Runs the light encoder, and prints a line for each layer: what the decoder's networks charge for
 * it, and how often the estimate used each term of its table. fit_light_costs.py reads these.
 *
 *     measure-light BITS_PER_PIXEL PICTURE [BITS_PER_PIXEL PICTURE]...
 */
#include "codec/decode/multistage.h"
#include "codec/encode/light_effort.h"
#include "codec/light/indices.h"
#include "codec/model/llr.h"
#include "codec/profiles/profiles.h"
#include "tests/support/must.h"
#include "tests/support/pnm.h"

#include <math.h>
#include <string.h>

enum { TERMS = sizeof(cost_table) / sizeof(int16_t) };

static light_encoder encoder;
/* Of the last sweep: by plane less 1 and round, and by the kind of layer. */
static double uses[LIGHT_MAX_PLANES * 2][2][TERMS];

static int32_t count_use(const round_tally *tally, codec_layer_kind kind, const int16_t *term,
                         int32_t in_1024ths)
{
    static uint32_t counted_sweep;
    if (counted_sweep != encoder.sweeps) {
        counted_sweep = encoder.sweeps;
        memset(uses, 0, sizeof uses);
    }
    const size_t round = (size_t)((const uint8_t *)tally - (uint8_t *)encoder.state.tallies) %
                         sizeof(segment_tally) / sizeof *tally;
    uses[round][kind][((const uint8_t *)term - (const uint8_t *)&light_costs) / 2] +=
        in_1024ths / 1024.0;
    return *term;
}

#define TERM(tally, kind, term, in_1024ths) count_use(tally, kind, &light_costs.term, in_1024ths)
#include "codec/decode/retry.h"
#include "codec/light/sweep.c" // NOLINT(bugprone-suspicious-include)

typedef struct replay {
    llr_tables tables;
    double loads[2 * LIGHT_MAX_ROUNDS];
} replay;

static source_measure measure_under(const llr_tables *tables, const int16_t *priors,
                                    const uint8_t *source, uint32_t length)
{
    source_measure measure = {.length = length};
    for (uint32_t i = 0; i < length; i++) {
        const double one = llr_one(tables, priors[i]);
        measure.entropy += llr_cost(tables, priors[i], bits_get(source, i));
        measure.expected +=
            one * llr_cost(tables, priors[i], 1) + (1 - one) * llr_cost(tables, priors[i], 0);
    }
    return measure;
}

/* The load under the priors as they are, or as the decoder reweighs them if that is less. */
static bool measure_codeword(void *context, codeword_task *task)
{
    replay *state = context;
    const codec_header *header = &encoder.state.header;
    const uint32_t length = header->codewords[task->index].source_length;
    const int16_t *priors = task->problem.priors;
    uint8_t *marks = must_allocate(bits_bytes(length), 1);
    indices_source(&encoder.state, task->index, (void *)encoder.scratch, marks,
                   task->solution.source);
    free(marks);
    const source_measure given =
        measure_under(&state->tables, priors, task->solution.source, length);
    double load =
        fmax(given.entropy, codec_profile_info_of(header->profile)->designer->starting_load(given));
    int16_t *reweighed = must_allocate(length, sizeof *reweighed);
    if (reweigh_priors(&state->tables, priors, length,
                       task->layer->kind == LAYER_SIGN ? REWEIGH_SURENESS : REWEIGH_ONES,
                       given.entropy, reweighed)) {
        load = fmin(
            load, measure_under(&state->tables, reweighed, task->solution.source, length).entropy);
    }
    free(reweighed);
    state->loads[task->layer - header->layers] += load;
    task->solution.checks_out = true;
    return true;
}

static void measure_picture(const char *path, double bits_per_pixel)
{
    const codec_picture picture = pnm_read(path);
    const codec_channel channel = {CHANNEL_ERASURE, CHANNEL_UNIT / 4};
    const codec_plan plan = {.target = TARGET_PAYLOAD,
                             .target_value =
                                 bits_per_pixel * picture.format.width * picture.format.height,
                             .channel = channel,
                             .worst = channel_default_worst(channel)};
    void *workspace;
    memset(uses, 0, sizeof uses);
    must(light_effort_plan(&picture, &plan, &(codec_runtime){0}, &encoder, &workspace, NULL) ==
             JSCC_OK,
         "cannot encode", path);
    const codec_header *header = &encoder.state.header;
    const codec_profile_info *profile = codec_profile_info_of(header->profile);
    const codec_context codec = codec_context_open(&(const codec_runtime){.threads = 1}, NULL);
    replay *state = must_allocate(1, sizeof *state);
    llr_tables_init(&state->tables);
    const multistage_plan walk = {.codec = &codec,
                                  .model = profile->model->open(&codec, header, false),
                                  .layer_count = header->layer_count,
                                  .context = state,
                                  .solve = measure_codeword};
    bool layer_ok[CODEC_MAX_LAYERS];
    must(walk.model != NULL && multistage_run(&walk, layer_ok) == JSCC_OK, "cannot replay", path);
    profile->model->close(walk.model);
    for (uint32_t i = 0; i < header->layer_count; i++) {
        const codec_layer *layer = &header->layers[i];
        printf("%s %u %u %.1f", path, layer->kind, layer->plane, state->loads[i]);
        for (size_t term = 0; term < TERMS; term++) {
            printf(" %g", uses[2 * (layer->plane - 1) + layer->first_pass / 2][layer->kind][term]);
        }
        putchar('\n');
    }
    free(state);
    free(workspace);
    free(picture.samples);
}

int main(int count, char **arguments)
{
    must(count > 1 && count % 2 == 1, "usage:", "measure-light BITS_PER_PIXEL PICTURE...");
    for (int i = 1; i < count; i += 2) {
        measure_picture(arguments[i + 1], strtod(arguments[i], NULL));
    }
    return EXIT_SUCCESS;
}
