#include "format/cli/sweep/results.h"

#include "format/cli/base/input.h"
#include "format/cli/base/message.h"
#include "format/cli/base/text.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static const char HEADING[] =
    "sweep,trial,trials,point,target_rate,overhead,channel,reconstruction,seed,pixels,"
    "air_bits,source_bits,outcome,layers_ok,layers_total,psnr,expected_psnr,ssim,picture";
const char *const sweep_outcome_names[SWEEP_OUTCOMES] = {"complete", "wrong", "degraded", "failed"};

const char *sweep_reconstruction_name(const sweep_point *point)
{
    return point->is_hard ? "hard" : "soft";
}

void sweep_csv_number(cli_output *output, double value, int decimals)
{
    cli_output_print(output, ",");
    if (!isnan(value))
        cli_output_print(output, "%.*f", decimals, value);
}

/* An apostrophe keeps a spreadsheet from taking the name for a formula. */
static void write_name(cli_output *output, const char *name)
{
    cli_output_print(output, ",\"%s", strchr("=+-@'", name[0]) ? "'" : "");
    for (; *name; name++)
        cli_output_print(output, "%s%c", *name == '"' ? "\"" : "", *name);
    cli_output_print(output, "\"\n");
}

void sweep_results_write(const sweep_results *results, cli_output *output)
{
    cli_output_print(output, "%s\n", HEADING);
    for (const sweep_trial *trial = results->trials; trial < results->trials + results->count;
         trial++) {
        const sweep_point *point = &trial->point;
        cli_output_print(output, "%" PRIu64 ",%" PRIu64 ",%" PRIu64 ",%" PRIu64 ",%s,%s,%s,%s",
                         results->fingerprint, trial->index, results->total, trial->point_index,
                         point->rate.text, point->overhead.text, point->channel.text,
                         sweep_reconstruction_name(point));
        cli_output_print(
            output, ",%" PRIu64 ",%" PRIu64 ",%" PRIu64 ",%" PRIu64 ",%s,%" PRIu64 ",%" PRIu64,
            trial->seed, trial->pixels, trial->air_bits, trial->source_bits,
            sweep_outcome_names[trial->outcome], trial->layers_ok, trial->layers_total);
        sweep_csv_number(output, trial->psnr, 4);
        sweep_csv_number(output, trial->expected_psnr, 4);
        sweep_csv_number(output, trial->ssim, 6);
        write_name(output, trial->picture);
    }
}

/* Each of these takes the next field off `*row`, which is NULL once there is none. */

static const char *take_field(char **row)
{
    const char *field = strsep(row, ",");
    return field ? field : "";
}

static bool take_integer(char **row, uint64_t *value)
{
    return cli_parse_integer(take_field(row), value);
}

static bool take_number(char **row, double *value)
{
    const char *field = take_field(row);
    *value = field[0] ? INFINITY : NAN;
    return !field[0] || strcmp(field, "inf") == 0 ||
           (cli_parse_number(field, value) && fabs(*value) < 1e6);
}

static bool take_item(char **row, sweep_item *item)
{
    const char *field = take_field(row);
    return !field[strspn(field, "abcdefghijklmnopqrstuvwxyz0123456789:.+-")] &&
           (size_t)snprintf(item->text, sizeof item->text, "%s", field) < sizeof item->text;
}

static bool take_point(char **row, sweep_point *point)
{
    double capacity;
    if (!take_item(row, &point->rate) || !take_item(row, &point->overhead) ||
        !take_item(row, &point->channel) ||
        jscc_channel_capacity(point->channel.text, &capacity, NULL) != JSCC_OK)
        return false;
    const char *field = take_field(row);
    point->is_hard = strcmp(field, "hard") == 0;
    return strcmp(field, sweep_reconstruction_name(point)) == 0;
}

static bool take_outcome(char **row, sweep_outcome *outcome)
{
    const char *field = take_field(row);
    for (*outcome = SWEEP_COMPLETE; *outcome < SWEEP_OUTCOMES; ++*outcome)
        if (strcmp(field, sweep_outcome_names[*outcome]) == 0)
            return true;
    return false;
}

/* The rest of the row, unquoted in place. */
static bool take_name(char *row, const char **name)
{
    if (!row || row[0] != '"')
        return false;
    char *to = row;
    for (const char *from = row + (row[1] == '\'' ? 2 : 1); *from; from++) {
        if (*from == '"' && *++from != '"') {
            *to = '\0';
            cli_make_printable(row);
            *name = row;
            return !*from;
        }
        *to++ = *from;
    }
    return false;
}

