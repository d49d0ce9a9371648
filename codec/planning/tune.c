#include "codec/planning/tune.h"

#include "codec/base/maths.h"
#include "codec/base/memory.h"
#include "codec/planning/protect.h"
#include "codec/planning/simulate.h"
#include "codec/profiles/profiles.h"

#include <math.h>

/* A codeword's threshold is the information at which it just decodes. Above that by a share s of
 * its load, decoding takes about the root of this over s iterations. */
#define ITERATION_LAW 10.0
/* The standard deviation of that law, as a share of the distance that it gives. */
#define LAW_ERROR 0.25
/* Trials aim this share above the threshold, and one deviation: near enough to tell where it is,
 * and far enough to be quick. */
#define AIM_SHARE 0.015
/* The table's length lies about this share above the threshold, and this many roots of the load. */
#define TABLE_SHARE 0.035
#define TABLE_ROOTS 6.5
/* The threshold's variance from one noise to the next, for each bit of the load: for any source,
 * and what one of nearly sure bits adds. */
#define OWN_DISPERSION 0.5
#define SURE_DISPERSION 3.0
/* The margin in deviations. Short codes fail in more ways, so it rises with each halving of the
 * load below the last figure. */
#define MARGIN_DEVIATIONS 3.5
#define DEVIATIONS_PER_OCTAVE 0.4
#define LONG_LOAD 40000.0
/* It also rises with what a failure would cost: for each halving of the picture's bits that would
 * be left, down to the last figure. */
#define DEVIATIONS_PER_LOST_OCTAVE 0.5
#define LEAST_SHARE 0.06
/* A finished code has to decode nearly every time at this many deviations above the threshold. */
#define CHECK_DEVIATIONS 2.2
/* The load that one codeword's trials take in all, to find its threshold and to check its code. */
#define FINDING_LOAD 20000.0
#define CHECKING_LOAD 50000.0

enum {
    MOST_MOVES = 12,
    MOST_FINDINGS = 6,
    LEAST_CHECKS = 4,
    MOST_CHECKS = 24,
    CHECKS_PER_FAILURE = 10,
    MOST_CODES = 12,
    TRIAL_ITERATIONS = 45,
    /* A trial that takes fewer was too far from the threshold to place it. */
    TELLING_ITERATIONS = 18
};

typedef struct tuning {
    const codec_context *codec;
    picture_draft *draft;
    tune_plan plan;
} tuning;

/* One codeword on its way to a length. Amounts are in bits of information. */
typedef struct gauge {
    const tuning *state;
    codeword_task *task;
    simulation link;
    double capacity, channel_dispersion; /* the latter for each bit carried */
    double load, deviation, threshold;
    double distance; /* from the last trial that decoded to the threshold */
} gauge;

static void give_room(gauge *trial, double information)
{
    trial->link.codeword.channel_bits = design_length(information, trial->capacity);
    trial->link.heard = trial->link.codeword.channel_bits;
}

/* With new noise, which lets at most `most` bits through. False when memory runs out. */
static bool try_once(gauge *trial, double most, double *heard)
{
    trial->link.turn++;
    trial->link.most_information = most;
    return simulate_codeword(trial->state->codec, trial->state->draft, trial->link, trial->task,
                             heard);
}

/* What one decode near the threshold says about it. */
static bool observe(gauge *trial, double *threshold)
{
    const code_solution *solution = &trial->task->solution;
    double heard = 0;
    give_room(trial, trial->threshold + AIM_SHARE * trial->load + trial->deviation);
    const bool has_memory = try_once(trial, 0, &heard);
    const double iterations = fmax(solution->iterations, 1);
    const double distance = trial->load * fmin(ITERATION_LAW / (iterations * iterations), 0.2);
    *threshold = solution->checks_out ? heard - distance : heard + trial->deviation;
    trial->distance = solution->checks_out ? distance : trial->distance;
    return has_memory;
}

/* Moves towards the threshold until a trial is near it, and then takes the mean of `count`. */
static bool find_threshold(gauge *trial, uint32_t count)
{
    const code_solution *solution = &trial->task->solution;
    uint32_t failures = 0;
    for (uint32_t moves = 0; moves < MOST_MOVES; moves++) {
        if (!observe(trial, &trial->threshold)) {
            return false;
        }
        if (!solution->checks_out) {
            trial->threshold += AIM_SHARE * trial->load * ((1U << failures++) - 1);
        } else if (solution->iterations >= TELLING_ITERATIONS || failures > 0 || moves > 0) {
            break;
        }
    }
    for (uint32_t done = 1; done < count; done++) {
        double observed;
        if (!observe(trial, &observed)) {
            return false;
        }
        trial->threshold += (observed - trial->threshold) / (done + 1);
    }
    return true;
}

/* Each length has a graph of its own, and among short ones some are poor. Such a one gives way to
 * the next, and every other time the threshold is taken to be higher. */
