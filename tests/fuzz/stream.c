/* The readers of streams: every type of sample. */
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    (void)fuzz_receive(fuzz_formats, FUZZ_STREAM_FORMATS, (byte_cursor){data, size, false});
    return 0;
}
