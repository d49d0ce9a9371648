/* Searches a code for each class of source and column of channels, on real codewords, and prints
 * one of the profiles' tables of designs.
 *
 *     design-codes default|joint|fresia-caire PICTURE...
 */
#include "codec/base/maths.h"
#include "codec/base/random.h"
#include "codec/base/system/threads.h"
#include "codec/planning/design.h"
#include "codec/profiles/profiles.h"
#include "tests/support/must.h"
#include "tests/train/specimens.h"

#include <math.h>
#include <string.h>

enum {
    MEMBERS = 20,
    THRESHOLDS = 2 * MEMBERS,
    ITERATIONS = 60,
    /* Codes are compared by their iterations at an overhead where the best so far needs about this
     * many. That is steadier than a threshold, and it favours codes that decode quickly. */
    WORKING_ITERATIONS = 17,
    FAILURE_PENALTY = 50,
    SMALL_SIDE = 224,
    MOVES = 16,
    DEFAULT_COLUMN = 1,
    TOP_UP_STRETCH = 7,
    MAX_ROUNDS = 4
};

/* The steps in which thresholds are found. */
#define COARSE_STEP 0.04
#define HIGHEST_OVERHEAD 6.0
#define MOST_TURBO_EXPANSION 5.0

typedef struct design_table {
    const char *name, *header, *array;
    codec_profile profile;
    bool is_joint;
    /* The overhead is this many standard deviations above the mean threshold. It can be less where
     * the encoder always has its trial through noise to find a source that needs more. */
    double spread_weight;
} design_table;

static const design_table tables[] = {
    {"default", "default/designs", "trained", PROFILE_DEFAULT, false, 1.8},
    {"joint", "default/designs", "joint", PROFILE_DEFAULT, true, 0.8},
    {"fresia-caire", "paper/parts", "stripe", PROFILE_FRESIA_CAIRE, false, 1.8}};

static const design_table *table;

static const code_designer *designer(void)
{
    const codec_profile_info *profile = codec_profile_info_of(table->profile);
    return table->is_joint ? profile->joint_designer : profile->designer;
}

typedef struct found_design {
    codec_code code;
    uint16_t overhead;
} found_design;

typedef struct class_search {
    const specimen *members[MEMBERS];
    uint32_t count;
    found_design designs[DESIGN_COLUMNS], settled[DESIGN_COLUMNS];
} class_search;

/* Each specimen meets another channel, so that between them they cover the column. */
static codec_channel channel_for(uint32_t column, uint32_t turn)
{
    static const double places[5] = {0.3, 0.95, 0.05, 0.65, 0.45};
    const double range[2] = {design_column_bound(column, false) / 100.0,
                             design_column_bound(column, true) / 100.0};
    const double capacity = range[0] + places[turn % 5] * (range[1] - range[0]);
    if (column >= NOISY_COLUMNS) {
        return codec_channel_with_capacity(CHANNEL_ERASURE, capacity);
    }
    return codec_channel_with_capacity(turn % 3 == 1 ? CHANNEL_AWGN : CHANNEL_BSC, capacity);
}

typedef struct probe {
    const class_search *search;
    uint32_t column;
    codec_code code;
    uint32_t seed;
} probe;

/* 0 for a failure. */
static uint32_t iterations_at(const probe *test, uint32_t turn, double overhead)
{
    const specimen *subject = test->search->members[turn % test->search->count];
    const channel_trial trial = {channel_for(test->column, turn), true, test->seed * MEMBERS + turn,
                                 ITERATIONS};
    const double bits = overhead * design_load(designer(), subject->measure) /
                        codec_channel_capacity(trial.channel);
    codec_codeword codeword = {subject->measure.length, (uint32_t)(bits / LANES + 1) * LANES,
                               .code = test->code};
    codeword.code.outer = design_outer((uint32_t)subject->measure.entropy);
    codeword.code.seed = test->seed % 4;
    return specimen_send(subject, &codeword, &trial);
}

