/* Input files. The path "-" is standard input. */
#ifndef TOOLS_BASE_INPUT_H
#define TOOLS_BASE_INPUT_H

#include "tools/base/message.h"

/* For reading as the data arrives. Returns a descriptor for system_close(), or -1. */
int cli_open_input(const char *path, jscc_error *error);
/* A zero byte follows them, so that text ends. After a failure there are none. */
bool cli_read_bytes(const char *path, buffer *bytes, jscc_error *error);

/* A .jscc file, damaged or not. */
bool cli_read_file(const char *path, const jscc_settings *settings, jscc_file **file,
                   jscc_error *error);

#endif
