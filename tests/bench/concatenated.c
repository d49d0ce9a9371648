/* The fastest channel code that Debian's packages offer for 5% bit errors: a Reed-Solomon (255,223)
 * code inside a convolutional code of rate 1/2 and constraint length 7, as CCSDS links use them.
 *
 *     concatenated encode IN OUT
 *     concatenated decode IN OUT
 *
 * VOLK's vector kernel does the Viterbi decoding, and libfec the Reed-Solomon. The message is
 * padded to whole blocks, which are all interleaved. Bits are packed with the first in the MSB.
 */
#include "tests/support/must.h"

#include <fec.h>
#include <stdint.h>
#include <string.h>
#include <volk/volk.h>

enum { BLOCK = 255, MESSAGE = 223, STATES = 64, TAIL_BYTES = 1 };
/* The kernel's metrics have 8 bits, and saturate on symbols of full strength. */
enum { MIDDLE = 128, STRENGTH = 16, UNLIKELY = 63 };

static const unsigned polynomials[2] = {0117, 0155};

typedef struct bytes {
    uint8_t *data;
    size_t size;
} bytes;

static bytes new_bytes(size_t size)
{
    return (bytes){must_allocate(size, 1), size};
}

static bytes read_file(const char *path)
{
    FILE *file = fopen(path, "rb");
    must(file != NULL && fseek(file, 0, SEEK_END) == 0, "cannot open", path);
    const long size = ftell(file);
    must(size > 0 && fseek(file, 0, SEEK_SET) == 0, "nothing is in", path);
    const bytes content = new_bytes((size_t)size);
    must(fread(content.data, 1, content.size, file) == content.size, "cannot read", path);
    (void)fclose(file);
    return content;
}

static void write_file(const char *path, bytes content)
{
    FILE *file = fopen(path, "wb");
    must(file != NULL && fwrite(content.data, 1, content.size, file) == content.size &&
             fclose(file) == 0,
         "cannot write", path);
}

static unsigned bit_at(bytes from, size_t index)
{
    return from.data[index / 8] >> (7 - index % 8) & 1;
}

static void put_bit(bytes to, size_t index, unsigned bit)
{
    to.data[index / 8] |= (uint8_t)(bit << (7 - index % 8));
}

static unsigned output_bit(unsigned history, size_t branch)
{
    return (unsigned)__builtin_parity(history & polynomials[branch]);
}

static bytes add_parity(bytes message)
{
    const size_t count = (message.size + MESSAGE - 1) / MESSAGE;
    const bytes blocks = new_bytes(count * BLOCK + TAIL_BYTES);
    for (size_t i = 0; i < count; i++) {
        uint8_t block[BLOCK] = {0};
        const size_t left = message.size - i * MESSAGE;
        memcpy(block, message.data + i * MESSAGE, left < MESSAGE ? left : MESSAGE);
        encode_rs_8(block, block + MESSAGE, 0);
        for (size_t k = 0; k < BLOCK; k++) {
            blocks.data[k * count + i] = block[k];
        }
    }
    return blocks;
}

static bytes correct(bytes blocks)
{
    const size_t count = blocks.size / BLOCK;
    const bytes message = new_bytes(count * MESSAGE);
    for (size_t i = 0; i < count; i++) {
        uint8_t block[BLOCK];
        for (size_t k = 0; k < BLOCK; k++) {
            block[k] = blocks.data[k * count + i];
        }
        must(decode_rs_8(block, NULL, 0, 0) >= 0, "too many errors in", "a block");
        memcpy(message.data + i * MESSAGE, block, MESSAGE);
    }
    return message;
}

static bytes convolve(bytes blocks)
{
    const bytes sent = new_bytes(2 * blocks.size);
    unsigned history = 0;
    for (size_t i = 0; i < 8 * blocks.size; i++) {
        history = history << 1 | bit_at(blocks, i);
        put_bit(sent, 2 * i, output_bit(history, 0));
        put_bit(sent, 2 * i + 1, output_bit(history, 1));
    }
    return sent;
}

/* For each bit and state, which of the two earlier states the best path comes from. */
static uint64_t *find_survivors(bytes heard)
{
    const size_t length = 4 * heard.size;
    uint8_t *symbols = must_allocate(length, 2);
    for (size_t i = 0; i < 2 * length; i++) {
        symbols[i] = (uint8_t)(MIDDLE - STRENGTH + 2 * STRENGTH * bit_at(heard, i));
    }
    _Alignas(64) uint8_t branches[STATES], metrics[STATES], next_metrics[STATES];
    for (unsigned i = 0; i < STATES; i++) {
        branches[i] = output_bit(2 * (i % (STATES / 2)), i / (STATES / 2)) ? UINT8_MAX : 0;
        metrics[i] = i == 0 ? 0 : UNLIKELY;
    }
    uint64_t *survivors = must_allocate(length, sizeof *survivors);
    volk_8u_x4_conv_k7_r2_8u(next_metrics, metrics, symbols, (uint8_t *)survivors, (unsigned)length,
                             0, branches);
    free(symbols);
    return survivors;
}

static bytes viterbi(bytes heard)
{
    const bytes blocks = new_bytes(heard.size / 2);
    uint64_t *survivors = find_survivors(heard);
    unsigned state = 0;
    for (size_t i = 8 * blocks.size; i-- > 0;) {
        put_bit(blocks, i, state & 1);
        state = state >> 1 | (unsigned)(survivors[i] >> state & 1) * (STATES / 2);
    }
    free(survivors);
    return blocks;
}

int main(int count, char **arguments)
{
    const bool decodes = count == 4 && strcmp(arguments[1], "decode") == 0;
    must(decodes || (count == 4 && strcmp(arguments[1], "encode") == 0),
         "usage:", "concatenated encode|decode IN OUT");
    const bytes input = read_file(arguments[2]);
    const bytes blocks = decodes ? viterbi(input) : add_parity(input);
    const bytes output = decodes ? correct(blocks) : convolve(blocks);
    write_file(arguments[3], output);
    free(output.data);
    free(blocks.data);
    free(input.data);
    return EXIT_SUCCESS;
}
