/* Memory in the form that is quickest on this system. free() releases it. */
#ifndef CODEC_BASE_SYSTEM_PAGES_H
#define CODEC_BASE_SYSTEM_PAGES_H

#include <stddef.h>

/* A request may be rounded up by this much. */
enum { PAGES_MOST_PADDING = 1 << 21 };

void *pages_zeroed(size_t bytes);
void *pages_aligned(size_t bytes);
/* For a block from elsewhere that is about to be filled. Returns it. */
void *pages_prefer_huge(void *block, size_t bytes);

#endif