static bool parse_row(char *row, sweep_trial *trial, uint64_t *fingerprint, uint64_t *total)
{
    return take_integer(&row, fingerprint) && take_integer(&row, &trial->index) &&
           take_integer(&row, total) && take_integer(&row, &trial->point_index) &&
           take_point(&row, &trial->point) && take_integer(&row, &trial->seed) &&
           take_integer(&row, &trial->pixels) && take_integer(&row, &trial->air_bits) &&
           take_integer(&row, &trial->source_bits) && take_outcome(&row, &trial->outcome) &&
           take_integer(&row, &trial->layers_ok) && take_integer(&row, &trial->layers_total) &&
           take_number(&row, &trial->psnr) && take_number(&row, &trial->expected_psnr) &&
           take_number(&row, &trial->ssim) && take_name(row, &trial->picture) &&
           trial->index < *total && trial->point_index <= trial->index && trial->pixels &&
           trial->air_bits && !isnan(trial->psnr);
}

static bool add_row(char *row, size_t line, sweep_results *results, jscc_error *error)
{
    sweep_trial trial;
    uint64_t fingerprint;
    uint64_t total;
    if (!parse_row(row, &trial, &fingerprint, &total))
        return CLI_REFUSE(error, "line %zu is malformed: cut short, or saved by another program",
                          line);
    if (results->count && (fingerprint != results->fingerprint || total != results->total))
        return CLI_REFUSE(error, "it belongs to a sweep with other pictures or options");
    results->fingerprint = fingerprint;
    results->total = total;
    /* The array doubles whenever the count reaches a power of two. */
    if (!(results->count & (results->count - 1))) {
        sweep_trial *grown = reallocarray(results->trials, 2 * results->count + 1, sizeof trial);
        if (!grown)
            return CLI_REFUSE_MEMORY(error);
        results->trials = grown;
    }
    results->trials[results->count++] = trial;
    return true;
}

static bool read_shard(const char *path, sweep_results *results, jscc_error *error)
{
    cli_bytes bytes;
    if (!cli_read_bytes(path, &bytes, error))
        return false;
    char *rest = strndup((const char *)bytes.data, bytes.size);
    free(bytes.data);
    if (!rest)
        return CLI_REFUSE_MEMORY(error);
    results->texts[results->text_count++] = rest;
    for (size_t line = 1; rest; line++) {
        char *row = strsep(&rest, "\n");
        row[strcspn(row, "\r")] = '\0';
        bool is_heading = strcmp(row, HEADING) == 0;
        if (line == 1 && !is_heading)
            return CLI_REFUSE(error, "it is not what --trials writes");
        if (row[0] && !is_heading && !add_row(row, line, results, error))
            return false;
    }
    return true;
}

static int compare_trials(const void *first, const void *second)
{
    const sweep_trial *a = first;
    const sweep_trial *b = second;
    return (a->index > b->index) - (a->index < b->index);
}

cli_exit sweep_results_merge(const cli_call *call, sweep_results *results)
{
    *results = (sweep_results){.texts = calloc(call->operand_count, sizeof *results->texts)};
    if (!results->texts)
        return cli_fail(NULL, "out of memory");
    jscc_error error;
    for (size_t i = 0; i < call->operand_count; i++)
        if (!read_shard(call->operands[i], results, &error))
            return cli_fail(call->operands[i], "%s", error.message);
    if (!results->count)
        return cli_fail(NULL, "the shards hold no trials");

    qsort(results->trials, results->count, sizeof *results->trials, compare_trials);
    size_t kept = 1;
    for (size_t i = 1; i < results->count; i++)
        if (results->trials[i].index != results->trials[kept - 1].index)
            results->trials[kept++] = results->trials[i];
    results->count = kept;
    if (kept == results->total)
        return CLI_OK;
    size_t missing = 0;
    while (missing < kept && results->trials[missing].index == missing)
        missing++;
    return cli_fail(NULL,
                    "a shard is missing: these hold %zu of %" PRIu64 " trials, and not trial %zu",
                    kept, results->total, missing);
}

void sweep_results_release(sweep_results *results)
{
    for (size_t i = 0; i < results->text_count; i++)
        free(results->texts[i]);
    free(results->texts);
    free(results->trials);
}