static bool check_code(gauge *trial, uint32_t count)
{
    codec_code *code = &trial->link.codeword.code;
    for (uint32_t tried = 1; tried <= MOST_CODES; tried++) {
        uint32_t failures = 0;
        for (uint32_t done = 0; done < count && failures <= count / CHECKS_PER_FAILURE; done++) {
            if (!try_once(trial, trial->threshold + CHECK_DEVIATIONS * trial->deviation, NULL)) {
                return false;
            }
            failures += !trial->task->solution.checks_out;
        }
        if (failures <= count / CHECKS_PER_FAILURE) {
            break;
        }
        const double rise = tried % 2 == 0 ? trial->deviation : 0;
        trial->threshold += rise;
        code->seed = (uint8_t)((code->seed + 1) % CODE_SEEDS);
        give_room(trial, (trial->link.heard + 1) * trial->capacity + rise);
    }
    return true;
}

static gauge gauge_of(const tuning *state, codeword_task *task)
{
    const codec_header *header = &state->draft->header;
    const source_measure source = state->draft->measures[task->index];
    const uint32_t packets = protect_packets(state->draft, state->plan.payload);
    gauge trial = {.state = state,
                   .task = task,
                   .link = {.codeword = header->codewords[task->index],
                            .channel = header->channel,
                            .most_iterations = TRIAL_ITERATIONS},
                   .capacity = codec_channel_capacity(header->channel),
                   .channel_dispersion = (double)margin_link(header->channel).dispersion / MILLE,
                   .load = design_load(codec_profile_info_of(header->profile)->designer, source)};
    const double dispersion = OWN_DISPERSION + SURE_DISPERSION * design_sureness(source);
    /* Each packet holds its share of every codeword, so only whole packets round the loss. */
    if (header->channel.kind == CHANNEL_ERASURE && packets > 1) {
        const double lost = fmin(floor((1 - trial.capacity) * packets + 0.501), packets - 1);
        trial.link.packets = packets;
        trial.link.lost_packets = (uint32_t)lost;
        trial.capacity = 1 - lost / packets;
        trial.channel_dispersion = 0;
    }
    trial.deviation = sqrt(trial.load * dispersion);
    return trial;
}

static double margin_deviations(const gauge *trial)
{
    const codec_header *header = &trial->state->draft->header;
    const double share =
        protect_share_through(header, (uint32_t)(trial->task->layer - header->layers));
    return MARGIN_DEVIATIONS +
           DEVIATIONS_PER_OCTAVE * fmax(maths_log2(LONG_LOAD / trial->load), 0) -
           DEVIATIONS_PER_LOST_OCTAVE * maths_log2(fmax(share, LEAST_SHARE));
}

static bool tune_codeword(const tuning *state, codeword_task *task)
{
    picture_draft *draft = state->draft;
    codec_codeword *codeword = &draft->header.codewords[task->index];
    gauge trial = gauge_of(state, task);
    const double capacity = codec_channel_capacity(draft->header.channel);
    const double findings =
        fmin(ceil(FINDING_LOAD / trial.load), state->plan.is_rough ? 2 : MOST_FINDINGS);
    trial.threshold = fmax(codeword->channel_bits * capacity - TABLE_SHARE * trial.load -
                               TABLE_ROOTS * sqrt(trial.load),
                           trial.load);
    if (!find_threshold(&trial, (uint32_t)findings)) {
        return false;
    }
    const double law_error = LAW_ERROR * trial.distance;
    const double variance = law_error * law_error / findings +
                            trial.deviation * trial.deviation * (1 + 1 / findings) +
                            trial.threshold * trial.channel_dispersion;
    /* Where rounding loses less than the design channel does, the plan still allows for that. */
    const double rounding = fmax(trial.capacity / capacity, 1);
    give_room(&trial, (trial.threshold + margin_deviations(&trial) * sqrt(variance)) * rounding);

    const double affordable = fmin(CHECKING_LOAD / trial.load, MOST_CHECKS);
    const bool checks = affordable >= LEAST_CHECKS;
    if (checks && !state->plan.is_rough && !check_code(&trial, (uint32_t)affordable)) {
        return false;
    }
    *codeword = trial.link.codeword;
    draft->is_checked[task->index] = checks;
    return true;
}

static bool solve(void *context, codeword_task *task)
{
    const tuning *state = context;
    const codec_header *header = &state->draft->header;
    /* Trials that fail have no use for their posteriors. */
    task->solution.posteriors = NULL;
    /* A clean channel has no noise to measure, and an archive should not rest on one decoder. */
    const bool is_tight =
        codec_channel_capacity(header->channel) < 1 && protect_is_tight(header, task->layer);
    const bool has_memory = !is_tight || tune_codeword(state, task);
    simulate_success(state->draft, task);
    return has_memory;
}

jscc_status tune_draft(const codec_context *codec, picture_draft *draft, tune_plan plan)
{
    draft->is_checked = codec_alloc(draft->header.codeword_count, sizeof *draft->is_checked);
    if (draft->is_checked == NULL) {
        return JSCC_ERROR_MEMORY;
    }
    tuning state = {codec, draft, plan};
    const multistage_plan run = {.context = &state, .solve = solve};
    const jscc_status status = simulate_draft(codec, draft, run, plan.rebuilds);
    protect_header(draft);
    return status;
}
