/* The means at each point of a sweep, as a table, CSV or JSON. */
#ifndef TOOLS_SWEEP_SUMMARY_H
#define TOOLS_SWEEP_SUMMARY_H

#include "tools/base/output.h"
#include "tools/sweep/trial.h"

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

/* Of all the trials of a sweep. False if memory is short. */
bool sweep_summarise(const sweep_results *results, sweep_summary *summary);
/* The share of the decodes that were called complete. */
double sweep_complete_share(const sweep_mean *mean);

void sweep_print_table(const sweep_summary *summary);
void sweep_print_json(const sweep_summary *summary);
void sweep_write_csv(const sweep_summary *summary, cli_output *output);

#endif
