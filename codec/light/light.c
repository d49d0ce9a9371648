#include "codec/light/light.h"

#include "codec/base/maths.h"
#include "codec/code/block.h"
#include "codec/code/generate.h"
#include "codec/light/indices.h"
#include "codec/light/margins.h"

#include <string.h>

enum {
    /* A later format has to be asked for, so that rebuilt firmware goes on suiting old stations. */
    USUAL_VERSION = 2,
    /* The search ends within this many thousandths below the budget, or above it, and the margins
     * take up the difference. Each further sweep would cost a tenth of all the work. */
    TOLERANCE_BELOW = 30,
    TOLERANCE_ABOVE = 16,
    FIXED_PERCENT = 25,
    GUIDED_SWEEPS = 5,
    MOST_SWEEPS = 14,
    /* Steps this close together are as good as one. */
    CLOSE_STEP_CODES = 8,
    /* Bytes of the header: its outline, and a codeword's entry. */
    OUTLINE_BYTES = 64,
    CODEWORD_BYTES = 8,
    /* Levels are added until the low band is no larger than this. */
    LOW_SIDE = 16,
    /* Bits that arrive, in tenths, for each coefficient that is stored, and for each that is
     * usually significant. */
    LEAST_TENTHS = 66,
    LEAST_TENTHS_AT_LOW_RATES = 72,
    USUAL_TENTHS = 93,
    /* And for each pixel, from which the finest detail of the colours is worth its work. */
    FULL_COLOUR_TENTHS = 10,
    /* A little less than the planes hold, since the peak is not known exactly. */
    LARGEST_INDEX = (1 << LIGHT_MAX_PLANES) / 16 * 15
};

static uint32_t arriving_tenths(const light_state *state)
{
    return (uint32_t)((uint64_t)state->payload *
                      channel_moments_of(state->header.channel).capacity / (CHANNEL_UNIT / 10));
}

static void describe(light_state *state, const light_plan *plan)
{
    codec_header *header = &state->header;
    *header = (codec_header){.version = plan->version != 0 ? plan->version : USUAL_VERSION,
                             .profile = PROFILE_DEFAULT,
                             .format = {plan->width, plan->height, plan->components, 8,
                                        .colour = plan->components == 1 ? COLOUR_GREY : COLOUR_RGB},
                             .sample_max = UINT8_MAX,
                             .levels = 1,
                             .block_log2 = LIGHT_BLOCK_LOG2,
                             .channel = plan->channel,
                             .worst = plan->worst,
                             .packet_size = plan->packet_size,
                             .attachment_size = plan->attachment_size,
                             .attachment = (uint8_t *)plan->attachment};
    while (header->levels < CODEC_MAX_LEVELS &&
           subbands_low_side(maths_max(plan->width, plan->height), header->levels) > LOW_SIDE) {
        header->levels++;
    }
    state->bands = subbands_of(header);
    for (uint32_t band = 0; band < state->bands.count; band++) {
        state->first_blocks[band] = header->block_count;
        header->block_count += plan->components *
                               blocks_across(state->bands.band[band].width, LIGHT_BLOCK_LOG2) *
                               blocks_across(state->bands.band[band].height, LIGHT_BLOCK_LOG2);
    }
    state->payload = plan->payload;
    if (plan->packet_bits != 0 && plan->version != 1) {
        state->packets = plan->payload / plan->packet_bits;
    }
}

/* The starts of the blocks, and then the generator's own. */
static uint16_t *carve_generating(const light_state *state, memory_carver *scratch)
{
    (void)carve(scratch, state->header.block_count, sizeof(uint32_t));
    return carve(scratch, state->scratch_words, sizeof(uint16_t));
}

static uint32_t most_layers(const light_state *state)
{
    return LIGHT_MAX_ROUNDS * light_layers_in_round(state);
}

