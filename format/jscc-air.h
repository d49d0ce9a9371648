/* For programs that name this header: jscc.h declares the whole library. */
#include "jscc.h"
