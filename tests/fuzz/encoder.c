/* Any small picture under any options, encoded and then decoded. */
#include "tests/format/round_trip.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    round_trip((byte_cursor){data, size, false}, 24);
    return 0;
}
