/* The readers of packets: end to end, KISS and text. */
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    (void)fuzz_receive(fuzz_formats + FUZZ_STREAM_FORMATS, FUZZ_PACKET_FORMATS,
                       (byte_cursor){data, size, false});
    return 0;
}
