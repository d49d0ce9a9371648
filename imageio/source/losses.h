/* What a reader or a writer cannot carry. All of it is refused or named here. */
#ifndef IMAGEIO_SOURCE_LOSSES_H
#define IMAGEIO_SOURCE_LOSSES_H

#include "codec/base/build.h"

#include <jscc.h>

#define SOURCE_PRINTF(at) CODEC_PRINTF((at), (at) + 1)

typedef enum source_loss {
    LOSS_PRECISION, /* lossless refuses it; lossy coding loses more than this anyway */
    LOSS_SAMPLES,   /* lossless refuses it, and lossy coding warns */
    LOSS_OMITTED,   /* metadata, and other pictures in the file: a warning */
    LOSS_DAMAGE,    /* what a library or a reader found wrong with the file: a warning */
    LOSS_WEAK,      /* a sound .jscc file that holds too little of its picture: a warning */
    LOSS_KINDS
} source_loss;

/* It starts zeroed. */
typedef struct source_losses {
    char lists[LOSS_KINDS][176];
} source_losses;

/* Adds a noun phrase to the list of its kind, once. Of damage, only the first is kept. */
void source_lose(source_losses *losses, source_loss kind, const char *format, ...) SOURCE_PRINTF(3);
/* Whether the picture is exact. If not, the error names the `option`, the cause and the `advice`.
 */
bool source_is_exact(const source_losses *losses, const char *option, const char *advice,
                     jscc_error *error);
/* False where there is nothing to say of this kind. */
bool source_warning(const source_losses *losses, source_loss kind, jscc_error *sentence);

void source_explain(jscc_error *error, const char *format, ...) SOURCE_PRINTF(2);
/* Macros, so that static analysis sees the result. */
#define SOURCE_REFUSE(error, ...) (source_explain((error), __VA_ARGS__), false)
#define SOURCE_REFUSE_MEMORY(error) SOURCE_REFUSE((error), "out of memory")

#endif
