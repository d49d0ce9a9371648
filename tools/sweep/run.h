/* Runs the trials of a plan. */
#ifndef TOOLS_SWEEP_RUN_H
#define TOOLS_SWEEP_RUN_H

#include "tools/sweep/plan.h"
#include "tools/sweep/sheet.h"

/* Stops at the first picture that cannot be read or encoded, and says why: a mean that left one out
 * would mislead. `sheet` may be NULL. The caller releases `results` in any case. */
cli_exit sweep_run(const sweep_plan *plan, sweep_sheet *sheet, sweep_results *results);

#endif
