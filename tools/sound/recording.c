#include "tools/sound/recording.h"

#include "format/base/foreign.h"
#include "radio/link/wav.h"
#include "tools/system/process.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { HEAD_SIZE = 1 << 16 };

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

bool cli_is_recording(const uint8_t *bytes, size_t size)
{
    return wav_has_signature(bytes, size) || cli_is_packed_recording(bytes, size);
}

/* libsndfile and its codecs take long to load, so they are in a module. */
static const sound_unpacker *find_unpacker(void)
{
#if !defined(HAVE_SNDFILE)
    return NULL;
#elif defined(CLI_MODULES_ARE_LINKED)
    return &sound_sndfile;
#else
    const char *cause;
    const sound_unpacker *unpacker =
        module_load("sound-sndfile.so", "sound_sndfile", jscc_version(), CLI_MODULE_FOLDER, &cause);
    if (unpacker == NULL) {
        cli_warn(NULL, "cannot load a part of jscc: %s", cause);
    }
    return unpacker;
#endif
}

bool cli_unpack_recording(const sound_source *source, jscc_sink sink, void *user)
{
    const sound_unpacker *unpacker = find_unpacker();
    return unpacker != NULL && unpacker->to_wav(source, sink, user);
}

static void send_as_wav(const cli_bytes *recording, jscc_sink sink, void *user)
{
    const sound_source source = {.bytes = recording->data, .size = recording->size};
    if (!cli_is_packed_recording(source.bytes, source.size) ||
        !cli_unpack_recording(&source, sink, user)) {
        (void)sink(user, source.bytes, source.size);
    }
}

bool cli_push(void *user, const uint8_t *bytes, size_t size)
{
    cli_pusher *to = user;
    to->has_failed = jscc_receiver_push(to->receiver, bytes, size, to->error) != JSCC_OK;
    return !to->has_failed;
}

typedef struct only_picture {
    jscc_file *file;
    bool has_several;
} only_picture;

static bool keep_picture(void *user, jscc_file *file, const jscc_arrival *arrival)
{
    (void)arrival;
    only_picture *only = user;
    if (only->file == NULL) {
        only->file = file;
        return true;
    }
    const jscc_status status = jscc_file_merge(only->file, file, NULL);
    jscc_file_free(file);
    only->has_several = status == JSCC_ERROR_MISMATCH;
    return status == JSCC_OK;
}

static bool hear_all(const cli_call *call, const cli_bytes *recording, jscc_receiver *receiver,
                     jscc_error *error)
{
    cli_pusher pusher = {receiver, error, .has_failed = false};
    if (jscc_receiver_begin(receiver, call->air, error) != JSCC_OK) {
        return false;
    }
    send_as_wav(recording, cli_push, &pusher);
    return !pusher.has_failed && jscc_receiver_finish(receiver, error) == JSCC_OK;
}

bool cli_receive_recording(const cli_call *call, const cli_bytes *recording, jscc_file **file,
                           jscc_error *error)
{
    only_picture only = {0};
    jscc_receiver *receiver;
    const bool is_heard =
        jscc_receiver_new(call->settings, keep_picture, &only, &receiver, error) == JSCC_OK &&
        hear_all(call, recording, receiver, error);
    if (only.has_several) {
        cli_explain(error, "it holds several pictures, which 'jscc receive' separates");
    } else if (is_heard && only.file == NULL) {
        cli_explain(error, "%s", jscc_receiver_trouble(receiver, 0));
    }
    jscc_receiver_free(receiver);
    if (!is_heard) {
        jscc_file_free(only.file);
    }
    *file = is_heard ? only.file : NULL;
    return *file != NULL;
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
    send_as_wav(recording, collect_wav, &whole);
    const bool ok = pass_sound(&whole, spec, seed, recording, error);
    buffer_release(&whole.reader.pending);
    buffer_release(&whole.samples);
    return ok;
}
