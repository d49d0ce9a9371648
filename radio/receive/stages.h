/* The stages that turn the tracks in a store into files and scraps. */
#ifndef RADIO_RECEIVE_STAGES_H
#define RADIO_RECEIVE_STAGES_H

#include "codec/base/error.h"
#include "radio/evidence/track.h"
#include "radio/file_layout.h"
#include "radio/receive/store.h"

#include <stdint.h>

/* ---- identify.c ---- */

/* Finds out which picture each segment belongs to, from the evidence of all captures together. It
 * works only on the transmissions that something new has come for. */
void identify_segments(evidence_store *store);

/* ---- header.c ---- */

/* Whether a sender would have given this picture the track's label. It also notes if the picture is
 * refused. */
bool header_fits(evidence_store *store, known_picture *picture, const track *heard);

/* Each of these gives the store a picture that fits the label of the first segment, or returns
 * false. Failures are charged to the store's work. */

/* The other segments may have other labels. */
bool header_decode(evidence_store *store, segment_list list);
/* For checked packets of several pictures with one label, in any order. */
bool header_untangle(evidence_store *store, segment_list list);

/* The header's bits within a segment, by their numbers in its codeword. */
typedef struct header_bits {
    air_ratio ratio;
    uint64_t first, end;
} header_bits;

header_bits header_bits_in(const segment *item);

static inline int8_t header_llr(const segment *item, const header_bits *bits, uint64_t number)
{
    return item->llrs[ratio_place(bits->ratio, number) - item->first];
}

/* ---- solve.c ---- */

/* Patterns of bits, end to end, of which any may have been added to the codeword. */
typedef struct solve_choices {
    const uint8_t *patterns;
    uint32_t count;
} solve_choices;

/* In about nanoseconds; 0 where there is no point in trying. */
int64_t solve_work(const float *llrs, uint32_t count, uint32_t size, uint32_t choices);
/* Like codec_block_decode(), with LLRs on the scale of a track. */
jscc_status solve_block(const float *llrs, uint32_t count, uint32_t size, solve_choices choices,
                        uint8_t *bytes);

/* ---- assign.c ---- */

/* What becomes of a segment that disagrees with every known header. */
typedef enum assign_rule {
    ASSIGN_STRICTLY, /* it gets no picture, so that it can be searched for another header */
    ASSIGN_FINALLY   /* it goes to the likeliest, if damage can explain that */
} assign_rule;

/* The segments have one label, and are in the order of hearing. Sets the picture of each. */
void assign_segments(evidence_store *store, segment_list list, assign_rule rule);

/* ---- assemble.c ---- */

/* The segments are sorted, as by receptions_sort(). */
jscc_status assemble_picture(const evidence_store *store, segment_list segments, jscc_file **file,
                             jscc_arrival *arrival, jscc_error *error);

/* ---- weigh.c ---- */

typedef struct weighing {
    int8_t *llrs;   /* the caller frees them once it is done with the segments */
    bool is_uneven; /* more known bits would be of use */
} weighing;

/* `known` has the first channel bits of each codeword, or none. The segments get new LLRs, and a
 * checked packet with a wrong bit becomes a damaged one. False if memory runs out. */
bool weigh_segments(const segment_array *segments, const air_layout *layout,
                    const codec_words *known, weighing *result);

/* ---- spans.c ---- */

/* Adds segments, sorted by position, to the file as one reception with the notes of `model`. Where
 * they overlap they are summed; where all bits are equally sure they are kept as hard ones. */
jscc_status spans_add_reception(jscc_file *file, const air_layout *layout,
                                const segment_array *segments, reception model, jscc_error *error);

/* ---- scrap.c ---- */

/* The segments are those of one reception, sorted. */
void scrap_write(const evidence_store *store, segment_list segments, buffer *bytes);
/* Adds it as a capture of its own. */
jscc_status scrap_read(byte_cursor bytes, evidence_store *store, jscc_error *error);

/* ---- deliver.c ---- */

/* What has been heard, and who gets the pictures. */
typedef struct delivery {
    evidence_store store;
    jscc_found found;
    void *user;
    jscc_sink keep_scrap; /* may be NULL */
    void *scrap_user;
} delivery;

/* The pictures that have grown, which stay in the store. */
jscc_status deliver_grown(delivery *heard, jscc_error *error);
/* Every scrap, which stays in the store too. */
jscc_status deliver_scrap_copies(delivery *heard, jscc_error *error);
/* Hands out or forgets what is oldest, until the store is within its bounds. */
jscc_status deliver_excess(delivery *heard, jscc_error *error);
/* Every picture and every scrap, and notes what is wrong with each capture. */
jscc_status deliver_all(delivery *heard, jscc_error *error);

#endif
