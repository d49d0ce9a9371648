/* The reader of WAV, alone and in a receiver. The first byte is the size of the pieces. */
#include "radio/link/wav.h"
#include "codec/base/random.h"
#include "tests/fuzz/fuzz.h"

#include <math.h>

static void hash_sample(uint64_t *hash, const float *sample, uint32_t rate)
{
    sample_insist(isfinite(*sample), "samples are finite");
    *hash = random_hash(*hash + rate, (const uint8_t *)sample, sizeof *sample);
}

static void hash_sound(void *hash, const wav_sound *sound)
{
    for (size_t i = 0; i < sound->count; i++) {
        hash_sample(hash, &sound->left[i], sound->rate);
        if (sound->right != NULL) {
            hash_sample(hash, &sound->right[i], sound->rate);
        }
    }
}

static uint64_t read_in_pieces(const uint8_t *bytes, size_t size, size_t piece)
{
    wav_reader reader = {0};
    uint64_t hash = 0;
    for (size_t at = 0; at < size; at += piece) {
        const size_t count = size - at < piece ? size - at : piece;
        sample_insist(wav_read(&reader, bytes + at, count, hash_sound, &hash), "there is memory");
    }
    buffer_release(&reader.pending);
    return hash;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char *const formats[] = {"wav"};
    if (size < 2 || size > FUZZ_MOST_BYTES) {
        return 0;
    }
    sample_insist(read_in_pieces(data + 1, size - 1, data[0] + 1U) ==
                      read_in_pieces(data + 1, size - 1, size),
                  "the sound does not depend on the pieces");
    buffer input = {0};
    buffer_append_number(&input, 0, 1);
    buffer_append(&input, data, size);
    (void)fuzz_receive(formats, 1, (byte_cursor){input.bytes, input.size, false});
    buffer_release(&input);
    return 0;
}
