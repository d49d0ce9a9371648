#include "tools/sound/simulate.h"

#include "radio/link/wav.h"
#include "tools/sound/recording.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

bool cli_check_fading(const cli_call *call, const char *spec)
{
    size_t kind;
    jscc_channel channel;
    if (cli_flag(call, "fading") && (jscc_channel_parse(spec, &channel, NULL) != JSCC_OK ||
                                     channel.kind != JSCC_CHANNEL_VOICE)) {
        cli_usage_error("--fading needs a channel voice:DB, not '%s'", spec);
        return false;
    }
    return cli_choice(call, "fading", "good|moderate|poor", &kind);
}

cli_spec cli_with_fading(const cli_call *call, const char *spec)
{
    const char *fading = cli_value(call, "fading");
    cli_spec faded;
    (void)snprintf(faded.text, sizeof faded.text, "%s%s%s", spec, fading != NULL ? ":" : "",
                   fading != NULL ? fading : "");
    return faded;
}

typedef struct whole_sound {
    wav_reader reader;
    buffer samples; /* floats, of the left channel */
} whole_sound;

static void collect_sound(void *user, const wav_sound *sound)
{
    buffer_append(user, sound->left, sound->count * sizeof *sound->left);
}

static bool collect_wav(void *user, const uint8_t *bytes, size_t size)
{
    whole_sound *whole = user;
    const bool has_memory = wav_read(&whole->reader, bytes, size, collect_sound, &whole->samples);
    whole->samples.failed |= !has_memory;
    return !whole->samples.failed;
}

/* Noise can take the sound past full scale. It is then made quieter, and not clipped. */
static void keep_within_scale(float *samples, size_t count)
{
    float peak = 1;
    for (size_t i = 0; i < count; i++) {
        peak = fmaxf(peak, fabsf(samples[i]));
    }
    for (size_t i = 0; i < count; i++) {
        samples[i] /= peak;
    }
}

static bool pass_sound(const whole_sound *whole, const char *spec, uint64_t seed, cli_bytes *result,
                       jscc_error *error)
{
    const wav_format format = {whole->reader.format.rate, 1, sizeof(int16_t), false};
    float *samples = BUFFER_ITEMS(&whole->samples, float);
    const size_t count = BUFFER_COUNT(&whole->samples, float);
    if (whole->samples.failed) {
        return CLI_REFUSE_MEMORY(error);
    }
    if (count == 0 || count > INT32_MAX / sizeof(int16_t) || whole->reader.format.channels != 1) {
        return CLI_REFUSE(error, "a voice radio takes one channel of sound, of at most 2 GB; "
                                 "convert it with 'ffmpeg -i IN -ac 1 OUT.wav'");
    }
    if (jscc_channel_apply_sound(samples, count, format.rate, spec, seed, error) != JSCC_OK) {
        return false;
    }
    keep_within_scale(samples, count);
    uint8_t *bytes = realloc(result->data, WAV_HEADER_SIZE + count * sizeof(int16_t));
    if (bytes == NULL) {
        return CLI_REFUSE_MEMORY(error);
    }
    const size_t size = wav_write_samples(format, samples, count, bytes + WAV_HEADER_SIZE);
    wav_write_header(format, (uint32_t)size, bytes);
    *result = (cli_bytes){bytes, WAV_HEADER_SIZE + size};
    return true;
}

bool cli_pass_recording(cli_bytes *recording, const char *spec, uint64_t seed, jscc_error *error)
{
    whole_sound whole = {0};
    cli_send_as_wav(recording, collect_wav, &whole);
    const bool ok = pass_sound(&whole, spec, seed, recording, error);
    buffer_release(&whole.reader.pending);
    buffer_release(&whole.samples);
    return ok;
}
