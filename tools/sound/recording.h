/* Recordings. The library reads plain WAV, and every other type is turned into that. */
#ifndef TOOLS_SOUND_RECORDING_H
#define TOOLS_SOUND_RECORDING_H

#include "tools/base/command.h"
#include "tools/base/input.h"
#include "tools/sound/unpack.h"

/* By the first bytes of a file. */
bool cli_is_recording(const uint8_t *bytes, size_t size);
bool cli_is_packed_recording(const uint8_t *bytes, size_t size);

/* Gives `sink` a packed recording as WAV. False where this build cannot read it: its bytes should
 * then go to the library as they are, which says how to convert them. */
bool cli_unpack_recording(const sound_source *source, jscc_sink sink, void *user);
/* The same for any bytes in memory. What cannot be unpacked goes as it is. */
void cli_send_as_wav(const cli_bytes *recording, jscc_sink sink, void *user);

/* A sink that feeds a receiver, with this as its `user`. */
typedef struct cli_pusher {
    jscc_receiver *receiver;
    jscc_error *error;
    bool has_failed;
} cli_pusher;
bool cli_push(void *user, const uint8_t *bytes, size_t size);

/* As jscc_receive_bytes(), for any type of recording. */
bool cli_receive_recording(const cli_call *call, const cli_bytes *recording, jscc_file **file,
                           jscc_error *error);

#endif
