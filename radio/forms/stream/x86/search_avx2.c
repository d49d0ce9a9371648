#include "radio/forms/stream/search.h"

typedef uint64_t lanes __attribute__((vector_size(32)));

#define SEARCH_KERNEL search_avx2
#include "radio/forms/stream/search_template.h"
