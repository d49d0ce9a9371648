/* The module that reads recordings through libsndfile. */
#ifndef TOOLS_SOUND_UNPACK_H
#define TOOLS_SOUND_UNPACK_H

#include <jscc.h>

/* A whole file: in memory, or else at a descriptor that stands at its start, and which is
 * closed afterwards. */
typedef struct sound_source {
    const uint8_t *bytes;
    size_t size;
    int descriptor;
} sound_source;

typedef struct sound_unpacker {
    /* Gives `sink` the sound as a WAV file, piece by piece, as far as it can be read. False where
     * the file is of no type that libsndfile knows. */
    bool (*to_wav)(const sound_source *source, jscc_sink sink, void *user);
} sound_unpacker;

extern const sound_unpacker sound_sndfile;

#endif
