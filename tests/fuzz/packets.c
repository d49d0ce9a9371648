/* The readers of packets: end to end, KISS and hex. */
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    fuzz_receive(fuzz_formats + FUZZ_STREAM_FORMATS, FUZZ_PACKET_FORMATS,
                 (cursor){data, size, false});
    return 0;
}