/* Sets the limits that the memory follows from. Gives the most coefficients that it can send. */
static uint32_t set_limits(light_state *state, const light_plan *plan)
{
    const codec_header *header = &state->header;
    /* A layer has at most a codeword for each segment, and all but its last are long. */
    const uint32_t segments = light_segments(state);
    const uint32_t layers = most_layers(state);
    state->most_codewords =
        maths_min(maths_min(layers * segments, layers + 2 * segments + plan->payload / 4096),
                  CODEC_MAX_CODEWORDS);
    state->most_header_bytes =
        maths_min(OUTLINE_BYTES + header->block_count + CODEWORD_BYTES * state->most_codewords +
                      maths_max(plan->attachment_size, LIGHT_LATE_ATTACHMENT),
                  CODEC_MAX_HEADER_BYTES);
    const bool is_low_rate =
        arriving_tenths(state) / FULL_COLOUR_TENTHS < plan->width * plan->height;
    state->store.halves_colour =
        is_low_rate && header->levels > 1 && plan->width > 1 && plan->height > 1;
    const uint32_t wanted =
        arriving_tenths(state) / (is_low_rate ? LEAST_TENTHS_AT_LOW_RATES : LEAST_TENTHS) +
        plan->width / 4 + 1;
    const int64_t samples = (int64_t)picture_sample_count(&header->format);
    state->indices_room = INDICES_USUAL_BYTES * (uint32_t)maths_clamp(2 * samples, 0, wanted) +
                          INDICES_ROW_BYTES * store_row_count(&state->store, header);
    const uint32_t coefficients = (uint32_t)maths_clamp(samples, 0, wanted);
    margins_size_scratch(state, coefficients);
    return coefficients;
}

/* For the pass over the picture that starts with this row. */
static void carve_pass(light_encoder *encoder, uint32_t row, memory_carver *memory)
{
    codec_header *header = &encoder->state.header;
    const uint32_t height = header->format.height;
    const bool is_last = row + height == encoder->rows_wanted;
    lines_carve(&encoder->wavelet, header, &encoder->state.store,
                (component_range){row / height, is_last ? header->format.components : 1}, memory);
}

/* The stages lie over one another like this:
 *
 *     rows         | wavelet | the caller's  | store            |
 *     planning     | header | sweep          | store            |
 *     generating   | header | indices | generator | the caller's |
 */
light_memory light_open(light_encoder *encoder, const light_plan *plan, memory_carver memory)
{
    memset(encoder, 0, sizeof *encoder);
    light_state *state = &encoder->state;
    codec_header *header = &state->header;
    describe(state, plan);
    const uint32_t most_wanted = set_limits(state, plan);
    encoder->rows_wanted = plan->height * (plan->takes_rows_twice && plan->components > 1 ? 2 : 1);
    header->block_planes = carve(&memory, header->block_count, 1);

    light_memory shared = {.row_scratch = memory};
    encoder->wavelet_scratch = carve(&memory, 0, 0);
    for (uint32_t row = 0; row < encoder->rows_wanted; row += plan->height) {
        memory_carver pass = memory;
        carve_pass(encoder, row, &pass);
        shared.row_scratch = carve_further(shared.row_scratch, pass);
    }
    memory_carver rows = shared.row_scratch;
    (void)carve(&rows, plan->row_scratch, 1);

    header->layers = carve(&memory, most_layers(state), sizeof *header->layers);
    header->codewords = carve(&memory, state->most_codewords, sizeof *header->codewords);
    encoder->packed = carve(&memory, state->most_header_bytes, 1);
    memory_carver planning = memory;
    encoder->sweep_scratch = carve(&planning, 0, 0);
    sweep_carve(&encoder->sweep, state, &planning);
    memory_carver store = carve_further(rows, planning);
    store_carve(&state->store, header, most_wanted, plan->affordable_coefficients, &store);

    state->indices = carve(&memory, state->indices_room, 1);
    shared.idle = memory;
    encoder->scratch = carve(&memory, 0, 0);
    (void)carve_generating(state, &memory);
    shared.spare = memory;
    shared.end = carve_further(store, memory).used;
    return shared;
}

uint32_t light_least_payload(light_encoder *encoder)
{
    codec_header *header = &encoder->state.header;
    header->planes = 0;
    header->header_expansion = 0;
    memset(header->block_planes, 0, header->block_count);
    const uint32_t payload = margins_plan(&encoder->state);
    /* The values of its fields may yet make the header a group longer. */
    return payload + 2 * header->header_expansion + LANES;
}

void light_take_row(light_encoder *encoder, const uint8_t *samples)
{
    if (encoder->rows_taken % encoder->state.header.format.height == 0) {
        carve_pass(encoder, encoder->rows_taken, &(memory_carver){encoder->wavelet_scratch, 0});
    }
    encoder->rows_taken++;
    lines_take(&encoder->wavelet, samples);
}

static uint32_t code_reaching(uint32_t step)
{
    uint32_t code = 0;
    for (uint32_t bit = (MAX_STEP_CODE + 1) / 2; bit > 0; bit /= 2) {
        code += light_step_of(code + bit - 1) < step ? bit : 0;
    }
    return code;
}

