#include "format/coding/records/gaps.h"

#include "codec/base/maths.h"
#include "codec/base/memory.h"
#include "format/picture/exceptions.h"
#include "format/picture/rows.h"

#include <stdlib.h>

/* A side of 65,535 is halved to one in 16 rounds. */
enum { MAX_PYRAMID = 17, UNKNOWN = -1 };

/* A sample is valid from `low` to `high`, unless it is `hole`, which may lie outside them. */
typedef struct validity {
    uint32_t low, high, hole;
} validity;

typedef struct survey {
    const codec_picture *picture;
    validity valid;
    uint32_t least, most; /* of the valid samples */
} survey;

static bool is_valid(validity valid, uint32_t sample)
{
    return sample >= valid.low && sample <= valid.high && sample != valid.hole;
}

static bool parse_validity(const char *text, uint32_t peak, validity *valid)
{
    unsigned long numbers[] = {0, 0, UINT32_MAX};
    size_t count = 0;
    for (char *end; count < 3 && *text >= '0' && *text <= '9'; text = end + (*end == ' ')) {
        numbers[count++] = strtoul(text, &end, 10);
    }
    *valid = (validity){(uint32_t)numbers[0], (uint32_t)numbers[1],
                        numbers[2] <= peak ? (uint32_t)numbers[2] : UINT32_MAX};
    return count >= 2 && numbers[0] <= numbers[1] && numbers[1] <= peak;
}

static bool take_gap(void *user, size_t index, uint64_t *value)
{
    survey *seen = user;
    const size_t length = rows_length(seen->picture);
    if (rows_is_alpha(seen->picture, index)) {
        return false;
    }
    const uint32_t sample = rows_get(seen->picture, index / length, index % length);
    if (!is_valid(seen->valid, sample)) {
        *value = sample;
        return true;
    }
    seen->least = maths_min(seen->least, sample);
    seen->most = maths_max(seen->most, sample);
    return false;
}

typedef struct level {
    size_t width, height;
    int32_t *values;
} level;

static void average_known(const level *fine, const level *coarse)
{
    for (size_t y = 0; y < coarse->height; y++) {
        for (size_t x = 0; x < coarse->width; x++) {
            int32_t sum = 0;
            int32_t count = 0;
            for (size_t corner = 0; corner < 4; corner++) {
                const size_t column = 2 * x + corner % 2;
                const size_t row = 2 * y + corner / 2;
                if (column < fine->width && row < fine->height &&
                    fine->values[row * fine->width + column] != UNKNOWN) {
                    sum += fine->values[row * fine->width + column];
                    count++;
                }
            }
            coarse->values[y * coarse->width + x] = count > 0 ? (sum + count / 2) / count : UNKNOWN;
        }
    }
}

/* The coarse position that is the second nearest to a fine one. */
static size_t neighbour(size_t fine, size_t side)
{
    if (fine % 2 == 0) {
        return fine / 2 - (fine > 0);
    }
    return fine / 2 + (fine / 2 + 1 < side);
}

static void interpolate_unknown(const level *coarse, const level *fine)
{
    for (size_t y = 0; y < fine->height; y++) {
        const int32_t *near = coarse->values + y / 2 * coarse->width;
        const int32_t *far = coarse->values + neighbour(y, coarse->height) * coarse->width;
        int32_t *row = fine->values + y * fine->width;
        for (size_t x = 0; x < fine->width; x++) {
            const size_t other = neighbour(x, coarse->width);
            if (row[x] == UNKNOWN) {
                row[x] = (9 * near[x / 2] + 3 * (near[other] + far[x / 2]) + far[other] + 8) / 16;
            }
        }
    }
}

