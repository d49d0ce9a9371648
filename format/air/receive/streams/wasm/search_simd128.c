#include "format/air/receive/streams/search.h"

typedef uint64_t lanes __attribute__((vector_size(16)));

#define SEARCH_KERNEL search_wasm
#include "format/air/receive/streams/search_template.h"
