/* Runs the trials of a plan. */
#ifndef CLI_SWEEP_RUN_H
#define CLI_SWEEP_RUN_H

#include "format/cli/sweep/plan.h"
#include "format/cli/sweep/sheet.h"

/* Stops at the first picture that cannot be read or encoded, and says why: a mean that left one out
 * would mislead. `sheet` may be NULL. The caller releases `results` in any case. */
cli_exit sweep_run(const sweep_plan *plan, sweep_sheet *sheet, sweep_results *results);

#endif
