/* Channels as text: "clean", "bsc:P", "awgn:DB", "erasure:P" or "voice:DB". */
#ifndef FORMAT_BASE_CHANNEL_SPEC_H
#define FORMAT_BASE_CHANNEL_SPEC_H

#include "codec/header/channel.h"
#include "format/jscc.h"

enum { CHANNEL_SPEC_SIZE = 24 };

jscc_status channel_spec_parse(const char *spec, codec_channel *channel, jscc_error *error);
/* False where it is out of range. */
bool channel_from_public(jscc_channel given, codec_channel *channel);
jscc_channel channel_to_public(codec_channel channel);
bool channel_spec_is_range(const char *spec);
/* "KIND:A..B", with its ends in either order. */
jscc_status channel_spec_parse_range(const char *spec, codec_channel *best, codec_channel *worst,
                                     jscc_error *error);
/* Parsing the text gives the same channel. */
void channel_spec_print(codec_channel channel, char text[CHANNEL_SPEC_SIZE]);

#endif
