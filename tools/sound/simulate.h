/* Simulated voice radios, for `channel` and `sweep`. */
#ifndef TOOLS_SOUND_SIMULATE_H
#define TOOLS_SOUND_SIMULATE_H

#include "tools/base/command.h"
#include "tools/base/input.h"

typedef struct cli_spec {
    char text[128];
} cli_spec;

/* Whether any --fading is valid, and goes with this valid channel. False after a usage error. */
bool cli_check_fading(const cli_call *call, const char *spec);
/* The channel with that fading, as the library takes it. */
cli_spec cli_with_fading(const cli_call *call, const char *spec);
/* Passes a recording through a simulated voice radio, and replaces it by a WAV file. */
bool cli_pass_recording(cli_bytes *recording, const char *spec, uint64_t seed, jscc_error *error);

#endif
