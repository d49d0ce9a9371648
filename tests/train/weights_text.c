#include "tests/train/weights_text.h"

enum { MAX_RANK = 4 };

typedef struct weight_array {
    const char *name;
    uint32_t sides[MAX_RANK + 1]; /* ending in 0 */
} weight_array;

/* In the order of the members of network_weights. */
static const weight_array arrays[] = {{"near_taps", {4, NETWORK_FILTERS, NETWORK_NEAR_TAPS}},
                                      {"parent_taps", {4, 4, NETWORK_FILTERS, NETWORK_PARENT_TAPS}},
                                      {"class_biases", {NETWORK_CLASSES, NETWORK_FIRST}},
                                      {"first", {NETWORK_FIRST, NETWORK_FEATURES}},
                                      {"second_biases", {NETWORK_SECOND}},
                                      {"second", {NETWORK_SECOND, NETWORK_FIRST}},
                                      {"output_biases", {NETWORK_OUTPUTS}},
                                      {"output", {NETWORK_OUTPUTS, NETWORK_SECOND}}};

/* Returns the first value after the array. */
static const int16_t *print_array(FILE *out, const weight_array *array, const int16_t *values)
{
    uint32_t count = 1;
    uint32_t row = 1;
    (void)fputs(array->name, out);
    for (const uint32_t *side = array->sides; *side != 0; side++) {
        (void)fprintf(out, " %u", *side);
        count *= *side;
        row = *side;
    }
    (void)fputc('\n', out);
    for (uint32_t i = 0; i < count; i++) {
        (void)fprintf(out, "%d%c", values[i], (i + 1) % row == 0 ? '\n' : ' ');
    }
    return values + count;
}

void weights_print(FILE *out, const network_weights *networks, uint32_t count)
{
    for (uint32_t network = 0; network < count; network++) {
        const int16_t *values = (const int16_t *)&networks[network];
        (void)fprintf(out, "network %u\n", network);
        for (size_t array = 0; array < sizeof arrays / sizeof *arrays; array++) {
            values = print_array(out, &arrays[array], values);
        }
    }
}
