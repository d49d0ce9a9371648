/* Weighs evidence again, by those of its bits whose true values have become known: first the
 * header's, then those of each codeword that checks out.
 *
 * The link is a Markov chain of two states. In the good one the values are right up to a common
 * gain; in the bad one they are noise, as in a burst, a ruined packet or the wrong side of a slip.
 * The chain that explains the known bits best then weighs each value by its neighbours. */
#include "radio/receive/stages.h"

#include "codec/base/bits.h"
#include "codec/base/maths.h"
#include "codec/base/memory.h"

#include <math.h>
#include <string.h>

enum { MAX_PILOTS = 1 << 14, MAX_GAP = 255, VALUES = 256, FITTING_ROUNDS = 2, OWN_GAINS = 3 };

/* In nats: what bursts have to explain before they are believed. */
#define BURST_MARGIN 4.0
#define MOST_SUPPORT 0.9999F
/* A chance of the bad state that is too small to matter. */
#define NEGLIGIBLE 0.004F

typedef struct link_model {
    float gain;
    float bad_share, burst_length; /* a share of 0 for no bursts */
    float support[VALUES];         /* the expected sign of each value, in the good state */
} link_model;

/* A known bit. */
typedef struct pilot {
    int8_t agreement; /* the value times the true sign */
    uint8_t gap;      /* from the one before; 0 at the start of a packet */
} pilot;

static void set_gain(link_model *model, float gain)
{
    model->gain = gain;
    for (int value = 0; value <= INT8_MAX; value++) {
        const float support = MOST_SUPPORT * llr_mean_sign(gain * (float)value);
        model->support[value] = support;
        model->support[(uint8_t)-value] = -support;
    }
}

/* The chance that the first value of a segment is bad, or the last. */
static float chance_at_end(const link_model *model, segment_kind kind, bool is_last)
{
    switch (kind) {
    case SEGMENT_HEAD:
        return is_last ? 0.8F : 0.02F;
    case SEGMENT_TAIL:
        return is_last ? 0.2F : 0.98F;
    case SEGMENT_MIDDLE:
        return 0.98F;
    default:
        return is_last ? 0.5F : fmaxf(model->bad_share, kind == SEGMENT_STREAM ? 0 : 0.02F);
    }
}

/* The log-likelihood of the pilots, against noise. */
static double explain(const link_model *model, const pilot *pilots, size_t count)
{
    float memory[MAX_GAP + 1] = {0};
    const float decay =
        model->bad_share > 0 ? 1 - 1 / (model->burst_length * (1 - model->bad_share)) : 1;
    for (size_t gap = 1; gap <= MAX_GAP; gap++) {
        memory[gap] = gap == 1 ? decay : memory[gap - 1] * decay;
    }
    double sum = 0;
    double product = 1;
    float bad = model->bad_share;
    for (size_t i = 0; i < count; i++) {
        bad = pilots[i].gap == 0
                  ? chance_at_end(model, SEGMENT_DAMAGED, false)
                  : model->bad_share + (bad - model->bad_share) * memory[pilots[i].gap];
        const float likelihood = 1 + (1 - bad) * model->support[(uint8_t)pilots[i].agreement];
        bad = fminf(bad / likelihood, 1);
        product *= likelihood;
        if (i % 32 == 31) {
            sum += log(product);
            product = 1;
        }
    }
    return sum + log(product);
}

typedef struct fitting {
    const pilot *pilots;
    size_t count;
    link_model best;
    double score;
} fitting;

/* The values' own scale is the likeliest before anything is checked. */
static void try_model(fitting *fit, float gain, float bad_share, float burst_length)
{
    link_model model = {.bad_share = bad_share, .burst_length = burst_length};
    set_gain(&model, gain);
    const double score = explain(&model, fit->pilots, fit->count) - fabsf(logf(gain));
    if (score > fit->score) {
        fit->best = model;
        fit->score = score;
    }
}

static void fit_gain(fitting *fit)
{
    static const float factors[] = {4, 2, 2, 1.4F, 1.2F, 1.1F};
    for (size_t i = 0; i < sizeof factors / sizeof *factors; i++) {
        const link_model from = fit->best;
        try_model(fit, fminf(from.gain * factors[i], 8), from.bad_share, from.burst_length);
        try_model(fit, from.gain / factors[i], from.bad_share, from.burst_length);
    }
}

