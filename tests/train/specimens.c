#include "tests/train/specimens.h"

#include "codec/base/bits.h"
#include "codec/base/maths.h"
#include "codec/base/random.h"
#include "codec/code/hosted.h"
#include "codec/decode/calibration.h"
#include "codec/decode/multistage.h"
#include "codec/profiles/profiles.h"
#include "tests/support/must.h"
#include "tests/support/pnm.h"
#include "tests/support/subject.h"
#include "tests/support/uniform.h"

#include <math.h>
#include <string.h>

typedef struct harvest {
    specimen_list *list;
    const picture_draft *draft;
} harvest;

static void *copy_of(const void *bytes, size_t size)
{
    return bytes != NULL ? memcpy(must_allocate(size, 1), bytes, size) : NULL;
}

static bool keep_codeword(void *context, codeword_task *task)
{
    const harvest *state = context;
    const codec_bits *source = &state->draft->sources[task->index];
    const size_t groups = maths_divide_up(source->count, LANES);
    specimen_list *list = state->list;
    list->items[list->count++] = (specimen){
        .profile = state->draft->header.profile,
        .kind = task->layer->kind,
        .measure = state->draft->measures[task->index],
        .priors = copy_of(task->problem.priors, source->count * sizeof(int16_t)),
        .chain = copy_of(task->problem.chain, groups * LANES * CHAIN_CASES * sizeof(uint16_t)),
        .source = copy_of(source->bytes, bits_bytes(source->count))};
    memcpy(task->solution.source, source->bytes, bits_bytes(source->count));
    task->solution.checks_out = true;
    return true;
}

static void crop(codec_picture *picture, uint32_t side)
{
    const codec_format whole = picture->format;
    codec_format *part = &picture->format;
    uint8_t *samples = picture->samples;
    part->width = maths_min(side, whole.width);
    part->height = maths_min(side, whole.height);
    for (size_t y = 0; y < part->height; y++) {
        const size_t from =
            (y + (whole.height - part->height) / 2) * whole.width + (whole.width - part->width) / 2;
        memmove(samples + y * part->width * whole.components, samples + from * whole.components,
                (size_t)part->width * whole.components);
    }
}

void specimens_add(specimen_list *list, const char *path, uint32_t side, codec_profile profile,
                   bool is_joint, double bits_per_pixel)
{
    codec_picture picture = pnm_read(path);
    if (side > 0) {
        crop(&picture, side);
    }
    subject *prepared = subject_new(&picture, profile, bits_per_pixel == 0);
    picture_draft draft = {.header = prepared->outline};
    draft.header.version = is_joint ? CODEC_JOINT_VERSION : draft.header.version;
    draft.header.step_code = subject_step_code(prepared, bits_per_pixel);
    must(codec_profile_info_of(profile)->analyse(&prepared->input, false, &draft) == JSCC_OK,
         "cannot analyse", path);
    specimen *items =
        realloc(list->items, (list->count + draft.header.codeword_count + 1) * sizeof *items);
    must(items != NULL, "out of", "memory");
    list->items = items;
    harvest state = {list, &draft};
    const multistage_plan plan = {.codec = &prepared->codec,
                                  .model = codec_profile_info_of(profile)->model->open(
                                      &prepared->codec, &draft.header, false),
                                  .layer_count = draft.header.layer_count,
                                  .context = &state,
                                  .solve = keep_codeword};
    bool layer_ok[CODEC_MAX_LAYERS];
    must(plan.model != NULL && multistage_run(&plan, layer_ok) == JSCC_OK, "cannot replay", path);
    codec_profile_info_of(profile)->model->close(plan.model);
    draft_release(&draft);
    subject_free(prepared);
    free(picture.samples);
}

void specimens_release(specimen_list *list)
{
    for (size_t i = 0; i < list->count; i++) {
        free(list->items[i].priors);
        free(list->items[i].chain);
        free(list->items[i].source);
    }
    free(list->items);
    *list = (specimen_list){0};
}

/* The sum of eight uniform bytes is normal enough for a threshold. */
static double normal(uint64_t *random)
{
    const uint64_t draw = random_next(random);
    const uint64_t pairs = (draw & 0x00FF00FF00FF00FF) + ((draw >> 8) & 0x00FF00FF00FF00FF);
    return ((double)((pairs * 0x0001000100010001) >> 48) - 1020) / 209.02;
}

/* The ratios that a codeword of zeros would give. */
static void draw_noise(const channel_trial *trial, int16_t *llrs, uint32_t count)
{
    const codec_channel_kind kind = trial->channel.kind;
    const double value = (double)trial->channel.value / CHANNEL_UNIT;
    const double awgn_mean = 4 * maths_exp2(value / MATHS_DB_PER_OCTAVE);
    const int16_t good =
        (int16_t)(kind == CHANNEL_BSC ? LLR_UNIT * maths_log2((1 - value) / value) : FLAWLESS_LLR);
    const int16_t bad = (int16_t)(kind == CHANNEL_BSC ? -good : 0);
    uint64_t random = random_mix(trial->seed);
    double owed = value * count;
    for (uint32_t i = 0; i < count; i++) {
        if (kind == CHANNEL_AWGN) {
            llrs[i] = (int16_t)(LLR_UNIT / MATHS_LN2 *
                                (awgn_mean + sqrt(2 * awgn_mean) * normal(&random)));
        } else if (uniform(&random) * (count - i) <
                   (trial->is_typical ? owed : value * (count - i))) {
            llrs[i] = bad;
            owed--;
        } else {
            llrs[i] = good;
        }
    }
}

uint32_t specimen_send(const specimen *subject, const codec_codeword *codeword,
                       const channel_trial *trial)
{
    const code_graph graph = profile_graph(subject->profile, codeword);
    const uint32_t count = codeword->channel_bits;
    const size_t source_size = bits_bytes(codeword->source_length);
    uint8_t *bits = must_allocate(bits_bytes(count), 1);
    int16_t *llrs = must_allocate(count, sizeof *llrs);
    must(code_generate(&graph, subject->source, 0, count, bits), "out of", "memory");
    draw_noise(trial, llrs, count);
    for (uint32_t i = 0; i < count; i++) {
        llrs[i] = (int16_t)(llrs[i] * (1 - 2 * (int32_t)bits_get(bits, i)));
    }
    const code_problem problem = {&graph, subject->priors,       subject->chain, llrs,
                                  count,  trial->max_iterations, NULL,           false};
    code_solution solution = {.source = must_allocate(source_size, 1)};
    must(code_propagate(kernels_best(), &problem, &solution), "out of", "memory");
    must(!solution.checks_out || memcmp(solution.source, subject->source, source_size) == 0,
         "a codeword checked out with", "wrong bits");
    free(solution.source);
    free(llrs);
    free(bits);
    return solution.checks_out ? solution.iterations : 0;
}
