/* The decoder's use of the check bits. */
#ifndef CODEC_CODE_MEND_H
#define CODEC_CODE_MEND_H

#include "codec/code/checks.h"
#include "codec/code/suspects.h"

/* Packs the source bits and says whether the CRC holds. */
bool checks_open(const code_graph *graph, const uint16_t *words, uint8_t *source);
/* Flips those of the likeliest suspects that account for the syndrome; false if none do. Only
 * checks_open() can tell whether the result is right. */
bool checks_mend(const code_graph *graph, const suspect_list *suspects, uint64_t syndrome,
                 uint16_t *words);

/* Adds any two bits that together account for the syndrome. A turbo code's lightest codewords
 * differ in two source bits, and a decoder that has found the wrong one is sure of both. False
 * when memory runs out. */
bool checks_suspect_pairs(const code_graph *graph, uint64_t syndrome, suspect_list *suspects);

#endif
