#include "tools/sweep/sweep.h"

#include "codec/base/random.h"
#include "format/base/number.h"
#include "tools/sound/recording.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_KIND = 12 };

jscc_channel sweep_channel_of(const char *spec)
{
    jscc_channel channel = {0};
    (void)jscc_channel_parse(spec, &channel, NULL);
    return channel;
}

double sweep_channel_capacity(const char *spec)
{
    double capacity = 0;
    return jscc_channel_capacity(spec, &capacity, NULL) == JSCC_OK ? capacity : 0;
}

static sweep_item item_of(const char *kind, double value)
{
    sweep_item item;
    /* Adding zero turns -0 into 0. */
    (void)snprintf(item.text, sizeof item.text, "%.*s%.10g", MAX_KIND, kind,
                   round(value * 1e9) / 1e9 + 0.0);
    return item;
}

static bool add(sweep_list *list, sweep_item item, jscc_error *error)
{
    if (list->count == SWEEP_MAX_ITEMS) {
        return CLI_REFUSE(error, "a list holds at most %d values", SWEEP_MAX_ITEMS);
    }
    list->items[list->count++] = item;
    return true;
}

static bool add_numbers(sweep_list *list, const char *kind, const char *numbers, jscc_error *error)
{
    double from;
    double to;
    double spacing;
    if (strstr(numbers, "..") == NULL) {
        return number_parse_real(numbers, &from)
                   ? add(list, item_of(kind, from), error)
                   : CLI_REFUSE(error, "'%.80s' is not a number", numbers);
    }
    const char *dots = number_read(numbers, &from);
    const char *slash =
        dots != NULL && strncmp(dots, "..", 2) == 0 ? number_read(dots + 2, &to) : NULL;
    if (slash == NULL || *slash != '/' || !number_parse_real(slash + 1, &spacing) || spacing <= 0) {
        return CLI_REFUSE(error, "a range is FROM..TO/SPACING, with a spacing above 0");
    }
    double intervals = fabs(to - from) / spacing + 1e-6;
    for (int i = 0; i <= intervals; i++) {
        if (!add(list, item_of(kind, from + copysign(i * spacing, to - from)), error)) {
            return false;
        }
    }
    return true;
}

/* As in "0.5,1,2", "1..1.4/0.05" and "bsc:0..0.1/0.02,0.15". A bare number takes the kind of the
 * channel before it. */
static bool parse_list(const char *text, sweep_list *list, jscc_error *error)
{
    cli_phrase kind = {""};
    list->count = 0;
    for (;; text++) {
        const int length = (int)strcspn(text, ",");
        const cli_phrase part = cli_format("%.*s", length, text);
        const char *colon = strchr(part.text, ':');
        if (colon != NULL) {
            kind = cli_format("%.*s", (int)(colon + 1 - part.text), part.text);
        }
        const bool ok =
            strcmp(part.text, "clean") == 0
                ? add(list, (sweep_item){"clean"}, error)
                : add_numbers(list, kind.text, colon != NULL ? colon + 1 : part.text, error);
        text += length;
        if (!ok || !*text) {
            return ok;
        }
    }
}

/* Evenly spaced channels from one end of a valid KIND:A..B to the other. */
static void list_across(const char *range, sweep_list *list)
{
    enum { INTERVALS = 6 };
    const char *dots = strstr(range, "..");
    const cli_phrase kind = cli_format("%.*s", (int)strcspn(range, ":") + 1, range);
    const double from = sweep_channel_of(cli_format("%.*s", (int)(dots - range), range).text).value;
    const double to = strtod(dots + 2, NULL);
    const size_t count = from != to ? INTERVALS + 1 : 1;
    for (list->count = 0; list->count < count; list->count++) {
        const double value = from + (to - from) * (double)list->count / INTERVALS;
        list->items[list->count] = item_of(kind.text, round(value * 1e6) / 1e6);
    }
}

/* By bisection between the kind's best and worst value. */
static double value_with_capacity(const char *kind, double best, double worst, double capacity)
{
    for (int i = 0; i < 24; i++) {
        double middle = (best + worst) / 2;
        if (sweep_channel_capacity(item_of(kind, middle).text) > capacity) {
            best = middle;
        } else {
            worst = middle;
        }
    }
    return best;
}

/* A picture for a voice radio goes on improving above its plan. */
static void list_voice_around(double planned, sweep_list *list)
{
    static const double margins[] = {20, 10, 6, 3, 0, -2, -5};
    for (list->count = 0; list->count < sizeof margins / sizeof *margins; list->count++) {
        list->items[list->count] = item_of("voice:", planned + margins[list->count]);
    }
}

