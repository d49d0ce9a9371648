#include "tools/sweep/sweep.h"

#include "format/base/number.h"
#include "tools/base/input.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static const char HEADING[] =
    "sweep,trial,trials,point,target_rate,overhead,channel,reconstruction,seed,pixels,"
    "air_bits,source_bits,outcome,layers_ok,layers_total,psnr,expected_psnr,ssim,picture";
static const char SEPARATORS[] = ",;\t";

/* The columns, in the order of the heading. */
enum { SWEEP, TRIAL, TRIALS, POINT, RATE, OVERHEAD, CHANNEL, RECONSTRUCTION, SEED, PIXELS };
enum { AIR_BITS = PIXELS + 1, SOURCE_BITS, OUTCOME, LAYERS_OK, LAYERS_TOTAL };
enum { PSNR = LAYERS_TOTAL + 1, EXPECTED_PSNR, SSIM, PICTURE, COLUMNS };
const char *const sweep_outcome_names[SWEEP_OUTCOMES] = {"complete", "wrong", "degraded", "failed"};

const char *sweep_reconstruction_name(const sweep_point *point)
{
    return point->is_hard ? "hard" : "soft";
}

const char *sweep_results_name(sweep_results *results, const char *name)
{
    static const text_escapes printable = {.specials = "", .bad_byte = "?"};
    return *CLI_NEW_ITEM(&results->names, char *) = cli_escape(name, &printable);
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

/* Unquotes the fields in place, and returns whether the row has them all. A spreadsheet may have
 * quoted any of them, and put another separator between them. */
static bool split_row(char *row, char *fields[COLUMNS])
{
    const char separator = row[strcspn(row, SEPARATORS)];
    bool is_quoted = false;
    size_t count = 0;
    char *to = fields[count++] = row;
    for (const char *from = row; *from != '\0'; from++) {
        if (*from == '"' && !(is_quoted && from[1] == '"')) {
            is_quoted = !is_quoted;
        } else if (*from != separator || is_quoted) {
            *to++ = *from;
            from += *from == '"';
        } else if (count < COLUMNS) {
            *to++ = '\0';
            fields[count++] = to;
        } else {
            break;
        }
    }
    *to = '\0';
    return count == COLUMNS && !is_quoted;
}

static bool parse_item(const char *field, sweep_item *item)
{
    return field[strspn(field, "abcdefghijklmnopqrstuvwxyz0123456789:.+-")] == '\0' &&
           (size_t)snprintf(item->text, sizeof item->text, "%s", field) < sizeof item->text;
}

static bool parse_figure(const char *field, double *value)
{
    *value = field[0] ? INFINITY : NAN;
    return !field[0] || strcmp(field, "inf") == 0 ||
           (number_parse_real(field, value) && fabs(*value) < 1e6);
}

static bool parse_trial(char *fields[COLUMNS], sweep_trial *trial, sweep_results *sweep)
{
    uint64_t *const wholes[COLUMNS] = {
        [SWEEP] = &sweep->fingerprint,   [TRIAL] = &trial->index,
        [TRIALS] = &sweep->total,        [POINT] = &trial->point_index,
        [SEED] = &trial->seed,           [PIXELS] = &trial->pixels,
        [AIR_BITS] = &trial->air_bits,   [SOURCE_BITS] = &trial->source_bits,
        [LAYERS_OK] = &trial->layers_ok, [LAYERS_TOTAL] = &trial->layers_total};
    sweep_item *const items[COLUMNS] = {[RATE] = &trial->point.rate,
                                        [OVERHEAD] = &trial->point.overhead,
                                        [CHANNEL] = &trial->point.channel};
    double *const figures[COLUMNS] = {
        [PSNR] = &trial->psnr, [EXPECTED_PSNR] = &trial->expected_psnr, [SSIM] = &trial->ssim};
    bool ok = true;
    for (size_t i = 0; i < PICTURE; i++) {
        /* No field but the picture's name has a comma of its own, so one is a decimal comma. */
        char *comma = strchr(fields[i], ',');
        if (comma != NULL) {
            *comma = '.';
        }
        ok &= wholes[i] == NULL || number_parse_whole(fields[i], wholes[i]);
        ok &= items[i] == NULL || parse_item(fields[i], items[i]);
        ok &= figures[i] == NULL || parse_figure(fields[i], figures[i]);
    }
    trial->point.is_hard = strcmp(fields[RECONSTRUCTION], "hard") == 0;
    trial->outcome = (sweep_outcome)word_index(fields[OUTCOME], "complete wrong degraded failed");
    trial->picture = sweep_results_name(sweep, fields[PICTURE] + (fields[PICTURE][0] == '\''));
    double capacity;
    return ok && jscc_channel_capacity(trial->point.channel.text, &capacity, NULL) == JSCC_OK &&
           word_is_among(fields[RECONSTRUCTION], "soft hard") && trial->outcome < SWEEP_OUTCOMES &&
           trial->picture[0] != '\0' && trial->index < sweep->total &&
           trial->point_index <= trial->index && trial->pixels && trial->air_bits &&
           !isnan(trial->psnr);
}

/* Shards that were joined into one file have a heading each. */
static bool read_row(char *row, size_t line, buffer *trials, sweep_results *results,
                     jscc_error *error)
{
    char *fields[COLUMNS];
    const bool is_blank = row[strspn(row, SEPARATORS)] == '\0';
    const bool is_whole = split_row(row, fields);
    const bool is_heading =
        is_whole && strcmp(fields[SWEEP], "sweep") == 0 && strcmp(fields[PICTURE], "picture") == 0;
    if (line == 1 || is_heading || is_blank) {
        return line > 1 || is_heading || CLI_REFUSE(error, "it is not what --trials writes");
    }
    const sweep_results before = *results;
    sweep_trial trial = {0};
    if (!is_whole || !parse_trial(fields, &trial, results)) {
        return CLI_REFUSE(error, "line %zu is malformed: cut short, or changed by another program",
                          line);
    }
    if (trials->size > 0 &&
        (before.fingerprint != results->fingerprint || before.total != results->total)) {
        return CLI_REFUSE(error, "it belongs to a sweep with other pictures or options");
    }
    *CLI_NEW_ITEM(trials, sweep_trial) = trial;
    return true;
}

static bool read_shard(const char *path, buffer *trials, sweep_results *results, jscc_error *error)
{
    SCOPED_BUFFER bytes = {0};
    if (!cli_read_bytes(path, &bytes, error)) {
        return false;
    }
    char *rest = (char *)bytes.bytes;
    rest += strncmp(rest, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0;
    bool ok = true;
    for (size_t line = 1; ok && rest != NULL; line++) {
        char *row = rest;
        char *end = row + strcspn(row, "\r\n");
        rest = *end == '\0' ? NULL : end + 1 + (end[0] == '\r' && end[1] == '\n');
        *end = '\0';
        ok = read_row(row, line, trials, results, error);
    }
    return ok;
}

static int compare_trials(const void *first, const void *second)
{
    const sweep_trial *a = first;
    const sweep_trial *b = second;
    return ORDER(a->index, b->index);
}

cli_exit sweep_results_merge(const cli_call *call, sweep_results *results)
{
    jscc_error error;
    buffer trials = {0};
    for (size_t i = 0; i < call->operand_count; i++) {
        const bool ok = read_shard(call->operands[i], &trials, results, &error);
        results->trials = BUFFER_ITEMS(&trials, sweep_trial);
        results->count = BUFFER_COUNT(&trials, sweep_trial);
        if (!ok) {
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
    for (size_t i = 0; i < BUFFER_COUNT(&results->names, char *); i++) {
        free(BUFFER_ITEMS(&results->names, char *)[i]);
    }
    buffer_release(&results->names);
    free(results->trials);
}
