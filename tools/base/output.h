/* Outputs that appear whole or not at all. The bytes go to a temporary file, which replaces the
 * target on commit and is removed on any failure or fatal signal. Standard output
 * ("-"), devices and pipes are written directly. */
#ifndef TOOLS_BASE_OUTPUT_H
#define TOOLS_BASE_OUTPUT_H

#include "tools/base/text.h"
#include "tools/system/files.h"

#include <jscc.h>

typedef struct cli_output cli_output;

/* Fatal signals, and running out of memory, remove the temporary files. */
void cli_output_setup(void);

/* NULL on failure. Binary data is refused for a terminal, which it would garble. */
cli_output *cli_output_open(const char *path, bool is_binary, jscc_error *error);
/* A failure is kept, and cli_output_commit() reports it. False says that more is in vain. */
bool cli_output_write(cli_output *output, const void *bytes, size_t size);
void cli_output_print(cli_output *output, const char *format, ...) CODEC_PRINTF(2, 3);
/* Both release `output`. Discarding NULL does nothing. */
bool cli_output_commit(cli_output *output, jscc_error *error);
void cli_output_discard(cli_output *output);

bool cli_write_bytes(const char *path, const void *bytes, size_t size, jscc_error *error);
/* For a file in a station's folder. It is left alone if it holds these bytes already, and its
 * folder is made again if that has been moved aside, even during the writing. */
bool cli_update_bytes(const char *path, const void *bytes, size_t size, bool is_durable,
                      jscc_error *error);
/* A capture cannot be made again, so this also waits until the bytes are on the disk. */
bool cli_write_file(const char *path, const jscc_file *file, jscc_error *error);

/* Makes the folder and its parents, where they are missing. Clears it of the temporary files that
 * killed runs have left. */
bool cli_make_folder(const char *path, jscc_error *error);

/* No output may replace this file from now on, under any of its names. `role` is what a refusal
 * calls it. A missing file is ignored. */
void cli_protect(const char *path, const char *role);

#endif
