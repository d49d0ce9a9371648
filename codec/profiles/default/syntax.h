/* The default profile's part of the packed header: its activity map, thumbnail and rounds. */
#ifndef CODEC_PROFILES_DEFAULT_SYNTAX_H
#define CODEC_PROFILES_DEFAULT_SYNTAX_H

#include "codec/header/syntax.h"

extern const header_grammar trained_grammar;

#endif
