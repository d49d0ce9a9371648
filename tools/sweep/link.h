/* The simulated link between a trial's encoder and decoder. */
#ifndef TOOLS_SWEEP_LINK_H
#define TOOLS_SWEEP_LINK_H

#include "tools/sweep/plan.h"

/* What a receiver has of `sent` after it crossed the place's channel by the plan's route. */
jscc_status sweep_link_cross(const sweep_plan *plan, const sweep_place *place,
                             const jscc_file *sent, jscc_file **received, jscc_error *error);

#endif
