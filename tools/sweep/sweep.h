/* A sweep plans trials, runs them or reads them from shards, and reports their means. */
#ifndef TOOLS_SWEEP_SWEEP_H
#define TOOLS_SWEEP_SWEEP_H

#include "tools/base/output.h"
#include "tools/base/pictures.h"

enum { SWEEP_MAX_ITEMS = 256 };

typedef struct sweep_item {
    char text[32];
} sweep_item;

typedef struct sweep_list {
    sweep_item items[SWEEP_MAX_ITEMS];
    size_t count;
} sweep_list;

/* Of a valid SPEC. */
jscc_channel sweep_channel_of(const char *spec);
double sweep_channel_capacity(const char *spec);

/* A trial is one decode: one picture, at one point of the sweep, with one seed. */

/* What is averaged over. A rate or overhead that is not swept is empty. */
typedef struct sweep_point {
    sweep_item rate, overhead, channel;
    bool is_hard;
} sweep_point;

typedef enum sweep_outcome {
    SWEEP_COMPLETE,
    SWEEP_WRONG, /* called complete, but unlike the undamaged decode */
    SWEEP_DEGRADED,
    SWEEP_FAILED, /* no picture: measured as flat grey */
    SWEEP_OUTCOMES
} sweep_outcome;

typedef struct sweep_trial {
    uint64_t index, point_index;
    sweep_point point;
    const char *picture;
    uint64_t seed, pixels, air_bits, source_bits, layers_ok, layers_total;
    sweep_outcome outcome;
    /* Rounded as the CSV holds them, so that merged shards give the very same means. */
    double psnr, expected_psnr, ssim; /* NaN where not known */
} sweep_trial;

typedef struct sweep_results {
    uint64_t fingerprint; /* equal in all shards of one sweep */
    uint64_t total;       /* trials in all shards together */
    sweep_trial *trials;  /* in the order of their index */
    size_t count;
    buffer names; /* of char *: those of the pictures, which the trials point to */
} sweep_results;

/* plan.c: Which trials a command line asks for. */

typedef enum sweep_route { SWEEP_CODEWORDS, SWEEP_RAW, SWEEP_AIR } sweep_route;

typedef struct sweep_plan {
    const cli_call *call;
    cli_picture_request request;
    sweep_list rates, overheads, channels;
    bool has_soft, has_hard, wants_ssim;
    sweep_route route;
    uint64_t seeds, first_seed;
    uint64_t point_count, total;
    uint64_t first, end; /* this shard's trials */
} sweep_plan;

/* Where a trial stands in the plan. Adjacent trials share their picture and their encoding. */
typedef struct sweep_place {
    uint64_t picture, encoding, point_index, repetition, seed;
    sweep_point point;
} sweep_place;

/* False after a usage error. */
bool sweep_plan_make(const cli_call *call, sweep_plan *plan);
sweep_place sweep_plan_place(const sweep_plan *plan, uint64_t trial);
uint64_t sweep_plan_fingerprint(const sweep_plan *plan);
/* Puts the point's into a copy of the call's settings. */
bool sweep_point_apply(const sweep_point *point, jscc_settings *settings, jscc_error *error);

/* sheet.c: A contact sheet: each picture at each point with its first seed, shrunk and labelled. */

enum { SWEEP_MAX_TILES = 256 };

typedef struct sweep_sheet {
    size_t picture_count, point_count;
    jscc_picture *canvas; /* made with the first tile, whose shape all tiles take */
    uint32_t columns, tile_width, tile_height;
} sweep_sheet;

bool sweep_sheet_add(sweep_sheet *sheet, uint64_t picture_index, const sweep_trial *trial,
                     const jscc_picture *decoded, jscc_error *error);

/* run.c: Runs the trials of a plan. */

/* Stops at the first picture that cannot be read or encoded, and says why: a mean that left one out
 * would mislead. `sheet` may be NULL. The caller releases `results` in any case. */
cli_exit sweep_run(const sweep_plan *plan, sweep_sheet *sheet, sweep_results *results);

/* results.c: Trials as CSV, a row each: what a shard writes and a merge reads. */

void sweep_results_write(const sweep_results *results, cli_output *output);
/* Reads the call's operands. They have to hold every trial of one sweep; a repeated trial counts
 * once. The caller releases `results` in any case. */
cli_exit sweep_results_merge(const cli_call *call, sweep_results *results);
/* A printable copy of a picture's name, which lasts as long as the results. */
const char *sweep_results_name(sweep_results *results, const char *name);
void sweep_results_release(sweep_results *results);

/* A comma and the number: "inf" for an exact picture, and nothing for NaN. */
void sweep_csv_number(cli_output *output, double value, int decimals);
const char *sweep_reconstruction_name(const sweep_point *point);
extern const char *const sweep_outcome_names[SWEEP_OUTCOMES];

/* summary.c: The means at each point of a sweep, as a table, CSV or JSON. */

typedef struct sweep_mean {
    sweep_point point;
    uint64_t trials, exact, outcomes[SWEEP_OUTCOMES];
    double rate, source_rate; /* bits for each pixel */
    double psnr, least_psnr, most_psnr, ssim;
} sweep_mean;

typedef struct sweep_summary {
    sweep_mean *means; /* release with free() */
    size_t count;
    const char *first_picture;
    size_t picture_count;
} sweep_summary;

/* Of all the trials of a sweep. */
sweep_summary sweep_summarise(const sweep_results *results);
/* The share of the decodes that were called complete. */
double sweep_complete_share(const sweep_mean *mean);

void sweep_print_table(const sweep_summary *summary);
void sweep_print_json(const sweep_summary *summary);
void sweep_write_csv(const sweep_summary *summary, cli_output *output);

/* plot.c: Mean PSNR against the channel or the efficiency, as SVG. */

typedef enum sweep_against {
    SWEEP_AGAINST_CHANNEL,
    SWEEP_AGAINST_EFFICIENCY,
    SWEEP_AGAINST_EITHER
} sweep_against;

void sweep_write_plot(const sweep_summary *summary, sweep_against against, cli_output *output);

#endif
