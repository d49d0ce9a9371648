/* Defines the search_kernel SEARCH_KERNEL, for a type `lanes` that takes C's bit operators. It is
 * bit-sliced: every bit of a register counts for itself, each binary digit of the counts in a
 * register of its own. */

typedef lanes unaligned_lanes __attribute__((aligned(1), may_alias));

#define SEARCH_INLINE static inline __attribute__((always_inline))

#ifndef SEARCH_OWN_ADDER
/* A full adder. */
SEARCH_INLINE lanes add_bits(lanes a, lanes b, lanes *carry)
{
    const lanes odd = a ^ b;
    const lanes sum = odd ^ *carry;
    *carry = (odd & *carry) | (a & b);
    return sum;
}
#endif

SEARCH_INLINE void count_1(const uint8_t *bytes, size_t stride, const uint64_t *marks,
                           lanes *digits)
{
    (void)stride;
    digits[0] = *(const unaligned_lanes *)bytes ^ *marks;
}

/* Counts 2n + 1 differences as two sums of n, with the last one as the carry into their total. */
#define DEFINE_COUNT(total, half, half_digits)                                                     \
    SEARCH_INLINE void count_##total(const uint8_t *bytes, size_t stride, const uint64_t *marks,   \
                                     lanes *digits)                                                \
    {                                                                                              \
        lanes left[half_digits];                                                                   \
        lanes right[half_digits];                                                                  \
        lanes carry;                                                                               \
        count_##half(bytes, stride, marks, left);                                                  \
        count_##half(bytes + (half)*stride, stride, marks + (half), right);                        \
        count_1(bytes + stride * 2 * (half), stride, marks + 2 * (half), &carry);                  \
        _Pragma("GCC unroll 8") for (int i = 0; i < (half_digits); i++)                            \
        {                                                                                          \
            digits[i] = add_bits(left[i], right[i], &carry);                                       \
        }                                                                                          \
        digits[half_digits] = carry;                                                               \
    }

DEFINE_COUNT(3, 1, 1)
DEFINE_COUNT(7, 3, 2)
DEFINE_COUNT(15, 7, 3)
DEFINE_COUNT(31, 15, 4)
DEFINE_COUNT(63, 31, 5)
DEFINE_COUNT(127, 63, 6)

_Static_assert(STREAM_FRAME_CELLS == 127 && SEARCH_THRESHOLD == 64 + 16 + 8,
               "the counters and the comparison are made for these");

void SEARCH_KERNEL(const uint8_t *bytes, size_t count, size_t stride, const uint64_t *marks,
                   uint8_t *hits)
{
    for (size_t i = 0; i < count; i += sizeof(lanes)) {
        lanes digits[7];
        count_127(bytes + i, stride, marks, digits);
        /* A count below 64 is complemented, which makes it that of the agreements. */
        const lanes below = ~digits[6];
        *(unaligned_lanes *)(hits + i) =
            (digits[5] ^ below) | ((digits[4] ^ below) & (digits[3] ^ below));
    }
}
