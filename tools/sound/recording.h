/* Recordings. The library reads plain WAV, and every other type is unpacked into that. What this
 * build cannot unpack goes to the library as it is, which says how to convert it. */
#ifndef TOOLS_SOUND_RECORDING_H
#define TOOLS_SOUND_RECORDING_H

#include "tools/base/command.h"
#include "tools/sound/unpack.h"

bool cli_is_recording(const buffer *file);
/* By the first bytes of a file. */
bool cli_is_packed_recording(const uint8_t *bytes, size_t size);
/* Replaces a packed recording by its WAV file, and leaves any other bytes alone. */
bool cli_unpack_recording(buffer *file, jscc_error *error);
/* Gives `sink` that WAV file piece by piece. False, with nothing given, where this build cannot. */
bool cli_unpack_in_pieces(const sound_source *source, jscc_sink sink, void *user);

/* Simulated voice radios, for `channel` and `sweep`. */

/* Whether any --fading is valid, and goes with this valid channel. False after a usage error. */
bool cli_check_fading(const cli_call *call, const char *spec);
/* The channel with that fading, as the library takes it. */
cli_phrase cli_with_fading(const cli_call *call, const char *spec);
/* Passes a recording through such a radio, and replaces it by a WAV file. */
bool cli_pass_recording(buffer *recording, const char *spec, uint64_t seed, jscc_error *error);

#endif
