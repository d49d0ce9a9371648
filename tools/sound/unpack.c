#include "tools/sound/unpack.h"

#include "radio/link/wav.h"

#include <sndfile.h>
#include <stdio.h>
#include <string.h>

enum { SAMPLES_AT_ONCE = 4096 };

typedef struct memory_file {
    const uint8_t *bytes;
    sf_count_t size, position;
} memory_file;

static sf_count_t memory_size(void *user)
{
    return ((const memory_file *)user)->size;
}

static sf_count_t memory_tell(void *user)
{
    return ((const memory_file *)user)->position;
}

static sf_count_t memory_seek(sf_count_t offset, int whence, void *user)
{
    memory_file *file = user;
    const sf_count_t origins[] = {
        [SEEK_SET] = 0, [SEEK_CUR] = file->position, [SEEK_END] = file->size};
    if (offset < -origins[whence] || offset > file->size - origins[whence]) {
        return -1;
    }
    file->position = origins[whence] + offset;
    return file->position;
}

static sf_count_t memory_read(void *bytes, sf_count_t count, void *user)
{
    memory_file *file = user;
    count = count < file->size - file->position ? count : file->size - file->position;
    memcpy(bytes, file->bytes + file->position, (size_t)count);
    file->position += count;
    return count;
}

/* As floats, since a lossy codec overshoots full scale, and a quiet recording needs the depth. */
static void send_sound(SNDFILE *file, const SF_INFO *info, jscc_sink sink, void *user)
{
    const wav_format format = {(uint32_t)info->samplerate, (uint32_t)info->channels, sizeof(float),
                               .is_float = true};
    float samples[SAMPLES_AT_ONCE];
    uint8_t bytes[sizeof samples];
    wav_write_header(format, WAV_UNKNOWN_SIZE, bytes);
    for (size_t size = WAV_HEADER_SIZE; size > 0 && sink(user, bytes, size);) {
        const sf_count_t frames = sf_readf_float(file, samples, SAMPLES_AT_ONCE / info->channels);
        const size_t count = frames > 0 ? (size_t)frames * format.channels : 0;
        size = wav_write_samples(format, samples, count, bytes);
    }
}

static bool to_wav(const sound_source *source, jscc_sink sink, void *user)
{
    SF_VIRTUAL_IO calls = {memory_size, memory_seek, memory_read, NULL, memory_tell};
    memory_file memory = {source->bytes, (sf_count_t)source->size, 0};
    SF_INFO info = {0};
    SNDFILE *file = source->bytes != NULL
                        ? sf_open_virtual(&calls, SFM_READ, &info, &memory)
                        : sf_open_fd(source->descriptor, SFM_READ, &info, SF_TRUE);
    if (file == NULL) {
        return false;
    }
    send_sound(file, &info, sink, user);
    (void)sf_close(file);
    return true;
}

const sound_unpacker sound_sndfile = {to_wav};
