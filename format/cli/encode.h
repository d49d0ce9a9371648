/* What `sweep` shares with `encode`. */
#ifndef CLI_ENCODE_H
#define CLI_ENCODE_H

#include "format/cli/base/command.h"
#include "format/cli/picture/picture.h"

extern const cli_option cli_encoder_options[];

/* How the call wants its pictures read. False after a usage error. */
bool cli_request_pictures(const cli_call *call, cli_picture_request *request);

#endif
