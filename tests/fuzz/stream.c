/* The readers of streams: bits, unpacked, int8 and float32. */
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    fuzz_receive(fuzz_formats, FUZZ_STREAM_FORMATS, (cursor){data, size, false});
    return 0;
}
