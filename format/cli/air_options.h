/* What transmit and receive share: their options go to the library by name. */
#ifndef CLI_AIR_OPTIONS_H
#define CLI_AIR_OPTIONS_H

#include "format/cli/base/command.h"

/* From those of `table` that were given. It prints any error. */
cli_exit cli_air_options(const cli_call *call, const cli_option *table, jscc_air_options **options);

#endif
