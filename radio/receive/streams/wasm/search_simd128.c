#include "radio/receive/streams/search.h"

typedef uint64_t lanes __attribute__((vector_size(16)));

#define SEARCH_KERNEL search_wasm
#include "radio/receive/streams/search_template.h"
