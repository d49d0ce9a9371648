#include "tools/sound/recording.h"

#include "format/base/foreign.h"
#include "radio/link/wav.h"
#include "tools/system/files.h"
#include "tools/system/process.h"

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

void cli_send_as_wav(const cli_bytes *recording, jscc_sink sink, void *user)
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
    cli_send_as_wav(recording, cli_push, &pusher);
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
