#include "format/coding/records/low_bits.h"

#include "codec/base/maths.h"
#include "codec/base/memory.h"
#include "format/picture/rows.h"

#include <stdlib.h>

/* Fewer values may fit a rule by chance, and fewer bits do not pay for the record. */
enum { LEAST_VALUES = 16, LEAST_BITS_SAVED = 1024 };
enum { COLOUR, ALPHA, GROUPS };

typedef enum filling { FILL_CONSTANT, FILL_REPEATED, FILL_STRETCHED, FILLINGS } filling;

typedef struct rule {
    uint32_t count, filling, constant;
} rule;

static uint32_t widened(rule how, uint32_t depth, uint32_t coded)
{
    const uint32_t kept = depth - how.count;
    const uint32_t top = (1U << kept) - 1;
    coded = maths_min(coded, top);
    if (how.filling == FILL_STRETCHED) {
        return (coded * ((1U << depth) - 1) + top / 2) / top;
    }
    uint32_t sample = coded << how.count;
    for (uint32_t done = kept; how.filling == FILL_REPEATED && done < depth; done *= 2) {
        sample |= sample >> done;
    }
    return sample | how.constant;
}

static bool explains(rule how, uint32_t depth, const bool *is_used)
{
    for (uint32_t sample = 0; sample < 1U << depth; sample++) {
        if (is_used[sample] && widened(how, depth, sample >> how.count) != sample) {
            return false;
        }
    }
    return true;
}

static rule find_rule(const bool *is_used, uint32_t depth, uint32_t least_values)
{
    uint32_t values = 0;
    uint32_t any = 0;
    for (uint32_t sample = 0; sample < 1U << depth; sample++) {
        values += is_used[sample];
        any = is_used[sample] ? sample : any;
    }
    for (uint32_t count = depth - 1; values >= least_values && count > 0; count--) {
        for (uint32_t fill = 0; fill < FILLINGS; fill++) {
            const rule how = {count, fill, fill == FILL_CONSTANT ? any & ((1U << count) - 1) : 0};
            if (explains(how, depth, is_used)) {
                return how;
            }
        }
    }
    return (rule){0};
}

static bool find_rules(const codec_picture *picture, rule rules[GROUPS])
{
    const uint32_t depth = picture->format.depth;
    bool *is_used = codec_alloc((size_t)GROUPS << depth, sizeof *is_used);
    if (is_used == NULL) {
        return false;
    }
    uint32_t all_bits = 0;
    for (size_t y = 0; y < picture->format.height; y++) {
        for (size_t i = 0; i < rows_length(picture); i++) {
            const uint32_t sample = rows_get(picture, y, i);
            all_bits |= sample;
            is_used[(uint32_t)rows_is_alpha(picture, i) << depth | sample % (1U << depth)] = true;
        }
    }
    /* Samples past their depth are left for the encoder to refuse. */
    if (all_bits >> depth == 0) {
        rules[COLOUR] = find_rule(is_used, depth, LEAST_VALUES);
        rules[ALPHA] = find_rule(is_used + (1U << depth), depth, 2);
    }
    free(is_used);
    return true;
}

void low_bits_remove(const codec_picture *picture, codec_picture *coded, buffer *record)
{
    rule rules[GROUPS] = {{0}};
    record->failed |= !find_rules(picture, rules);
    const uint64_t samples = (uint64_t)rows_length(picture) * picture->format.height;
    if (samples * rules[COLOUR].count < LEAST_BITS_SAVED) {
        return;
    }
    coded->samples = rows_allocate(&coded->format);
    record->failed |= coded->samples == NULL;
    for (size_t y = 0; coded->samples != NULL && y < picture->format.height; y++) {
        for (size_t i = 0; i < rows_length(picture); i++) {
            rows_set(coded, y, i,
                     rows_get(picture, y, i) >> rules[rows_is_alpha(picture, i)].count);
        }
    }
    for (size_t group = 0; group < GROUPS; group++) {
        buffer_append_number(record, rules[group].count, 1);
        buffer_append_number(record, rules[group].filling, 1);
        buffer_append_number(record, rules[group].constant, 2);
    }
}

uint32_t low_bits_restore(byte_cursor record, uint32_t depth, const codec_picture *picture)
{
    rule rules[GROUPS];
    for (rule *how = rules; how < rules + GROUPS; how++) {
        how->count = (uint32_t)cursor_number(&record, 1);
        how->filling = (uint32_t)cursor_number(&record, 1);
        how->constant = (uint32_t)cursor_number(&record, 2);
        if (record.failed || how->count >= depth || how->filling >= FILLINGS ||
            how->constant >> (how->filling == FILL_CONSTANT ? how->count : 0) != 0) {
            return 0;
        }
    }
    for (size_t y = 0; picture->samples != NULL && y < picture->format.height; y++) {
        for (size_t i = 0; i < rows_length(picture); i++) {
            rows_set(picture, y, i,
                     widened(rules[rows_is_alpha(picture, i)], depth, rows_get(picture, y, i)));
        }
    }
    return rules[COLOUR].count;
}
