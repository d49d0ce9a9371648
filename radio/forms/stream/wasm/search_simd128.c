#include "radio/forms/stream/search.h"

typedef uint64_t lanes __attribute__((vector_size(16)));

#define SEARCH_KERNEL search_wasm
#include "radio/forms/stream/search_template.h"
