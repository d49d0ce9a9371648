/* Which channel bits are lost when a share of a file's packets is. */
#ifndef RADIO_CHANNEL_PACKET_LOSS_H
#define RADIO_CHANNEL_PACKET_LOSS_H

#include "format/file/file.h"

typedef struct packet_loss {
    uint32_t codeword_count; /* the coded header included */
    uint64_t *starts;        /* where each codeword starts in `lost`, and where the last ends */
    uint8_t *lost;           /* a bit for each channel bit */
} packet_loss;

/* Loses the nearest whole number of packets, chosen at random. Release it on failure too. */
jscc_status packet_loss_draw(packet_loss *loss, const jscc_file *file, double share,
                             uint64_t *random, jscc_error *error);
void packet_loss_release(packet_loss *loss);

/* False for a bit that only a top-up carries. */
bool packet_loss_covers(const packet_loss *loss, uint32_t codeword, uint32_t offset);
bool packet_loss_has_lost(const packet_loss *loss, uint32_t codeword, uint32_t offset);

#endif
