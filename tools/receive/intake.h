/* Reads a pipe or a port on a thread of its own, so that the radio is not kept waiting, and loses
 * nothing, while pictures are decoded. */
#ifndef TOOLS_RECEIVE_INTAKE_H
#define TOOLS_RECEIVE_INTAKE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct cli_intake cli_intake;

/* NULL without memory or a thread. */
cli_intake *cli_intake_start(int descriptor);
/* Reads no more. What has been read can still be taken. */
void cli_intake_stop(cli_intake *intake);
void cli_intake_free(cli_intake *intake);

/* Some of the oldest bytes that wait, which stay until they are dropped. 0 if there are none. */
size_t cli_intake_next(const cli_intake *intake, const uint8_t **bytes);
void cli_intake_drop(cli_intake *intake, size_t size);
/* Whether so much waits that all else has to. */
bool cli_intake_is_behind(const cli_intake *intake);
/* Whether nothing waits and nothing will come. `failure` is then an errno, or 0. */
bool cli_intake_has_ended(const cli_intake *intake, int *failure);

#endif