/* Channels of one kind, from better than the valid `planned` to far worse. */
static void list_around(const char *planned, sweep_list *list)
{
    static const double shares[] = {1.3, 1.15, 1, 0.9, 0.8, 0.7, 0.6, 0.5, 0.4};
    static const struct {
        const char *prefix;
        double best, worst, grain;
    } kinds[] = {[JSCC_CHANNEL_BSC] = {"bsc:", 0, 0.5, 0.001},
                 [JSCC_CHANNEL_AWGN] = {"awgn:", 12, -40, 0.1},
                 [JSCC_CHANNEL_ERASURE] = {"erasure:", 0, 1, 0.01}};
    const jscc_channel channel = sweep_channel_of(planned);
    if (channel.kind == JSCC_CHANNEL_VOICE) {
        list_voice_around(channel.value, list);
        return;
    }
    const size_t k = channel.kind == JSCC_CHANNEL_CLEAN ? JSCC_CHANNEL_BSC : channel.kind;
    double capacity = sweep_channel_capacity(planned);
    list->count = 0;
    for (size_t i = 0; i < sizeof shares / sizeof *shares; i++) {
        if (shares[i] * capacity > 1) {
            continue;
        }
        double value = value_with_capacity(kinds[k].prefix, kinds[k].best, kinds[k].worst,
                                           shares[i] * capacity);
        value = shares[i] == 1 ? channel.value : round(value / kinds[k].grain) * kinds[k].grain;
        sweep_item item = item_of(kinds[k].prefix, value);
        if (!list->count || strcmp(item.text, list->items[list->count - 1].text) != 0) {
            list->items[list->count++] = item;
        }
    }
}

enum { DEFAULT_SEEDS = 3, MAX_TRIALS = 10000000, MAX_SHARDS = 1000000 };
static const char DEFAULT_CHANNEL[] = "bsc:0.05";
static const char DEFAULT_OVERHEADS[] = "1..1.4/0.05";

bool sweep_point_apply(const sweep_point *point, jscc_settings *settings, jscc_error *error)
{
    const char *pairs[][2] = {{"rate", point->rate.text},
                              {"overhead", point->overhead.text},
                              {"hard", point->is_hard ? "true" : ""}};
    for (size_t i = 0; i < sizeof pairs / sizeof *pairs; i++) {
        if (pairs[i][1][0] &&
            jscc_settings_set(settings, pairs[i][0], pairs[i][1], error) != JSCC_OK) {
            return false;
        }
    }
    return true;
}

/* A list that is not given has one empty item. */
static bool read_list(const char *option, const char *text, sweep_list *list)
{
    jscc_error error;
    list->count = 1;
    if (text == NULL || parse_list(text, list, &error)) {
        return true;
    }
    cli_usage_error("--%s: %s", option, error.message);
    return false;
}

static bool has_valid_values(const sweep_plan *plan, jscc_error *error)
{
    double capacity;
    for (size_t i = 0; i < plan->channels.count; i++) {
        if (jscc_channel_capacity(plan->channels.items[i].text, &capacity, error) != JSCC_OK) {
            return false;
        }
    }
    for (size_t i = 0; i < plan->rates.count || i < plan->overheads.count; i++) {
        sweep_point point = {.rate = plan->rates.items[i], .overhead = plan->overheads.items[i]};
        SCOPED_SETTINGS *settings = cli_needed(jscc_settings_copy(plan->call->settings));
        if (!sweep_point_apply(&point, settings, error) ||
            jscc_settings_check(settings, error) != JSCC_OK) {
            return false;
        }
    }
    if ((cli_flag(plan->call, "rate") && cli_flag(plan->call, "rates")) ||
        (cli_flag(plan->call, "overhead") && cli_flag(plan->call, "overheads"))) {
        return CLI_REFUSE(error, "give a rate or an overhead singly or as a list, not both");
    }
    return true;
}

static bool read_lists(const cli_call *call, sweep_plan *plan)
{
    const char *against = cli_value(call, "against");
    const char *rates = cli_value(call, "rates");
    const char *overheads = cli_value(call, "overheads");
    const char *channels = cli_value(call, "test-channels");
    const char *implied = cli_flag(call, "seconds") ? "voice:0" : DEFAULT_CHANNEL;
    const char *planned = cli_flag(call, "channel") ? cli_value(call, "channel") : implied;
    const bool is_range = strstr(planned, "..") != NULL;
    bool is_against_efficiency =
        against != NULL ? strcmp(against, "efficiency") == 0 : rates != NULL || overheads != NULL;
    if (is_against_efficiency && rates == NULL && overheads == NULL) {
        overheads = DEFAULT_OVERHEADS;
    }
    if (!read_list("rates", rates, &plan->rates) ||
        !read_list("overheads", overheads, &plan->overheads) ||
        !read_list("test-channels", channels != NULL || is_range ? channels : planned,
                   &plan->channels)) {
        return false;
    }
    if (channels == NULL && is_range) {
        list_across(planned, &plan->channels);
    } else if (channels == NULL && !is_against_efficiency) {
        list_around(planned, &plan->channels);
    }
    jscc_error error;
    if (has_valid_values(plan, &error)) {
        return true;
    }
    cli_usage_error("%s", error.message);
    return false;
}

