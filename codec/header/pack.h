/* The packed header: every field goes through the arithmetic coder, the version first. */
#ifndef CODEC_HEADER_PACK_H
#define CODEC_HEADER_PACK_H

#include "codec/header/syntax.h"

/* Its three parts, in order. A reader checks each before it goes on to the next. */
void pack_identity(header_syntax *syntax);
void pack_outline(header_syntax *syntax, const header_grammar *grammar);
void pack_body(header_syntax *syntax, const header_grammar *grammar);

/* Gives the packed size, and writes as much as there is room for. */
size_t pack_header(const codec_header *header, const header_grammar *grammar, uint8_t *bytes,
                   size_t room);

#endif
