#include "tools/base/board.h"

#include "format/picture/turn.h"
#include "imageio/format.h"
#include "radio/framing/caption.h"
#include "tools/base/message.h"

#include <math.h>
#include <string.h>

bool cli_is_for_board(const jscc_settings *settings)
{
    return strcmp(jscc_settings_get_effort(settings), "light") == 0;
}

static bool mentions(const cli_call *call, const char *option, const char *text)
{
    return cli_value(call, option) != NULL && strstr(cli_value(call, option), text) != NULL;
}

void cli_board_check_options(const cli_call *call)
{
    if (!cli_is_for_board(call->settings)) {
        return;
    }
    if (cli_flag(call, "air-metadata")) {
        cli_warn(NULL, "the sender has no --air-metadata: a board sends only a name, a time and a "
                       "position");
    }
    if (cli_flag(call, "seconds") || mentions(call, "channel", "voice")) {
        cli_warn(NULL, "the sender has no voice channel: a board sends only packets or a stream");
    }
    if (cli_flag(call, "fit")) {
        cli_warn(NULL, "the sender has no --fit: a board sends the size that its camera gives");
    }
    if (mentions(call, "channel", "..")) {
        cli_warn(NULL, "the sender takes no range of channels: give a board the channel and the "
                       "worst that jscc info shows");
    }
}

bool cli_board_takes_jpeg(const char *path, const uint8_t *bytes, size_t size)
{
    const jscc_sender_status status = camera_check(bytes, size);
    const bool is_jpeg = size >= 2 && memcmp(bytes, "\xFF\xD8", 2) == 0;
    if (status == JSCC_SENDER_ERROR_JPEG_KIND || (status != JSCC_SENDER_OK && is_jpeg)) {
        cli_warn(path, "the sender on a board would refuse it: %s",
                 jscc_sender_status_text(status));
    }
    return status == JSCC_SENDER_OK;
}

static jscc_sender_channel board_channel(const jscc_settings *settings, jscc_setting which)
{
    jscc_channel channel = {0};
    (void)jscc_settings_get_channel(settings, which, &channel, NULL);
    return (jscc_sender_channel){(jscc_sender_channel_kind)(JSCC_SENDER_CLEAN + channel.kind),
                                 (int32_t)lround(channel.value * 1e6)};
}

size_t cli_board_workspace(const char *path, const jscc_settings *settings, const jscc_info *info,
                           bool is_from_jpeg)
{
    const jscc_picture *picture = info->picture;
    double size = 0;
    double rate = 0;
    (void)jscc_settings_get_number(settings, JSCC_SETTING_SIZE, &size, NULL);
    (void)jscc_settings_get_number(settings, JSCC_SETTING_RATE, &rate, NULL);
    size = size != 0 ? size : ceil(rate * picture->width * picture->height / 8);
    const jscc_metadata *turn = jscc_picture_find_metadata(picture, ITEM_TURN);
    const bool is_transposed =
        turn != NULL && *(const char *)turn->bytes >= '0' + TURN_FIRST_TRANSPOSED;
    const jscc_sender_input rows = picture->components == 1 ? JSCC_SENDER_GREY : JSCC_SENDER_RGB888;
    const size_t workspace = jscc_sender_workspace(
        &(jscc_sender_config){.width = is_transposed ? picture->height : picture->width,
                              .height = is_transposed ? picture->width : picture->height,
                              .input = is_from_jpeg ? JSCC_SENDER_JPEG : rows,
                              .size = (uint32_t)fmin(size, UINT32_MAX),
                              .packet_size = info->packet_size,
                              .channel = board_channel(settings, JSCC_SETTING_CHANNEL),
                              .worst = board_channel(settings, JSCC_SETTING_WORST),
                              .format_version = (uint8_t)info->format_version});
    if (workspace == 0) {
        cli_warn(path, "the sender on a board would refuse this size or channel");
    }
    return workspace;
}