/* Walks from `guess` to the edge, and halves the gap. */
static double find_threshold(const probe *test, uint32_t turn, double guess)
{
    double step = COARSE_STEP;
    double high = guess + step / 2;
    double low = 0;
    while (high < HIGHEST_OVERHEAD && iterations_at(test, turn, high) == 0) {
        low = high;
        high += step;
        step *= 1.5;
    }
    while (low == 0) {
        *(high - step > 1 && iterations_at(test, turn, high - step) > 0 ? &high : &low) =
            high - step;
        step *= 1.5;
    }
    while (high - low > 0.015 * low * low) {
        *(iterations_at(test, turn, (low + high) / 2) > 0 ? &high : &low) = (low + high) / 2;
    }
    return (low + high) / 2;
}

static double measure_overhead(const probe *test, double guess)
{
    double sum = 0;
    double squares = 0;
    for (uint32_t turn = 0; turn < THRESHOLDS; turn++) {
        const double threshold = find_threshold(test, turn, turn > 0 ? sum / turn : guess);
        sum += threshold;
        squares += threshold * threshold;
    }
    const double mean = sum / THRESHOLDS;
    /* Most of a short codeword's spread is what the margin for its length is there for. */
    const double weight = test->search->members[0]->measure.entropy < DESIGN_ENTROPY / 4.0
                              ? fmin(table->spread_weight, 1)
                              : table->spread_weight;
    return mean + weight * sqrt(fmax(squares / THRESHOLDS - mean * mean, 0));
}

/* Running sums of iterations over the members. */
typedef struct effort {
    uint32_t so_far[MEMBERS];
} effort;

/* Stops early, with a last sum of UINT32_MAX, once it is clearly behind `rival`. */
static effort measure_effort(const probe *test, double overhead, const effort *rival)
{
    effort result = {.so_far[MEMBERS - 1] = UINT32_MAX};
    for (uint32_t turn = 0, sum = 0; turn < MEMBERS; turn++) {
        const uint32_t iterations = iterations_at(test, turn, overhead);
        sum += iterations > 0 ? iterations : FAILURE_PENALTY;
        if (sum > (rival != NULL ? rival->so_far[turn] : (turn + 2) * WORKING_ITERATIONS) +
                      FAILURE_PENALTY * 3 / 4) {
            break;
        }
        result.so_far[turn] = sum;
    }
    return result;
}

/* Moves `overhead` to where the code takes about WORKING_ITERATIONS. */
static effort find_working_point(const probe *test, double *overhead)
{
    effort found = measure_effort(test, *overhead, NULL);
    while (found.so_far[MEMBERS - 1] < MEMBERS * WORKING_ITERATIONS * 7 / 8) {
        *overhead = 1 + (*overhead - 1) * 0.9;
        found = measure_effort(test, *overhead, NULL);
    }
    while (found.so_far[MEMBERS - 1] == UINT32_MAX && *overhead < HIGHEST_OVERHEAD) {
        *overhead = 1 + (*overhead - 1) * 1.13;
        found = measure_effort(test, *overhead, NULL);
    }
    return found;
}

/* The neighbours of a code; the first alone stays among the paper's. False if out of range. */
static bool move_code(codec_code *code, uint32_t move)
{
    static const int8_t moves[MOVES][6] = {{1},
                                           {0, 0, 0, 1},
                                           {0, 2},
                                           {0, 0, 2},
                                           {0, 0, 0, -1, 1},
                                           {0, -2},
                                           {0, 0, 0, -1},
                                           {0, 0, -2},
                                           {0, 0, 0, 2, -1},
                                           {0, 0, 0, 0, 0, 1},
                                           {0, 0, 0, 0, 0, -1},
                                           {0, 2, 1, 1},
                                           {0, 0, 1, 1, 0, 2},
                                           {0, -2, -1, -1},
                                           {0, 0, 0, 0, 1},
                                           {0, 0, -1, 0, 0, -3}};
    static const uint8_t most[6] = {1, 15, 15, 15, 3, 7};
    uint8_t *fields[6] = {&code->systematic, &code->stretch,     &code->triples,
                          &code->heavies,    &code->heavy_class, &code->doping};
    bool is_valid = true;
    for (size_t i = 0; i < 6; i++) {
        const int32_t value = i == 0 ? *fields[i] ^ moves[move][i] : *fields[i] + moves[move][i];
        is_valid &= value >= (i == 1 && moves[move][i] != 0) && value <= most[i];
        *fields[i] = (uint8_t)value;
    }
    return is_valid;
}

