/* The packed header's syntax. Every function both writes and reads: it codes a field of the header
 * and, when reading, stores it. A header that is being written is never changed. */
#ifndef CODEC_HEADER_SYNTAX_H
#define CODEC_HEADER_SYNTAX_H

#include "codec/base/arithmetic.h"
#include "codec/base/build.h"
#include "codec/header/header.h"

typedef struct header_syntax {
    arithmetic_coder coder;
    codec_header header;
    /* Makes room for what is read, as codec_resize() does. A writer has none. */
    void *(*resize)(void *block, uint64_t count, size_t size);
    jscc_status status;
} header_syntax;

/* A number goes as its length in bits, by a binary tree that adapts, and then its lower bits. */
typedef struct number_model {
    /* Those at 0 and 32 are not of the tree: they say whether a signed number is zero, or negative.
     */
    adaptive_bit length[33];
} number_model;

static inline bool syntax_reads(const header_syntax *syntax)
{
    return !CODEC_IN_SENDER && syntax->resize != NULL;
}

/* Whether it makes sense to go on; reading past the end of the input stops here. */
bool syntax_is_sound(header_syntax *syntax);
void syntax_reject(header_syntax *syntax);

uint32_t syntax_fixed(header_syntax *syntax, uint32_t width, uint32_t value);
/* `tree` has 2^width models. */
uint32_t syntax_tree(header_syntax *syntax, adaptive_bit *tree, uint32_t width, uint32_t value);
uint32_t syntax_number(header_syntax *syntax, number_model *model, uint32_t value);
int32_t syntax_signed(header_syntax *syntax, number_model *model, int32_t value);
/* When reading, makes `*array` hold `count` + 1 items, of which the last is zeroed. */
bool syntax_grow(header_syntax *syntax, void *array, uint32_t count, size_t size);
void syntax_bytes(header_syntax *syntax, uint8_t **bytes, uint32_t *size);

/* A profile's own part of the syntax. */
typedef struct header_grammar {
    /* Its fields in the outline; NULL if it has none. */
    void (*code_outline)(header_syntax *syntax);
    void (*code_model)(header_syntax *syntax);
    void (*code_layers)(header_syntax *syntax);
    void (*count_positions)(const codec_header *header, position_table positions);
} header_grammar;

#endif
