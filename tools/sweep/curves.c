#include "tools/sweep/curves.h"

#include "tools/sweep/results.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef enum axis {
    AXIS_BSC,
    AXIS_ERASURE,
    AXIS_AWGN,
    AXIS_CAPACITY,
    AXIS_EFFICIENCY,
    AXIS_OVERHEAD
} axis;

/* Rates that one cap gave differ by less than this factor. */
#define SAME_RATE 1.015

/* What differs between the points. */
typedef struct variety {
    bool in_rate, in_overhead, in_channel;
    double least_rate, most_rate;
} variety;

static variety variety_of(const sweep_summary *summary)
{
    const sweep_mean *first = summary->means;
    variety found = {.least_rate = first->rate, .most_rate = first->rate};
    for (const sweep_mean *mean = first; mean < first + summary->count; mean++) {
        found.in_rate |= strcmp(mean->point.rate.text, first->point.rate.text) != 0;
        found.in_overhead |= strcmp(mean->point.overhead.text, first->point.overhead.text) != 0;
        found.in_channel |= strcmp(mean->point.channel.text, first->point.channel.text) != 0;
        found.least_rate = fmin(found.least_rate, mean->rate);
        found.most_rate = fmax(found.most_rate, mean->rate);
    }
    return found;
}

/* Channels of several kinds have only their capacity in common. */
static axis channel_axis(const sweep_summary *summary)
{
    static const char *const kinds[] = {
        [AXIS_BSC] = "bsc", [AXIS_ERASURE] = "erasure", [AXIS_AWGN] = "awgn"};
    for (axis kind = AXIS_BSC; kind < AXIS_CAPACITY; kind++) {
        bool fits = true;
        for (size_t i = 0; i < summary->count; i++) {
            const char *channel = summary->means[i].point.channel.text;
            fits &= sweep_channel_is(channel, kinds[kind]) ||
                    (kind != AXIS_AWGN && sweep_channel_is(channel, "clean"));
        }
        if (fits) {
            return kind;
        }
    }
    return AXIS_CAPACITY;
}

static axis choose_axis(const sweep_summary *summary, const variety *varies, sweep_against against)
{
    if (against == SWEEP_AGAINST_EITHER && !varies->in_channel &&
        (varies->in_rate || varies->in_overhead)) {
        against = SWEEP_AGAINST_EFFICIENCY;
    }
    if (against != SWEEP_AGAINST_EFFICIENCY) {
        return channel_axis(summary);
    }
    /* Under a cap on the rate, the overhead changes the quality and not the efficiency. */
    bool is_rate_fixed = varies->most_rate < SAME_RATE * varies->least_rate;
    return varies->in_overhead && !varies->in_rate && is_rate_fixed ? AXIS_OVERHEAD
                                                                    : AXIS_EFFICIENCY;
}

static double x_of(const sweep_mean *mean, axis along)
{
    if (along == AXIS_EFFICIENCY) {
        return 1 / mean->rate;
    }
    if (along == AXIS_OVERHEAD) {
        return strtod(mean->point.overhead.text, NULL);
    }
    const char *channel = mean->point.channel.text;
    return along == AXIS_CAPACITY ? sweep_channel_capacity(channel) : sweep_channel_value(channel);
}

static void add_words(sweep_mark *mark, const char *first, const char *second)
{
    size_t length = strlen(mark->label);
    (void)snprintf(mark->label + length, sizeof mark->label - length, "%s%s%s", length ? ", " : "",
                   first, second);
}

/* Marks with one label make one curve, so it names all that is not along the axis. */
static void label_mark(sweep_mark *mark, const variety *varies, axis along)
{
    const sweep_point *point = &mark->mean->point;
    bool is_along_channel = along <= AXIS_CAPACITY;
    if (!is_along_channel) {
        add_words(mark, point->channel.text, "");
    }
    if (is_along_channel && point->rate.text[0]) {
        add_words(mark, point->rate.text, " bpp");
    }
    if (point->overhead.text[0] && (is_along_channel || varies->in_rate)) {
        add_words(mark, "overhead ", point->overhead.text);
    }
    add_words(mark, sweep_reconstruction_name(point), "");
}

static int compare_marks(const void *first, const void *second)
{
    const sweep_mark *a = first;
    const sweep_mark *b = second;
    if (a->curve != b->curve) {
        return a->curve < b->curve ? -1 : 1;
    }
    return (a->x > b->x) - (a->x < b->x);
}

bool sweep_curves_make(const sweep_summary *summary, sweep_against against, sweep_curves *curves)
{
    static const char *const titles[] = {[AXIS_BSC] = "Bit error rate",
                                         [AXIS_ERASURE] = "Share lost",
                                         [AXIS_AWGN] = "Es/N0 (dB)",
                                         [AXIS_CAPACITY] = "Capacity (bits per channel use)",
                                         [AXIS_EFFICIENCY] = "Efficiency (pixels per channel use)",
                                         [AXIS_OVERHEAD] =
                                             "Overhead (channel bits over the ideal)"};
    variety varies = variety_of(summary);
    axis along = choose_axis(summary, &varies, against);
    *curves = (sweep_curves){calloc(summary->count, sizeof *curves->marks), summary->count, 0,
                             titles[along]};
    if (curves->marks == NULL) {
        return false;
    }
    for (size_t i = 0; i < summary->count; i++) {
        sweep_mark *mark = &curves->marks[i];
        mark->mean = &summary->means[i];
        mark->x = x_of(mark->mean, along);
        label_mark(mark, &varies, along);
        size_t earlier = 0;
        while (strcmp(curves->marks[earlier].label, mark->label) != 0) {
            earlier++;
        }
        mark->curve = earlier < i ? curves->marks[earlier].curve : curves->curve_count++;
    }
    qsort(curves->marks, curves->mark_count, sizeof *curves->marks, compare_marks);
    return true;
}
