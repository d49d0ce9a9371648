#include "tools/sweep/plan.h"

#include "format/base/number.h"
#include "tools/base/message.h"

#include <inttypes.h>
#include <string.h>

enum { DEFAULT_SEEDS = 3, MAX_TRIALS = 10000000, MAX_SHARDS = 1000000 };
static const char DEFAULT_CHANNEL[] = "bsc:0.05";
static const char DEFAULT_OVERHEADS[] = "1..1.4/0.05";

jscc_settings *sweep_plan_settings(const sweep_plan *plan, const sweep_point *point,
                                   jscc_error *error)
{
    jscc_settings *settings = jscc_settings_copy(plan->call->settings);
    if (settings == NULL) {
        cli_explain(error, "out of memory");
        return NULL;
    }
    const char *pairs[][2] = {{"rate", point->rate.text},
                              {"overhead", point->overhead.text},
                              {"hard", point->is_hard ? "true" : ""}};
    for (size_t i = 0; i < sizeof pairs / sizeof *pairs; i++) {
        if (pairs[i][1][0] &&
            jscc_settings_set(settings, pairs[i][0], pairs[i][1], error) != JSCC_OK) {
            jscc_settings_free(settings);
            return NULL;
        }
    }
    return settings;
}

/* A list that is not given has one empty item. */
static bool read_list(const char *option, const char *text, sweep_list *list)
{
    jscc_error error;
    list->count = 1;
    if (text == NULL || sweep_list_parse(text, list, &error)) {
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
        jscc_settings *settings = sweep_plan_settings(plan, &point, error);
        const bool is_valid = settings != NULL && jscc_settings_check(settings, error) == JSCC_OK;
        jscc_settings_free(settings);
        if (!is_valid) {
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
    const char *planned = cli_flag(call, "channel") ? cli_value(call, "channel") : DEFAULT_CHANNEL;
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
        sweep_list_across(planned, &plan->channels);
    } else if (channels == NULL && !is_against_efficiency) {
        sweep_list_around(planned, &plan->channels);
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
    plan->has_soft = reconstruction != HARD;
    plan->has_hard = reconstruction != SOFT;
    plan->route = (sweep_route)route;
    plan->wants_ssim = cli_flag(call, "ssim");
    return true;
}

/* Runs of adjacent trials, so that few pictures are encoded by more than one shard. */
static bool read_shard(const char *text, sweep_plan *plan)
{
    char first[24] = "";
    size_t length = strcspn(text, "/");
    memcpy(first, text, length < sizeof first ? length : 0);
    uint64_t shard;
    uint64_t count;
    if (!text[length] || !number_parse_whole(first, &shard) ||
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

/* FNV-1a, with the terminator. */
static uint64_t hash_text(uint64_t hash, const char *text)
{
    do {
        hash = (hash ^ (uint8_t)*text) * UINT64_C(0x100000001B3);
    } while (*text++);
    return hash;
}

uint64_t sweep_plan_fingerprint(const sweep_plan *plan)
{
    static const char *const without_effect[] = {"shard", "trials", "threads", "quiet",
                                                 "csv",   "svg",    "sheet",   "json"};
    const cli_call *call = plan->call;
    uint64_t start = hash_text(UINT64_C(0xCBF29CE484222325), jscc_version());
    uint64_t hash = start;
    /* Machines keep the pictures in different folders, and options may come in any order. */
    for (size_t i = 0; i < call->operand_count; i++) {
        hash = hash_text(hash, cli_base_name(call->operands[i]));
    }
    for (size_t i = 0; i < call->given_count; i++) {
        if (!CLI_IS_AMONG(call->given[i].option->name, without_effect, strcmp)) {
            hash += hash_text(hash_text(start, call->given[i].option->name), call->given[i].value);
        }
    }
    /* A spreadsheet rounds a longer number. */
    return hash % UINT64_C(100000000000);
}
