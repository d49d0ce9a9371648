/* Compares the search kernel of every instruction set that this processor has with the definition,
 * and times it. It does without cmocka, so that it can be built for another architecture. */
#include "codec/base/random.h"
#include "radio/forms/stream/search.h"

#include <stdio.h>
#include <string.h>
#include <time.h>

enum { COUNT = 3 * SEARCH_BLOCK, MAX_STRIDE = 64, MAX_SKEW = 7, TIMED_CALLS = 2000 };

typedef struct search_case {
    uint8_t bytes[MAX_SKEW + COUNT + STREAM_FRAME_CELLS * MAX_STRIDE];
    uint64_t marks[STREAM_FRAME_CELLS];
    size_t stride, skew;
    uint8_t expected[COUNT];
} search_case;

static uint8_t hits_by_definition(const search_case *test, const uint8_t *bytes)
{
    unsigned hits = 0;
    for (int bit = 0; bit < 8; bit++) {
        int equal = 0;
        for (size_t i = 0; i < STREAM_FRAME_CELLS; i++) {
            equal += (bytes[i * test->stride] >> bit & 1) == (test->marks[i] != 0);
        }
        if (equal >= SEARCH_THRESHOLD || STREAM_FRAME_CELLS - equal >= SEARCH_THRESHOLD) {
            hits |= 1U << bit;
        }
    }
    return (uint8_t)hits;
}

/* Noise, in which the bits of one byte start frames that agree with the marks in `agreements`
 * places, one more, and so on. */
static void make_case(search_case *test, size_t stride, size_t agreements, uint64_t *random)
{
    test->stride = stride;
    test->skew = random_below(random, MAX_SKEW + 1);
    for (size_t i = 0; i < sizeof test->bytes; i++) {
        test->bytes[i] = (uint8_t)random_next(random);
    }
    uint8_t *frame = test->bytes + test->skew + random_below(random, COUNT);
    for (size_t i = 0; i < STREAM_FRAME_CELLS; i++) {
        const size_t rank = (i * 50 + stride) % STREAM_FRAME_CELLS;
        const size_t wrong_bits = rank < agreements ? 0 : rank - agreements + 1;
        test->marks[i] = random_below(random, 2) != 0 ? UINT64_MAX : 0;
        frame[i * stride] =
            (uint8_t)(test->marks[i] ^ (wrong_bits < 8 ? (1U << wrong_bits) - 1 : 255));
    }
    for (size_t i = 0; i < COUNT; i++) {
        test->expected[i] = hits_by_definition(test, test->bytes + test->skew + i);
    }
}

static bool check(const char *name, search_kernel *kernel)
{
    static const size_t strides[] = {1, 2, 6, 12, 16, 48, MAX_STRIDE};
    static search_case test;
    uint8_t hits[COUNT];
    uint64_t random = 1;
    for (size_t i = 0; i < sizeof strides / sizeof *strides; i++) {
        for (size_t agreements = 0; agreements < STREAM_FRAME_CELLS; agreements += 8) {
            make_case(&test, strides[i], agreements, &random);
            kernel(test.bytes + test.skew, COUNT, test.stride, test.marks, hits);
            if (memcmp(hits, test.expected, COUNT) != 0) {
                printf("search, %s: wrong at stride %zu, skew %zu, %zu agreements\n", name,
                       test.stride, test.skew, agreements);
                return false;
            }
        }
    }
    const clock_t start = clock();
    for (int call = 0; call < TIMED_CALLS; call++) {
        kernel(test.bytes, COUNT, test.stride, test.marks, hits);
    }
    printf("search, %s: right, %.2f ns a byte\n", name,
           1e9 * (double)(clock() - start) / CLOCKS_PER_SEC / TIMED_CALLS / COUNT);
    return true;
}

int main(void)
{
    bool is_right = true;
    search_kernel *previous = NULL;
    for (uint32_t i = 0; kernels_available(i) != NULL; i++) {
        search_kernel *kernel = search_kernel_for(kernels_available(i));
        is_right &= kernel != previous && (i == 0) == (kernel == search_plain) &&
                    check(kernels_available(i)->name, kernel);
        previous = kernel;
    }
    return is_right ? 0 : 1;
}
