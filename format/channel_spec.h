/* Channels as text: "clean", "bsc:P", "awgn:DB" or "erasure:P". */
#ifndef FORMAT_CHANNEL_SPEC_H
#define FORMAT_CHANNEL_SPEC_H

#include "codec/channel.h"
#include "format/jscc.h"

enum { CHANNEL_SPEC_SIZE = 24 };

jscc_status channel_spec_parse(const char *spec, codec_channel *channel, jscc_error *error);
/* Parsing the text gives the same channel. */
void channel_spec_print(codec_channel channel, char text[CHANNEL_SPEC_SIZE]);

#endif
