#include "radio/forms/voice/bursts.h"

#include "codec/base/maths.h"
#include "codec/base/memory.h"

_Static_assert(LABEL_BITS + 1 + VOICE_UNIT_NUMBER_BITS == MODEM_MESSAGE_BITS,
               "the message fills the beacon");

uint64_t voice_message_pack(voice_message message)
{
    return (message.label << 1 | message.has_residual) << VOICE_UNIT_NUMBER_BITS |
           message.first_unit;
}

voice_message voice_message_unpack(uint64_t bits)
{
    return (voice_message){.label = bits >> (VOICE_UNIT_NUMBER_BITS + 1),
                           .has_residual = (bits >> VOICE_UNIT_NUMBER_BITS & 1) != 0,
                           .first_unit = bits % (1U << VOICE_UNIT_NUMBER_BITS)};
}

static uint32_t common_divisor(uint32_t a, uint32_t b)
{
    return b == 0 ? a : common_divisor(b, a % b);
}

/* The golden section leaves the most even gaps, so any stretch of time has its fair share of every
 * codeword. */
uint32_t voice_stride(uint32_t slots)
{
    uint32_t stride = maths_high_product(slots, RANDOM_INCREMENT >> 32);
    while (common_divisor(slots, stride) != 1) {
        stride++;
    }
    return stride;
}

jscc_status voice_layout_init(air_layout *layout, const jscc_file *file, jscc_error *error)
{
    const jscc_status status =
        layout_init(layout, file, (air_framing){.is_voice = true}, true, error);
    /* The header takes the filler too, or the symbols on its last bits would never be sent. */
    layout->header.part += layout->filler;
    layout->filler = 0;
    return status;
}

static void note_length(void *user, uint32_t codeword, uint32_t offset, const uint32_t *places,
                        uint32_t count)
{
    (void)places;
    ((uint32_t *)user)[codeword] = offset + count;
}

uint32_t *voice_lengths(const air_layout *layout, uint32_t positions)
{
    uint32_t *lengths = codec_alloc(layout->codeword_count + 1, sizeof *lengths);
    if (lengths != NULL) {
        layout_measure(layout, 0, positions, note_length, lengths);
    }
    return lengths;
}

typedef struct placing {
    const uint32_t *starts; /* of the codewords */
    uint32_t *walked;       /* the result, from the start of the present walk */
} placing;

static void note_places(void *user, uint32_t codeword, uint32_t offset, const uint32_t *places,
                        uint32_t count)
{
    const placing *job = user;
    for (uint32_t i = 0; i < count; i++) {
        job->walked[places[i]] = job->starts[codeword] + offset + i;
    }
}

uint32_t *voice_places(const air_layout *layout, const uint32_t *lengths, uint32_t first,
                       uint32_t count)
{
    SCOPED uint32_t *starts = codec_alloc(layout->codeword_count + 1, sizeof *starts);
    uint32_t *places = starts != NULL ? codec_alloc(count, sizeof *places) : NULL;
    for (uint32_t word = 0; places != NULL && word < layout->codeword_count; word++) {
        starts[word + 1] = starts[word] + lengths[word];
    }
    for (uint32_t done = 0; places != NULL && done < count; done += LAYOUT_MAX_WALK) {
        layout_walk(layout, first + done, maths_min(count - done, LAYOUT_MAX_WALK), note_places,
                    &(placing){starts, places + done});
    }

    return places;
}
