/* The files that no output may replace, known by their identity and so under any of their names. */
#ifndef TOOLS_BASE_PROTECT_H
#define TOOLS_BASE_PROTECT_H

#include "tools/system/files.h"

#include <jscc.h>

/* Call it for every input before the first output is opened. A missing file is ignored. */
bool cli_protect_inputs(const char *const *paths, size_t count, jscc_error *error);
/* For a result that a later one of the same name must not replace. */
bool cli_protect_result(const char *path, jscc_error *error);
/* False, with the reason, for a protected file. */
bool cli_may_replace(system_identity identity, jscc_error *error);
void cli_protect_release(void);

#endif