static link_model fit_model(const pilot *pilots, size_t count)
{
    static const float shares[] = {0.004F, 0.015F, 0.04F, 0.09F, 0.16F, 0.25F, 0.4F};
    static const float lengths[] = {8, 16, 32, 64, 160, 600};
    fitting steady = {pilots, count, .score = -INFINITY};
    try_model(&steady, 1, 0, 0);
    fit_gain(&steady);
    fitting bursty = {pilots, count, .score = -INFINITY};
    try_model(&bursty, 1.5F * steady.best.gain, 0.09F, 32);
    for (int round = 0; round < FITTING_ROUNDS; round++) {
        for (size_t i = 0; i < sizeof shares / sizeof *shares; i++) {
            try_model(&bursty, bursty.best.gain, shares[i], bursty.best.burst_length);
        }
        for (size_t i = 0; i < sizeof lengths / sizeof *lengths; i++) {
            try_model(&bursty, bursty.best.gain, bursty.best.bad_share, lengths[i]);
        }
        fit_gain(&bursty);
    }
    return bursty.score > steady.score + BURST_MARGIN ? bursty.best : steady.best;
}

typedef struct weigher {
    const air_layout *layout;
    const codec_words *known;
    int8_t *signs; /* of the known bits of every segment, end to end; 0 for the others */
    link_model models[OWN_GAINS];
    float forward[SEGMENT_MAX_COUNT];
    pilot pilots[MAX_PILOTS];
    size_t pilot_count;
} weigher;

static void note_known(void *user, uint32_t codeword, uint32_t offset, const uint32_t *places,
                       uint32_t count)
{
    const weigher *job = user;
    const codec_bits bits =
        codeword < job->known->count ? job->known->words[codeword] : (codec_bits){0};
    for (uint32_t i = 0; i < count && offset + i < bits.count; i++) {
        job->signs[places[i]] = (int8_t)(2 * (int)bits_get(bits.bytes, offset + i) - 1);
    }
}

/* Returns whether any of them is wrong. */
static bool add_pilots(weigher *job, const segment *item, bool is_kept)
{
    bool has_errors = false;
    uint32_t gap = item->kind == SEGMENT_STREAM ? MAX_GAP : 0;
    for (uint32_t i = 0; i < item->count; i++) {
        const int agreement = job->signs[i] * item->llrs[i];
        has_errors |= agreement < 0;
        if (agreement != 0 && is_kept && job->pilot_count < MAX_PILOTS) {
            job->pilots[job->pilot_count++] =
                (pilot){(int8_t)agreement, (uint8_t)maths_min(gap, MAX_GAP)};
            gap = 1;
        } else {
            gap += gap != 0;
        }
    }
    return has_errors;
}

/* The chances, at each value, of going bad and of recovering. */
typedef struct state_changes {
    float fails, recovers;
} state_changes;

/* A segment that holds for only a part of its packet has to change its state somewhere. */
static state_changes changes_in(const link_model *model, const segment *item)
{
    const float due = item->kind >= SEGMENT_HEAD ? 1.5F / (float)(item->count + 8) : 0;
    const float recovers = model->bad_share > 0 ? 1 / model->burst_length : 0;
    const float fails = recovers * model->bad_share / (1 - model->bad_share);
    if (item->kind >= SEGMENT_HEAD && model->burst_length > 100) {
        return (state_changes){due, due};
    }
    return (state_changes){fails + (item->kind != SEGMENT_TAIL ? due : due / 20) + 1e-7F,
                           recovers + (item->kind != SEGMENT_HEAD ? due : due / 20) + 1e-7F};
}

/* Sets the chance of the bad state at each value, from the known bits before it. Returns their
 * log-likelihood. */
static double go_forward(weigher *job, const link_model *model, const segment *item)
{
    const state_changes changes = changes_in(model, item);
    float bad = chance_at_end(model, item->kind, false);
    double sum = 0;
    for (uint32_t i = 0; i < item->count; i++) {
        job->forward[i] = bad;
        if (job->signs[i] != 0) {
            const float likelihood =
                1 + (1 - bad) * model->support[(uint8_t)(job->signs[i] * item->llrs[i])];
            bad = fminf(bad / likelihood, 1);
            sum += logf(likelihood);
        }
        bad += (1 - bad) * changes.fails - bad * changes.recovers;
    }
    return sum;
}

