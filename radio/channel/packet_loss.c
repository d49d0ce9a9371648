/* Which channel bits are lost when a share of a file's packets is. */
#include "codec/base/error.h"
#include "codec/base/memory.h"
#include "codec/base/random.h"
#include "radio/channel/channels.h"
#include "radio/file_layout.h"

#include <math.h>
#include <stdlib.h>

bool packet_loss_covers(const packet_loss *loss, uint32_t codeword, uint32_t offset)
{
    return codeword < loss->codeword_count &&
           offset < loss->starts[codeword + 1] - loss->starts[codeword];
}

bool packet_loss_has_lost(const packet_loss *loss, uint32_t codeword, uint32_t offset)
{
    const uint64_t bit = loss->starts[codeword] + offset;
    return (loss->lost[bit / 8] >> (bit % 8) & 1) != 0;
}

static void lose_bits(void *user, uint32_t codeword, uint32_t offset, const uint32_t *places,
                      uint32_t count)
{
    (void)places;
    packet_loss *loss = user;
    for (uint32_t i = 0; i < count && packet_loss_covers(loss, codeword, offset + i); i++) {
        const uint64_t bit = loss->starts[codeword] + offset + i;
        loss->lost[bit / 8] |= (uint8_t)(1U << (bit % 8));
    }
}

static bool make_map(packet_loss *loss, const jscc_file *file)
{
    loss->codeword_count = file->header.codeword_count + 1;
    loss->starts = codec_alloc(loss->codeword_count + 1, sizeof *loss->starts);
    if (loss->starts == NULL) {
        return false;
    }
    for (uint32_t word = 0; word < loss->codeword_count; word++) {
        loss->starts[word + 1] = loss->starts[word] + file_codeword_bits(file, word);
    }
    loss->lost = codec_alloc(loss->starts[loss->codeword_count] / 8 + 1, 1);
    return loss->lost != NULL;
}

jscc_status packet_loss_draw(packet_loss *loss, const jscc_file *file, double share,
                             uint64_t *random, jscc_error *error)
{
    *loss = (packet_loss){0};
    SCOPED_LAYOUT layout = {0};
    const air_framing framing = layout_framing(file_on_air(file), file->header.packet_size);
    jscc_status status = layout_init(&layout, file, framing, false, error);
    if (status == JSCC_OK && !make_map(loss, file)) {
        status = JSCC_FAIL_MEMORY(error);
    }
    if (status == JSCC_OK) {
        const uint32_t payload = air_unit_payload(framing);
        uint64_t to_lose = (uint64_t)llround(share * (double)layout.units);
        for (uint64_t packet = 0; packet < layout.units; packet++) {
            if (random_below(random, (uint32_t)(layout.units - packet)) < to_lose) {
                layout_walk(&layout, packet * payload, payload, lose_bits, loss);
                to_lose--;
            }
        }
    }

    return status;
}

void packet_loss_release(packet_loss *loss)
{
    free(loss->starts);
    free(loss->lost);
}
