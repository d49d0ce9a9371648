/* Trials as CSV, a row each: what a shard writes and a merge reads. */
#ifndef TOOLS_SWEEP_RESULTS_H
#define TOOLS_SWEEP_RESULTS_H

#include "tools/base/command.h"
#include "tools/base/output.h"
#include "tools/sweep/trial.h"

void sweep_results_write(const sweep_results *results, cli_output *output);
/* Reads the call's operands. They have to hold every trial of one sweep; a repeated trial counts
 * once. The caller releases `results` in any case. */
cli_exit sweep_results_merge(const cli_call *call, sweep_results *results);
void sweep_results_release(sweep_results *results);

/* A comma and the number: "inf" for an exact picture, and nothing for NaN. */
void sweep_csv_number(cli_output *output, double value, int decimals);
const char *sweep_reconstruction_name(const sweep_point *point);
extern const char *const sweep_outcome_names[SWEEP_OUTCOMES];

#endif
