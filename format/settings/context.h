/* Threads that are kept between calls into the codec. */
#ifndef FORMAT_SETTINGS_CONTEXT_H
#define FORMAT_SETTINGS_CONTEXT_H

#include "format/settings/settings.h"

/* The settings' runtime, with the threads of their context where it is free. Hand it back. */
codec_runtime context_borrow(const jscc_settings *settings);
void context_return(const jscc_settings *settings, const codec_runtime *runtime);

#endif
