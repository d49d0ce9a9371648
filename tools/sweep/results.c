#include "tools/sweep/results.h"

#include "codec/base/memory.h"
#include "format/base/number.h"
#include "tools/base/input.h"
#include "tools/base/message.h"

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
    if (!isnan(value)) {
        cli_output_print(output, "%.*f", decimals, value);
    }
}

/* An apostrophe keeps a spreadsheet from taking the name for a formula. */
static void write_name(cli_output *output, const char *name)
{
    cli_output_print(output, ",\"%s", strchr("=+-@'", name[0]) != NULL ? "'" : "");
    for (; *name; name++) {
        cli_output_print(output, "%s%c", *name == '"' ? "\"" : "", *name);
    }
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

/* A row as it was written, or as a spreadsheet or a CSV library saved it again. */
typedef struct csv_row {
    char *rest; /* NULL once there is no field */
    char separator;
    bool is_cut; /* within quotes */
} csv_row;

/* Each of these takes the next field off the row. This one unquotes it in place. */

static char *take_field(csv_row *row)
{
    static char none[] = "";
    char *field = row->rest != NULL ? row->rest : none;
    char *from = field;
    char *to = field;
    row->is_cut |= row->rest == NULL;
    bool is_quoted = false;
    for (; *from != '\0' && (is_quoted || *from != row->separator); from++) {
        if (*from == '"' && !(is_quoted && from[1] == '"')) {
            is_quoted = !is_quoted;
        } else {
            *to++ = *from;
            from += *from == '"';
        }
    }
    row->is_cut |= is_quoted;
    row->rest = *from != '\0' ? from + 1 : NULL;
    *to = '\0';
    return field;
}

/* No field but the name has a comma of its own, so one is a decimal comma. */
static const char *take_figure(csv_row *row)
{
    char *field = take_field(row);
    char *comma = strchr(field, ',');
    if (comma != NULL) {
        *comma = '.';
    }
    return field;
}

static bool take_integer(csv_row *row, uint64_t *value)
{
    return number_parse_whole(take_field(row), value);
}

static bool take_number(csv_row *row, double *value)
{
    const char *field = take_figure(row);
    *value = field[0] ? INFINITY : NAN;
    return !field[0] || strcmp(field, "inf") == 0 ||
           (number_parse_real(field, value) && fabs(*value) < 1e6);
}

static bool take_item(csv_row *row, sweep_item *item)
{
    const char *field = take_figure(row);
    return !field[strspn(field, "abcdefghijklmnopqrstuvwxyz0123456789:.+-")] &&
           (size_t)snprintf(item->text, sizeof item->text, "%s", field) < sizeof item->text;
}

static bool take_point(csv_row *row, sweep_point *point)
{
    double capacity;
    if (!take_item(row, &point->rate) || !take_item(row, &point->overhead) ||
        !take_item(row, &point->channel) ||
        jscc_channel_capacity(point->channel.text, &capacity, NULL) != JSCC_OK) {
        return false;
    }
    const char *field = take_field(row);
    point->is_hard = strcmp(field, "hard") == 0;
    return strcmp(field, sweep_reconstruction_name(point)) == 0;
}

static bool take_outcome(csv_row *row, sweep_outcome *outcome)
{
    *outcome = (sweep_outcome)CLI_FIND(take_field(row), sweep_outcome_names, strcmp);
    return *outcome < SWEEP_OUTCOMES;
}

static bool take_name(csv_row *row, const char **name)
{
    char *field = take_field(row);
    cli_make_printable(field);
    *name = field + (field[0] == '\'');
    return !row->is_cut && field[0] != '\0';
}

static bool parse_row(csv_row row, sweep_trial *trial, uint64_t *fingerprint, uint64_t *total)
{
    return take_integer(&row, fingerprint) && take_integer(&row, &trial->index) &&
           take_integer(&row, total) && take_integer(&row, &trial->point_index) &&
           take_point(&row, &trial->point) && take_integer(&row, &trial->seed) &&
           take_integer(&row, &trial->pixels) && take_integer(&row, &trial->air_bits) &&
           take_integer(&row, &trial->source_bits) && take_outcome(&row, &trial->outcome) &&
           take_integer(&row, &trial->layers_ok) && take_integer(&row, &trial->layers_total) &&
           take_number(&row, &trial->psnr) && take_number(&row, &trial->expected_psnr) &&
           take_number(&row, &trial->ssim) && take_name(&row, &trial->picture) &&
           trial->index < *total && trial->point_index <= trial->index && trial->pixels &&
           trial->air_bits && !isnan(trial->psnr);
}

static bool add_row(csv_row row, size_t line, sweep_results *results, jscc_error *error)
{
    sweep_trial trial;
    uint64_t fingerprint;
    uint64_t total;
    if (!parse_row(row, &trial, &fingerprint, &total)) {
        return CLI_REFUSE(error, "line %zu is malformed: cut short, or changed by another program",
                          line);
    }
    if (results->count && (fingerprint != results->fingerprint || total != results->total)) {
        return CLI_REFUSE(error, "it belongs to a sweep with other pictures or options");
    }
    results->fingerprint = fingerprint;
    results->total = total;
    /* The array doubles whenever the count reaches a power of two. */
    if (!(results->count & (results->count - 1))) {
        sweep_trial *grown = codec_resize(results->trials, 2 * results->count + 1, sizeof trial);
        if (grown == NULL) {
            return CLI_REFUSE_MEMORY(error);
        }
        results->trials = grown;
    }
    results->trials[results->count++] = trial;
    return true;
}

/* Gives its separator, or 0 for another line. */
static char separator_of_heading(const char *line)
{
    const char separator = line[strcspn(line, ",;\t")];
    const char *expected = HEADING;
    for (; *line != '\0' && *expected != '\0'; line++) {
        if (*line != '"' && *line != (*expected == ',' ? separator : *expected)) {
            return 0;
        }
        expected += *line != '"';
    }
    return (char)(*expected == '\0' && line[strspn(line, "\",;\t")] == '\0' ? separator : 0);
}

static bool read_shard(const char *path, sweep_results *results, jscc_error *error)
{
    cli_bytes bytes;
    if (!cli_read_bytes(path, &bytes, error)) {
        return false;
    }
    char *rest = realloc(bytes.data, bytes.size + 1);
    if (rest == NULL) {
        free(bytes.data);
        return CLI_REFUSE_MEMORY(error);
    }
    rest[bytes.size] = '\0';
    results->texts[results->text_count++] = rest;
    rest += strncmp(rest, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0;
    char separator = 0;
    for (size_t line = 1; rest != NULL; line++) {
        char *row = rest;
        char *end = strchr(row, strchr(row, '\n') != NULL ? '\n' : '\r');
        rest = end != NULL ? end + 1 : NULL;
        row[strcspn(row, "\r\n")] = '\0';
        const char own = separator_of_heading(row);
        separator = (char)(own != 0 ? own : separator);
        if (separator == 0) {
            return CLI_REFUSE(error, "it is not what --trials writes");
        }
        if (row[strspn(row, ",;\t")] != '\0' && own == 0 &&
            !add_row((csv_row){row, separator, false}, line, results, error)) {
            return false;
        }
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
    if (results->texts == NULL) {
        return cli_fail(NULL, "out of memory");
    }
    jscc_error error;
    for (size_t i = 0; i < call->operand_count; i++) {
        if (!read_shard(call->operands[i], results, &error)) {
            return cli_fail(call->operands[i], "%s", error.message);
        }
    }
    if (!results->count) {
        return cli_fail(NULL, "the shards hold no trials");
    }

    qsort(results->trials, results->count, sizeof *results->trials, compare_trials);
    size_t kept = 1;
    for (size_t i = 1; i < results->count; i++) {
        if (results->trials[i].index != results->trials[kept - 1].index) {
            results->trials[kept++] = results->trials[i];
        }
    }
    results->count = kept;
    if (kept == results->total) {
        return CLI_OK;
    }
    size_t missing = 0;
    while (missing < kept && results->trials[missing].index == missing) {
        missing++;
    }
    return cli_fail(NULL,
                    "a shard is missing: these hold %zu of %" PRIu64 " trials, and not trial %zu",
                    kept, results->total, missing);
}

void sweep_results_release(sweep_results *results)
{
    for (size_t i = 0; i < results->text_count; i++) {
        free(results->texts[i]);
    }
    free(results->texts);
    free(results->trials);
}