static void fill_component(const survey *seen, uint32_t component, const level *levels, size_t top,
                           const codec_picture *coded)
{
    const uint32_t pitch = coded->format.components;
    const bool is_alpha = rows_is_alpha(coded, component);
    int32_t *value = levels[0].values;
    for (size_t y = 0; y < levels[0].height; y++) {
        for (size_t x = 0; x < levels[0].width; x++) {
            const uint32_t sample = rows_get(seen->picture, y, x * pitch + component);
            *value++ = is_alpha || is_valid(seen->valid, sample) ? (int32_t)sample : UNKNOWN;
        }
    }
    for (size_t i = 0; i < top; i++) {
        average_known(&levels[i], &levels[i + 1]);
    }
    if (levels[top].values[0] == UNKNOWN) {
        levels[top].values[0] = (int32_t)maths_min(seen->least, seen->valid.high);
    }
    for (size_t i = top; i > 0; i--) {
        interpolate_unknown(&levels[i], &levels[i - 1]);
    }
    value = levels[0].values;
    for (size_t y = 0; y < levels[0].height; y++) {
        for (size_t x = 0; x < levels[0].width; x++) {
            rows_set(coded, y, x * pitch + component, (uint32_t)*value++);
        }
    }
}

/* Each gap takes the means of ever larger blocks around it. */
static bool fill_gaps(const survey *seen, codec_picture *coded)
{
    level levels[MAX_PYRAMID] = {{coded->format.width, coded->format.height, NULL}};
    uint64_t total = (uint64_t)levels[0].width * levels[0].height;
    size_t top = 0;
    for (; levels[top].width > 1 || levels[top].height > 1; top++) {
        levels[top + 1] = (level){(levels[top].width + 1) / 2, (levels[top].height + 1) / 2, NULL};
        total += (uint64_t)levels[top + 1].width * levels[top + 1].height;
    }
    int32_t *values = codec_alloc(total, sizeof *values);
    coded->samples = values != NULL ? rows_allocate(&coded->format) : NULL;
    if (coded->samples != NULL) {
        levels[0].values = values;
        for (size_t i = 0; i < top; i++) {
            levels[i + 1].values = levels[i].values + levels[i].width * levels[i].height;
        }
        for (uint32_t component = 0; component < coded->format.components; component++) {
            fill_component(seen, component, levels, top, coded);
        }
    }
    free(values);
    return coded->samples != NULL;
}

static exceptions_grid grid_of(const codec_format *format)
{
    return (exceptions_grid){format->width, format->height, format->components};
}

bool gaps_remove(const codec_picture *picture, const char *valid, size_t room, codec_picture *coded,
                 buffer *record)
{
    survey seen = {.picture = picture, .least = UINT32_MAX};
    if (!parse_validity(valid, (1U << picture->format.depth) - 1, &seen.valid)) {
        return true;
    }
    const bool has_hole = seen.valid.hole != UINT32_MAX;
    buffer_append_number(record, has_hole, 1);
    buffer_append_number(record, has_hole ? seen.valid.hole : 0, 2);
    uint64_t count;
    if (!exceptions_pack(grid_of(&picture->format), take_gap, &seen, room, record, &count)) {
        return false;
    }
    if (count == 0 && (seen.valid.hole < seen.least || seen.valid.hole > seen.most)) {
        record->size = 0;
    } else {
        record->failed |= !fill_gaps(&seen, coded);
    }
    return true;
}

typedef struct restoring {
    const codec_format *format;
    uint32_t halvings;
    const codec_picture *picture;
} restoring;

static void put_gap(void *user, size_t index, uint64_t value)
{
    const restoring *job = user;
    const uint32_t components = job->format->components;
    const size_t x = index / components % job->format->width;
    const size_t y = index / components / job->format->width;
    if ((x | y) % (1U << job->halvings) == 0) {
        rows_set(job->picture, y >> job->halvings,
                 (x >> job->halvings) * components + index % components,
                 (uint32_t)(value % (1U << job->format->depth)));
    }
}

bool gaps_restore(byte_cursor record, const codec_format *format, uint32_t halvings,
                  const codec_picture *picture)
{
    const uint64_t has_hole = cursor_number(&record, 1);
    const uint32_t hole = (uint32_t)cursor_number(&record, 2);
    if (record.failed || has_hole > 1 || hole >> format->depth != 0 || picture->samples == NULL) {
        return true;
    }
    for (size_t y = 0; has_hole && y < picture->format.height; y++) {
        for (size_t i = 0; i < rows_length(picture); i++) {
            if (rows_get(picture, y, i) == hole && !rows_is_alpha(picture, i)) {
                rows_set(picture, y, i, hole ^ 1);
            }
        }
    }
    restoring job = {format, halvings, picture};
    return exceptions_unpack(grid_of(format), record, put_gap, &job);
}
