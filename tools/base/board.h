/* With --effort light, the utility stands in for a board, and says where one would not follow. */
#ifndef TOOLS_BASE_BOARD_H
#define TOOLS_BASE_BOARD_H

#include "tools/base/command.h"

bool cli_is_for_board(const jscc_settings *settings);
/* Warns of each option of the call that the sender has nothing like. */
void cli_board_check_options(const cli_call *call);
/* Whether the sender reads these bytes. Warns if they are a JPEG that it would refuse. */
bool cli_board_takes_jpeg(const char *path, const uint8_t *bytes, size_t size);
/* What the sender needs to send this file's picture from a JPEG, or else from rows. It is 0, with a
 * warning, for a plan that the sender would refuse. */
size_t cli_board_workspace(const char *path, const jscc_settings *settings, const jscc_info *info,
                           bool is_from_jpeg);

#endif