static bool read_choices(const cli_call *call, sweep_plan *plan)
{
    enum { SOFT, HARD, BOTH };
    size_t reconstruction = plan->overheads.items[0].text[0] ? BOTH : SOFT;
    size_t route = SWEEP_CODEWORDS;
    if (!cli_choice(call, "reconstruction", "soft|hard|both", &reconstruction) ||
        !cli_choice(call, "through", "codewords|raw|air", &route)) {
        return false;
    }
    for (size_t i = 0; i < plan->channels.count; i++) {
        const char *spec = plan->channels.items[i].text;
        if (!cli_check_fading(call, spec)) {
            return false;
        }
        if (route == SWEEP_RAW && sweep_channel_of(spec).kind == JSCC_CHANNEL_VOICE) {
            cli_usage_error("a voice channel carries sound, so it does not go with --through raw");
            return false;
        }
    }
    plan->has_soft = reconstruction != HARD;
    plan->has_hard = reconstruction != SOFT;
    plan->route = (sweep_route)route;
    plan->wants_ssim = cli_flag(call, "ssim");
    return true;
}

/* Runs of adjacent trials, so that few pictures are encoded by more than one shard. */
static bool read_shard(const char *text, sweep_plan *plan)
{
    const int length = (int)strcspn(text, "/");
    uint64_t shard;
    uint64_t count;
    if (!text[length] || !number_parse_whole(cli_format("%.*s", length, text).text, &shard) ||
        !number_parse_whole(text + length + 1, &count) || shard < 1 || shard > count ||
        count > MAX_SHARDS) {
        cli_usage_error("--shard takes I/N, with I from 1 to N, not '%s'", text);
        return false;
    }
    plan->first = plan->total * (shard - 1) / count;
    plan->end = plan->total * shard / count;
    return true;
}

static uint64_t reconstruction_count(const sweep_plan *plan)
{
    return plan->has_soft && plan->has_hard ? 2 : 1;
}

bool sweep_plan_make(const cli_call *call, sweep_plan *plan)
{
    *plan = (sweep_plan){.call = call, .seeds = DEFAULT_SEEDS, .first_seed = 1};
    if (!cli_request_pictures(call, &plan->request) || !read_lists(call, plan) ||
        !read_choices(call, plan) || !cli_integer(call, "seeds", 1, MAX_TRIALS, &plan->seeds) ||
        !cli_integer(call, "seed", 0, INT64_MAX, &plan->first_seed)) {
        return false;
    }
    plan->point_count = plan->rates.count * plan->overheads.count * plan->channels.count *
                        reconstruction_count(plan);
    if (plan->point_count * plan->seeds > MAX_TRIALS / call->operand_count) {
        cli_usage_error("a sweep holds at most %d trials", MAX_TRIALS);
        return false;
    }
    plan->total = plan->point_count * plan->seeds * call->operand_count;
    return read_shard(cli_flag(call, "shard") ? cli_value(call, "shard") : "1/1", plan);
}

sweep_place sweep_plan_place(const sweep_plan *plan, uint64_t trial)
{
    sweep_place place = {.repetition = trial % plan->seeds};
    uint64_t rest = trial / plan->seeds;
    place.picture = rest / plan->point_count;
    place.point_index = rest % plan->point_count;
    /* No two pictures meet the same noise; all points of one picture do. */
    place.seed = plan->first_seed + place.picture * plan->seeds + place.repetition;

    place.point.is_hard = !plan->has_soft || rest % reconstruction_count(plan) == 1;
    rest /= reconstruction_count(plan);
    place.point.channel = plan->channels.items[rest % plan->channels.count];
    place.encoding = rest / plan->channels.count;
    place.point.overhead = plan->overheads.items[place.encoding % plan->overheads.count];
    place.point.rate =
        plan->rates.items[place.encoding / plan->overheads.count % plan->rates.count];
    return place;
}

static uint64_t hash_text(uint64_t hash, const char *text)
{
    return random_hash(hash, (const uint8_t *)text, strlen(text));
}

uint64_t sweep_plan_fingerprint(const sweep_plan *plan)
{
    static const char without_effect[] = "shard trials threads quiet csv svg sheet json";
    const cli_call *call = plan->call;
    uint64_t start = hash_text(0, jscc_version());
    uint64_t hash = start;
    /* Machines keep the pictures in different folders, and options may come in any order. */
    for (size_t i = 0; i < call->operand_count; i++) {
        hash = hash_text(hash, cli_base_name(call->operands[i]));
    }
    for (size_t i = 0; i < call->given_count; i++) {
        if (!word_is_among(call->given[i].option->name, without_effect)) {
            hash += hash_text(hash_text(start, call->given[i].option->name), call->given[i].value);
        }
    }
    /* A spreadsheet rounds a longer number. */
    return hash % UINT64_C(100000000000);
}
