#include "tools/sound/recording.h"

#include "format/base/foreign.h"
#include "radio/link/wav.h"
#include "tools/system/files.h"
#include "tools/system/process.h"
#include <math.h>

enum { HEAD_SIZE = 1 << 16, MOST_MIB_UNPACKED = 1024 };

static void ignore_sound(void *user, const wav_sound *sound)
{
    (void)user;
    (void)sound;
}

static bool is_compressed_wav(const uint8_t *bytes, size_t size)
{
    wav_reader reader = {0};
    (void)wav_read(&reader, bytes, size < HEAD_SIZE ? size : HEAD_SIZE, ignore_sound, NULL);
    buffer_release(&reader.pending);
    return reader.is_unreadable;
}

bool cli_is_packed_recording(const uint8_t *bytes, size_t size)
{
    if (wav_has_signature(bytes, size)) {
        return is_compressed_wav(bytes, size);
    }
    const foreign_format *known = foreign_identify(bytes, size);
    return known != NULL && known->kind == FOREIGN_SOUND;
}

bool cli_is_recording(const buffer *file)
{
    return wav_has_signature(file->bytes, file->size) ||
           cli_is_packed_recording(file->bytes, file->size);
}

static const sound_unpacker *find_unpacker(void)
{
#ifdef HAVE_SNDFILE
    jscc_error error;
    const sound_unpacker *unpacker = SYSTEM_MODULE("sound-sndfile.so", sound_sndfile, &error);
    if (unpacker == NULL) {
        cli_warn(NULL, "%s", error.message);
    }
    return unpacker;
#else
    return NULL;
#endif
}

bool cli_unpack_in_pieces(const sound_source *source, jscc_sink sink, void *user)
{
    const sound_unpacker *unpacker = find_unpacker();
    if (unpacker == NULL) {
        return false;
    }
    /* libsndfile closes a descriptor that it cannot read, even when it is told not to. */
    sound_source own = *source;
    if (own.bytes == NULL) {
        own.descriptor = system_duplicate(source->descriptor);
    }
    return unpacker->to_wav(&own, sink, user);
}

static bool collect_wav(void *user, const uint8_t *bytes, size_t size)
{
    buffer *wav = user;
    wav->failed |= wav->size > (size_t)MOST_MIB_UNPACKED << 20;
    buffer_append(wav, bytes, size);
    return !wav->failed;
}

bool cli_unpack_recording(buffer *file, jscc_error *error)
{
    const sound_source source = {.bytes = file->bytes, .size = file->size};
    buffer wav = {0};
    if (cli_is_packed_recording(file->bytes, file->size) &&
        cli_unpack_in_pieces(&source, collect_wav, &wav)) {
        buffer_release(file);
        *file = wav;
    }
    return !wav.failed || CLI_REFUSE(error,
                                     "its sound takes more than %d MiB or the memory that is "
                                     "available; 'jscc receive' takes any length",
                                     MOST_MIB_UNPACKED);
}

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

cli_phrase cli_with_fading(const cli_call *call, const char *spec)
{
    const char *fading = cli_value(call, "fading");
    return fading != NULL ? cli_format("%s:%s", spec, fading) : cli_format("%s", spec);
}

static void collect_samples(void *user, const wav_sound *sound)
{
    buffer_append(user, sound->left, sound->count * sizeof *sound->left);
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

bool cli_pass_recording(buffer *recording, const char *spec, uint64_t seed, jscc_error *error)
{
    if (!cli_unpack_recording(recording, error)) {
        return false;
    }
    wav_reader reader = {0};
    SCOPED_BUFFER sound = {0};
    const bool is_read =
        wav_read(&reader, recording->bytes, recording->size, collect_samples, &sound);
    buffer_release(&reader.pending);
    float *samples = BUFFER_ITEMS(&sound, float);
    const size_t count = BUFFER_COUNT(&sound, float);
    recording->size = 0;
    if (!is_read || sound.failed ||
        buffer_extend(recording, WAV_HEADER_SIZE + count * sizeof(int16_t)) == NULL) {
        return CLI_REFUSE(error, "out of memory");
    }
    if (count == 0 || count > INT32_MAX / sizeof(int16_t) || reader.format.channels != 1) {
        return CLI_REFUSE(error, "a voice radio takes one channel of sound, of at most 2 GB; "
                                 "convert it with 'ffmpeg -i IN -ac 1 OUT.wav'");
    }
    const wav_format format = {reader.format.rate, 1, sizeof(int16_t), false};
    if (jscc_channel_apply_sound(samples, count, format.rate, spec, seed, error) != JSCC_OK) {
        return false;
    }
    keep_within_scale(samples, count);
    const size_t size =
        wav_write_samples(format, samples, count, recording->bytes + WAV_HEADER_SIZE);
    wav_write_header(format, (uint32_t)size, recording->bytes);
    return true;
}