/* One packet may be far noisier than the others. */
static const link_model *choose_model(weigher *job, const segment *item)
{
    const double handicap = 3; /* nats */
    size_t chosen = 0;
    double best = -INFINITY;
    for (size_t i = OWN_GAINS; item->kind != SEGMENT_STREAM && i-- > 0;) {
        const double score = go_forward(job, &job->models[i], item) - handicap * (double)i;
        chosen = score > best ? i : chosen;
        best = fmax(score, best);
    }
    if (chosen != 0 || item->kind == SEGMENT_STREAM) {
        (void)go_forward(job, &job->models[chosen], item);
    }
    return &job->models[chosen];
}

/* A known bit has no say in its own weight, since the decoder measures the link by those bits. */
static void weigh_segment(weigher *job, const segment *item, int8_t *values)
{
    const link_model *model = choose_model(job, item);
    const state_changes changes = changes_in(model, item);
    float later = chance_at_end(model, item->kind, true);
    for (uint32_t i = item->count; i-- > 0;) {
        const float both = job->forward[i] * later;
        const float bad = both / (both + (1 - job->forward[i]) * (1 - later) + 1e-20F);
        const float support = (1 - bad) * model->support[(uint8_t)item->llrs[i]];
        const int8_t llr = bad < NEGLIGIBLE && model->bad_share == 0
                               ? llr_from_nats(model->gain * (float)item->llrs[i] / LLR_PER_NAT)
                               : llr_from_mean_sign(support);
        const float good =
            (1 - later) * (1 + model->support[(uint8_t)(job->signs[i] * item->llrs[i])]);
        const float from_bad = later + (good - later) * changes.recovers;
        later = from_bad / (from_bad + good + (later - good) * changes.fails);
        values[i] = llr;
    }
}

/* Returns whether any value has to be weighed again. */
static bool examine(weigher *job, const segment_array *segments, weighing *result)
{
    segment *items = segments->items;
    const size_t count = segments->count;
    bool has_errors = false;
    bool has_damage = false;
    for (segment *item = items; item < items + count; job->signs += item++->count) {
        layout_walk(job->layout, item->first, item->count, note_known, job);
        if (item->kind == SEGMENT_CHECKED && add_pilots(job, item, false)) {
            item->kind = SEGMENT_DAMAGED;
        } else if (item->kind == SEGMENT_STREAM || item->kind == SEGMENT_DAMAGED) {
            has_errors |= add_pilots(job, item, true);
        }
        has_damage |= item->kind >= SEGMENT_DAMAGED;
        result->is_uneven |= item->kind >= SEGMENT_HEAD;
    }
    job->models[0] =
        has_errors || has_damage ? fit_model(job->pilots, job->pilot_count) : (link_model){0};
    for (size_t i = 1; i < OWN_GAINS; i++) {
        job->models[i] = job->models[0];
        set_gain(&job->models[i], fminf(job->models[0].gain, 1) / (float)(2 * i));
    }
    result->is_uneven |= job->models[0].bad_share > 0;
    return has_damage || result->is_uneven;
}

bool weigh_segments(const segment_array *segments, const air_layout *layout,
                    const codec_words *known, weighing *result)
{
    segment *items = segments->items;
    const size_t count = segments->count;
    if (count == 0) {
        return true;
    }
    size_t size = 0;
    for (size_t i = 0; i < count; i++) {
        size += items[i].count;
    }
    *result = (weighing){.llrs = codec_alloc(size, 1)};
    SCOPED weigher *job = codec_resize(NULL, 1, sizeof *job);
    if (job == NULL || result->llrs == NULL) {
        return false;
    }
    job->layout = layout;
    job->known = known;
    job->signs = result->llrs;
    job->pilot_count = 0;
    const bool is_needed = examine(job, segments, result);
    /* Each value takes the place of its known sign. */
    job->signs = result->llrs;
    for (segment *item = items; is_needed && item < items + count; job->signs += item++->count) {
        if (item->kind != SEGMENT_CHECKED) {
            weigh_segment(job, item, job->signs);
            item->llrs = job->signs;
        }
    }

    return true;
}
