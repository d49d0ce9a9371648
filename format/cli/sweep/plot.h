/* Mean PSNR against the channel or the efficiency, as SVG. */
#ifndef CLI_SWEEP_PLOT_H
#define CLI_SWEEP_PLOT_H

#include "format/cli/sweep/curves.h"

/* False if memory is short. */
bool sweep_write_plot(const sweep_summary *summary, sweep_against against, cli_output *output);

#endif