/* About how many coefficients a step makes significant. */
static uint32_t significant_at(const light_state *state, uint32_t step_code)
{
    return store_count_from(&state->store, light_step_of(step_code) / 10 * 7);
}

/* Strictly between the codes that are known, where there is any. */
static uint32_t code_for_count(const light_encoder *encoder, uint64_t count)
{
    uint32_t low = encoder->overflows;
    uint32_t high = encoder->fits - 1;
    while (high > low + 1) {
        const uint32_t middle = (low + high) / 2;
        if (significant_at(&encoder->state, middle) > count) {
            low = middle;
        } else {
            high = middle;
        }
    }
    return maths_max(high, encoder->overflows + 1);
}

static void start_sweep(light_encoder *encoder, uint32_t step_code)
{
    encoder->state.header.step_code = step_code;
    encoder->sweeps++;
    encoder->is_sweeping = true;
    sweep_start(&encoder->sweep);
}

static void start_search(light_encoder *encoder)
{
    light_state *state = &encoder->state;
    store_close(&state->store, lines_centre, &state->header);
    sweep_carve(&encoder->sweep, state, &(memory_carver){encoder->sweep_scratch, 0});
    /* A finer step would want coefficients that were dropped, or more planes than there may be. */
    const uint32_t peak = store_peak(&state->store);
    const uint32_t finest =
        maths_max(store_threshold(&state->store) / 3 * 4, peak / LARGEST_INDEX + 1);
    encoder->overflows = code_reaching(finest) - 1;
    encoder->fits =
        maths_max(code_reaching(maths_min(peak, INT32_MAX / 4) * 4), encoder->overflows + 1);
    start_sweep(encoder, code_for_count(encoder, arriving_tenths(state) / USUAL_TENTHS));
}

/* Starts another sweep, unless this one will do. */
static bool judge_sweep(light_encoder *encoder)
{
    light_state *state = &encoder->state;
    const uint32_t code = state->header.step_code;
    const uint32_t payload = indices_fit(state) ? margins_plan(state) : UINT32_MAX;
    const uint32_t thousandth = state->payload / 1000;
    const bool is_empty = state->header.planes == 0;
    if (payload <= state->payload + (is_empty ? 0 : TOLERANCE_ABOVE * thousandth)) {
        encoder->fits = code;
    } else {
        encoder->overflows = code;
    }
    const bool is_over =
        encoder->sweeps >= MOST_SWEEPS || encoder->fits <= encoder->overflows + CLOSE_STEP_CODES;
    if (code == encoder->fits &&
        (is_over || payload >= state->payload - TOLERANCE_BELOW * thousandth)) {
        return true;
    }
    /* Part of the payload does not grow with the count: the header, and the top planes' margins. */
    const uint32_t fixed = maths_min(payload, state->payload) / 100 * FIXED_PERCENT;
    const uint64_t count = (uint64_t)(significant_at(state, code) + 1) *
                           (state->payload - 3 * thousandth - fixed) / (payload - fixed);
    const bool is_guided = encoder->sweeps < GUIDED_SWEEPS && payload != UINT32_MAX;
    start_sweep(encoder, is_over     ? encoder->fits
                         : is_guided ? code_for_count(encoder, count)
                                     : (encoder->overflows + encoder->fits) / 2);
    return false;
}

bool light_plan_more(light_encoder *encoder)
{
    if (encoder->sweeps == 0) {
        start_search(encoder);
    } else if (encoder->is_sweeping) {
        encoder->is_sweeping = sweep_advance(&encoder->sweep);
    } else if (encoder->packed_size == 0 && judge_sweep(encoder)) {
        indices_settle(&encoder->state);
        encoder->packed_size = margins_spend(&encoder->state, encoder->packed);
    }
    return encoder->packed_size == 0;
}

void light_generate(const light_encoder *encoder, uint32_t codeword, uint32_t offset,
                    uint32_t count, uint8_t *bits)
{
    const light_state *state = &encoder->state;
    uint16_t *scratch = carve_generating(state, &(memory_carver){encoder->scratch, 0});
    if (codeword == 0) {
        block_encode_in(encoder->packed, encoder->packed_size, offset, count, bits, scratch);
        return;
    }
    const code_graph graph = margins_graph(state, &state->header.codewords[codeword - 1]);
    uint8_t *source = (uint8_t *)(scratch + graph.groups);
    indices_source(state, codeword - 1, (void *)encoder->scratch, (uint8_t *)scratch, source);
    code_generate_in(&graph, source, offset, count, bits, scratch);
}
