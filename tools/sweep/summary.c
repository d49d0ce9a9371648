#include "tools/sweep/sweep.h"

#include "tools/base/json.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* What an exact picture counts for in a mean with inexact ones. */
static const double PSNR_OF_EXACT = 100;

static void add_trial(sweep_mean *sum, const sweep_trial *trial)
{
    if (!sum->trials++) {
        sum->point = trial->point;
        sum->least_psnr = sum->most_psnr = trial->psnr;
    }
    sum->outcomes[trial->outcome]++;
    sum->exact += isfinite(trial->psnr) ? 0 : 1;
    sum->rate += (double)trial->air_bits / (double)trial->pixels;
    sum->source_rate += (double)trial->source_bits / (double)trial->pixels;
    sum->psnr += isfinite(trial->psnr) ? trial->psnr : PSNR_OF_EXACT;
    sum->least_psnr = fmin(sum->least_psnr, trial->psnr);
    sum->most_psnr = fmax(sum->most_psnr, trial->psnr);
    sum->ssim += trial->ssim;
}

static sweep_mean mean_of(sweep_mean sum)
{
    double count = (double)sum.trials;
    sum.rate /= count;
    sum.source_rate /= count;
    sum.psnr = sum.exact == sum.trials ? INFINITY : sum.psnr / count;
    sum.ssim /= count;
    return sum;
}

sweep_summary sweep_summarise(const sweep_results *results)
{
    const sweep_trial *trials = results->trials;
    size_t point_count = 1;
    sweep_summary summary = {.first_picture = trials[0].picture, .picture_count = 1};
    for (size_t i = 1; i < results->count; i++) {
        if (trials[i].point_index >= point_count) {
            point_count = (size_t)trials[i].point_index + 1;
        }
        summary.picture_count += strcmp(trials[i].picture, trials[i - 1].picture) != 0;
    }
    summary.means = cli_needed(calloc(point_count, sizeof *summary.means));
    for (size_t i = 0; i < results->count; i++) {
        add_trial(&summary.means[trials[i].point_index], &trials[i]);
    }
    for (size_t i = 0; i < point_count; i++) {
        if (summary.means[i].trials) {
            summary.means[summary.count++] = mean_of(summary.means[i]);
        }
    }
    return summary;
}

double sweep_complete_share(const sweep_mean *mean)
{
    return (double)(mean->outcomes[SWEEP_COMPLETE] + mean->outcomes[SWEEP_WRONG]) /
           (double)mean->trials;
}

void sweep_print_table(const sweep_summary *summary)
{
    bool has_overhead = summary->means[0].point.overhead.text[0];
    bool has_ssim = !isnan(summary->means[0].ssim);
    printf(
        "%-13s%s decoding  air bpp  PSNR dB   least    most%s  complete  failed  wrong  trials\n",
        "channel", has_overhead ? " overhead " : "", has_ssim ? "    SSIM" : "");
    for (const sweep_mean *mean = summary->means; mean < summary->means + summary->count; mean++) {
        printf("%-13s", mean->point.channel.text);
        if (has_overhead) {
            printf(" %-9s", mean->point.overhead.text);
        }
        printf(" %-8s  %7.4f  %7.2f  %6.2f  %6.2f", sweep_reconstruction_name(&mean->point),
               mean->rate, mean->psnr, mean->least_psnr, mean->most_psnr);
        if (has_ssim) {
            printf("  %6.4f", mean->ssim);
        }
        /* Rounded down, so that 100% means all. */
        printf("  %7.1f%%  %6" PRIu64 "  %5" PRIu64 "  %6" PRIu64 "\n",
               floor(1000 * sweep_complete_share(mean) + 1e-9) / 10, mean->outcomes[SWEEP_FAILED],
               mean->outcomes[SWEEP_WRONG], mean->trials);
    }
}

typedef struct figure {
    const char *name;
    double value;
    int decimals;
} figure;

enum { FIGURE_COUNT = 14 };

typedef struct figures {
    figure of[FIGURE_COUNT];
} figures;

static double number_or_nan(const sweep_item *item)
{
    return item->text[0] ? strtod(item->text, NULL) : NAN;
}

/* The columns of the CSV and the keys of the JSON, after the channel and the reconstruction. */
static figures figures_of(const sweep_mean *mean)
{
    return (figures){{
        {"capacity", sweep_channel_capacity(mean->point.channel.text), 6},
        {"target_rate", number_or_nan(&mean->point.rate), 6},
        {"overhead", number_or_nan(&mean->point.overhead), 6},
        {"rate", mean->rate, 6},
        {"source_rate", mean->source_rate, 6},
        {"efficiency", 1 / mean->rate, 6},
        {"psnr", mean->psnr, 4},
        {"psnr_min", mean->least_psnr, 4},
        {"psnr_max", mean->most_psnr, 4},
        {"ssim", mean->ssim, 6},
        {"complete", sweep_complete_share(mean), 6},
        {"failed", (double)mean->outcomes[SWEEP_FAILED], 0},
        {"wrong", (double)mean->outcomes[SWEEP_WRONG], 0},
        {"trials", (double)mean->trials, 0},
    }};
}

void sweep_print_json(const sweep_summary *summary)
{
    for (const sweep_mean *mean = summary->means; mean < summary->means + summary->count; mean++) {
        figures row = figures_of(mean);
        cli_json_begin(NULL);
        cli_json_text("channel", mean->point.channel.text);
        cli_json_text("reconstruction", sweep_reconstruction_name(&mean->point));
        for (size_t i = 0; i < FIGURE_COUNT; i++) {
            cli_json_number(row.of[i].name, row.of[i].value);
        }
        cli_json_end();
    }
}

void sweep_write_csv(const sweep_summary *summary, cli_output *output)
{
    figures row = figures_of(summary->means);
    cli_output_print(output, "channel,reconstruction");
    for (size_t i = 0; i < FIGURE_COUNT; i++) {
        cli_output_print(output, ",%s", row.of[i].name);
    }
    cli_output_print(output, "\n");
    for (const sweep_mean *mean = summary->means; mean < summary->means + summary->count; mean++) {
        row = figures_of(mean);
        cli_output_print(output, "%s,%s", mean->point.channel.text,
                         sweep_reconstruction_name(&mean->point));
        for (size_t i = 0; i < FIGURE_COUNT; i++) {
            sweep_csv_number(output, row.of[i].value, row.of[i].decimals);
        }
        cli_output_print(output, "\n");
    }
}
