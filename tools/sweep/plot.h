/* Mean PSNR against the channel or the efficiency, as SVG. */
#ifndef TOOLS_SWEEP_PLOT_H
#define TOOLS_SWEEP_PLOT_H

#include "tools/sweep/curves.h"

/* False if memory is short. */
bool sweep_write_plot(const sweep_summary *summary, sweep_against against, cli_output *output);

#endif
