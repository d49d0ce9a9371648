/* Sound to tracks: one for each burst in it. */
#ifndef RADIO_FORMS_VOICE_FIND_H
#define RADIO_FORMS_VOICE_FIND_H

#include "radio/evidence/track.h"

typedef struct voice_listener voice_listener;

/* The rate is one that the modem takes. NULL when memory runs out. */
voice_listener *voice_listener_new(uint32_t rate);
void voice_listener_free(voice_listener *listener);
bool voice_is_hearing(const voice_listener *listener);

/* Each of these appends tracks, and marks their list as failed if memory runs out. */

/* Those of the bursts that have ended. */
void voice_listen(voice_listener *listener, const float *sound, size_t count, buffer *tracks);
/* The rest, at the end of the sound. */
void voice_flush(voice_listener *listener, buffer *tracks);
/* The burst that is being heard, as it stands. It will come again. */
void voice_peek(const voice_listener *listener, buffer *tracks);

#endif