/* Where packets are lost, a top-up does best by filling punctures, so sparse layers leave some. */
static uint8_t least_stretch(const probe *test)
{
    const specimen *first = test->search->members[0];
    const bool is_sparse =
        first->profile == PROFILE_DEFAULT &&
        first->measure.entropy < (table->is_joint ? 0.32 : 0.42) * first->measure.length;
    return is_sparse && test->column > NOISY_COLUMNS ? TOP_UP_STRETCH : 0;
}

static bool beats(const probe *test, double overhead, const effort *rival)
{
    return measure_effort(test, overhead, rival).so_far[MEMBERS - 1] <
           rival->so_far[MEMBERS - 1] / 40 * 39;
}

static void improve(probe *best, double *overhead)
{
    const specimen *first = best->search->members[0];
    const uint32_t moves = first->profile == PROFILE_DEFAULT ? MOVES : 1;
    const uint32_t first_move = first->measure.entropy < 0.6 * first->measure.length;
    if (first_move == moves) {
        return;
    }
    effort least = find_working_point(best, overhead);
    for (uint32_t tried = 0, unchanged = 0; unchanged < moves && tried < MAX_ROUNDS * moves;
         tried++, unchanged++) {
        probe other = *best;
        if (tried % moves >= first_move && move_code(&other.code, tried % moves) &&
            other.code.stretch >= least_stretch(best) && beats(&other, *overhead, &least)) {
            /* New noise and interleavers, so that luck does not hold the field. */
            *best = other;
            best->seed++;
            least = find_working_point(best, overhead);
            unchanged = 0;
        }
    }
}

static codec_code starting_code(const specimen *subject)
{
    const double density = subject->measure.entropy / subject->measure.length;
    if (subject->profile == PROFILE_FRESIA_CAIRE) {
        return (codec_code){.systematic = density > 0.84};
    }
    return (codec_code){.systematic = density > 0.9,
                        .stretch =
                            subject->measure.variance > 0.83 * subject->measure.expected ? 3 : 7,
                        .triples = 6,
                        .heavies = 3,
                        .heavy_class = 2,
                        .doping = density > 0.42 ? 3 : 0};
}

static void design_class_row(void *context, uint32_t index, uint32_t worker)
{
    (void)worker;
    class_search *search = (class_search *)context + index;
    for (uint32_t column = 0; column < DESIGN_COLUMNS; column++) {
        const found_design start = column == 0
                                       ? (found_design){starting_code(search->members[0]), 1120}
                                       : search->designs[column == NOISY_COLUMNS ? 0 : column - 1];
        probe best = {search, column, start.code, 0};
        double overhead = start.overhead / 1000.0;
        /* Far below rate 1/3 the paper's code does better with longer branches than with more. */
        if (search->members[0]->profile == PROFILE_FRESIA_CAIRE) {
            const source_measure *source = &search->members[0]->measure;
            best.code.stretch = 1.2 * source->entropy / source->length >
                                MOST_TURBO_EXPANSION * (design_column_bound(column, false) / 100.0);
        }
        best.code.stretch = (uint8_t)maths_max(best.code.stretch, least_stretch(&best));
        improve(&best, &overhead);
        search->designs[column] = (found_design){best.code, (uint16_t)(1000 * overhead - 40)};
    }
    (void)fprintf(stderr, "class %u: %u specimens\n", index, search->count);
}

/* A search can stick at a poor code, so each is set against those that the cells around it found.
 */
static void settle_class_row(void *context, uint32_t index, uint32_t worker)
{
    (void)worker;
    class_search *searches = context;
    for (uint32_t column = 0; column < DESIGN_COLUMNS; column++) {
        const found_design own = searches[index].designs[column];
        probe best = {&searches[index], column, own.code, MOVES * MAX_ROUNDS};
        double overhead = own.overhead / 1000.0 + 0.04;
        effort least = find_working_point(&best, &overhead);
        for (uint32_t cell = 0; table->profile == PROFILE_DEFAULT && cell < 9; cell++) {
            const uint32_t row = index + cell / 3 - 1;
            const uint32_t beside = column + cell % 3 - 1;
            if (row >= designer()->classes || beside >= DESIGN_COLUMNS) {
                continue;
            }
            probe other = best;
            other.code = searches[row].designs[beside].code;
            other.code.stretch = (uint8_t)maths_max(other.code.stretch, least_stretch(&best));
            if (beats(&other, overhead, &least)) {
                best = other;
                least = find_working_point(&best, &overhead);
            }
        }
        best.seed++;
        searches[index].settled[column] = (found_design){
            best.code, (uint16_t)(1000 * measure_overhead(&best, overhead - 0.04) + 0.5)};
    }
}

