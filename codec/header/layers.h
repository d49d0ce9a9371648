/* The table of layers and codewords in the packed header. A profile says which layers follow one
 * another, and codes its own fields of each between the two calls here. */
#ifndef CODEC_HEADER_LAYERS_H
#define CODEC_HEADER_LAYERS_H

#include "codec/header/syntax.h"

enum { CODE_FIELDS = 7 };

/* Sign layers have one set of these, and the other layers another. */
typedef struct kind_models {
    number_model psnr, more_codewords, source_length, sign_length, size_length, entropy_length;
    adaptive_bit field_changes[CODE_FIELDS], fields[CODE_FIELDS][16], sign_gain[16];
    codec_code last_code;
    uint32_t last_size_length;
} kind_models;

typedef struct layer_syntax {
    header_syntax *syntax;
    kind_models kinds[2];
    position_table positions;
    uint32_t layers, codewords, last_psnr;
} layer_syntax;

/* `layer` comes with its kind, plane and passes; a writer gets all its fields. False if it makes no
 * sense to go on. */
bool layers_begin(layer_syntax *table, codec_layer *layer);
void layers_end(layer_syntax *table, codec_layer *layer);

#endif