static double unfitness(const specimen *subject, uint32_t source_class)
{
    /* A hash breaks ties widely, so that the members differ in more than their length. */
    return (double)(random_mix(subject->measure.length) % 100) / 100 +
           fabs(maths_log2(
               (subject->measure.entropy + 1) /
               (subject->profile == PROFILE_DEFAULT && source_class < 2U - table->is_joint
                    ? 700
                    : DESIGN_ENTROPY)));
}

static void choose_members(const specimen_list *list, class_search *searches)
{
    for (const specimen *subject = list->items; subject < list->items + list->count; subject++) {
        const uint32_t source_class =
            designer()->classify(subject->kind == LAYER_SIGN, subject->measure);
        class_search *search = &searches[source_class];
        uint32_t place = search->count;
        search->count += search->count < MEMBERS;
        for (; place > 0 && unfitness(search->members[place - 1], source_class) >
                                unfitness(subject, source_class);
             place--) {
            if (place < MEMBERS) {
                search->members[place] = search->members[place - 1];
            }
        }
        if (place < MEMBERS) {
            search->members[place] = subject;
        }
    }
}

static void print_designs(const class_search *searches)
{
    printf("/* Generated by tests/train/design_codes.c. */\n#include \"codec/profiles/%s.h\"\n\n"
           "/* clang-format off */\nconst code_design %s_designs[][DESIGN_COLUMNS] = {\n",
           table->header, table->array);
    for (uint32_t row = 0; row < designer()->classes; row++) {
        for (uint32_t column = 0; column < DESIGN_COLUMNS; column++) {
            const found_design *design = &searches[row].settled[column];
            const codec_code *code = &design->code;
            /* The search moves stretch by twos. For the default channel, whole pictures fail
             * a third as often with the value in between. */
            printf("%s{%u, %2u, %2u, %2u, %u, %u, %u}%s",
                   column == 0 ? "    {" : (column % 2 ? " " : "     "), code->systematic,
                   code->stretch +
                       (column == DEFAULT_COLUMN && code->stretch > 1 && code->stretch < 15),
                   code->triples, code->heavies, code->heavy_class, code->doping, design->overhead,
                   column + 1 == DESIGN_COLUMNS ? "},\n" : (column % 2 ? ",\n" : ","));
        }
    }
    puts("};");
}

int main(int count, char **arguments)
{
    must(count > 2, "usage:", "design-codes default|joint|fresia-caire PICTURE...");
    for (size_t i = 0; i < sizeof tables / sizeof *tables; i++) {
        table = strcmp(arguments[1], tables[i].name) == 0 ? &tables[i] : table;
    }
    must(table != NULL, "no such table:", arguments[1]);
    const bool is_default = table->profile == PROFILE_DEFAULT;
    const uint32_t classes = designer()->classes;
    static const double rates[] = {0.04, 0.15, 0.5, 0.8, 1.3, 2.6, 4.5, 0};
    specimen_list list = {0};
    for (int picture = 2; picture < count; picture++) {
        for (size_t rate = 0; rate < sizeof rates / sizeof *rates; rate++) {
            const bool is_dense = rates[rate] > 0.6 || rates[rate] == 0;
            const uint32_t dense_side = is_default ? SMALL_SIDE : SMALL_SIDE * 2 / 3;
            if (is_default || is_dense) {
                specimens_add(&list, arguments[picture], is_dense ? dense_side : 0, table->profile,
                              table->is_joint, rates[rate]);
            }
        }
    }
    class_search *searches = must_allocate(classes, sizeof *searches);
    choose_members(&list, searches);
    for (uint32_t row = 0; row < classes; row++) {
        must(searches[row].count > 0, "the pictures give no specimen of", "some class");
    }
    thread_pool *pool = pool_new(0);
    pool_run(pool, classes, design_class_row, searches);
    pool_run(pool, classes, settle_class_row, searches);
    pool_free(pool);
    print_designs(searches);
    free(searches);
    specimens_release(&list);
    return EXIT_SUCCESS;
}
