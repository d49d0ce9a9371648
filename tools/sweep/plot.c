#include "tools/sweep/sweep.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct sweep_mark {
    const sweep_mean *mean;
    double x;
    size_t curve;    /* from 0 */
    char label[160]; /* of its curve */
} sweep_mark;

typedef struct sweep_curves {
    sweep_mark *marks; /* curve by curve, from left to right; release with free() */
    size_t mark_count, curve_count;
    const char *x_title;
} sweep_curves;

typedef enum axis {
    AXIS_BSC,
    AXIS_ERASURE,
    AXIS_AWGN,
    AXIS_VOICE,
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
    static const jscc_channel_kind kinds[] = {[AXIS_BSC] = JSCC_CHANNEL_BSC,
                                              [AXIS_ERASURE] = JSCC_CHANNEL_ERASURE,
                                              [AXIS_AWGN] = JSCC_CHANNEL_AWGN,
                                              [AXIS_VOICE] = JSCC_CHANNEL_VOICE};
    for (axis kind = AXIS_BSC; kind < AXIS_CAPACITY; kind++) {
        bool fits = true;
        for (size_t i = 0; i < summary->count; i++) {
            const jscc_channel_kind own =
                sweep_channel_of(summary->means[i].point.channel.text).kind;
            fits &= own == kinds[kind] || (kind < AXIS_AWGN && own == JSCC_CHANNEL_CLEAN);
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
    return along == AXIS_CAPACITY ? sweep_channel_capacity(channel)
                                  : sweep_channel_of(channel).value;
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
    return ORDER_THEN(a->curve, b->curve, ORDER(a->x, b->x));
}

static void make_curves(const sweep_summary *summary, sweep_against against, sweep_curves *curves)
{
    static const char *const titles[] = {[AXIS_BSC] = "Bit error rate",
                                         [AXIS_ERASURE] = "Share lost",
                                         [AXIS_AWGN] = "Es/N0 (dB)",
                                         [AXIS_VOICE] = "SNR in 2,500 Hz (dB)",
                                         [AXIS_CAPACITY] = "Capacity (bits per channel use)",
                                         [AXIS_EFFICIENCY] = "Efficiency (pixels per channel use)",
                                         [AXIS_OVERHEAD] =
                                             "Overhead (channel bits over the ideal)"};
    variety varies = variety_of(summary);
    axis along = choose_axis(summary, &varies, against);
    *curves = (sweep_curves){cli_needed(calloc(summary->count, sizeof *curves->marks)),
                             summary->count, 0, titles[along]};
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
}

enum {
    WIDTH = 760,
    LEFT = 70,
    RIGHT = 730,
    TOP = 62,
    BOTTOM = 402,
    LEGEND_TOP = 472,
    LEGEND_ROW = 20,
    LEGEND_COLUMN = 330
};

typedef struct scale {
    double low, spacing;
    int ticks;
    double from, to; /* on the page */
} scale;

typedef struct plot {
    cli_output *output;
    sweep_curves curves;
    scale x, y;
    bool has_exact; /* exact pictures get a line of their own, above all others */
} plot;

/* About six round ticks that cover the values. */
static scale scale_for(double least, double most, double from, double to)
{
    if (!(most - least > 1e-6 * fabs(most))) {
        double margin = fabs(most) > 0 ? fabs(most) / 20 : 1;
        least -= margin;
        most += margin;
    }
    double rough = (most - least) / 8;
    double decade = pow(10, floor(log10(rough)));
    double spacing = decade;
    for (int i = 0; spacing < rough; i++) {
        spacing *= i == 1 ? 2.5 : 2;
    }
    double low = floor(least / spacing + 1e-9) * spacing;
    return (scale){low, spacing, (int)fmin(fmax(ceil((most - low) / spacing - 1e-9), 1), 10), from,
                   to};
}

static double place(const scale *on, double value)
{
    double share = (value - on->low) / (on->spacing * on->ticks);
    return on->from + fmin(share, 1) * (on->to - on->from);
}

static void choose_scales(plot *page)
{
    double least_x = INFINITY;
    double most_x = -INFINITY;
    double least_y = INFINITY;
    double most_y = 0;
    for (size_t i = 0; i < page->curves.mark_count; i++) {
        const sweep_mark *mark = &page->curves.marks[i];
        least_x = fmin(least_x, mark->x);
        most_x = fmax(most_x, mark->x);
        least_y = fmin(least_y, mark->mean->psnr);
        if (isfinite(mark->mean->psnr)) {
            most_y = fmax(most_y, mark->mean->psnr);
        } else {
            page->has_exact = true;
        }
    }
    page->x = scale_for(least_x, most_x, LEFT, RIGHT);
    page->y = isfinite(least_y) ? scale_for(least_y, most_y, BOTTOM, TOP)
                                : (scale){0, 20, 4, BOTTOM, TOP};
    page->y.ticks += page->has_exact;
}

static void write_title(cli_output *output, const sweep_summary *summary)
{
    SCOPED char *name = cli_escape(cli_base_name(summary->first_picture), &text_as_markup);
    cli_output_print(output, "<text x='%d' y='26' font-size='16' font-weight='bold'>%s", LEFT,
                     name);
    if (summary->picture_count > 1) {
        cli_output_print(output, " and %zu more", summary->picture_count - 1);
    }
    cli_output_print(output,
                     "</text>\n<text x='%d' y='46' fill='#555'>Trials at each point: %" PRIu64
                     ". A filled mark means that all decoded completely.</text>\n",
                     LEFT, summary->means[0].trials);
}

static double tick(const scale *on, int index)
{
    /* Adding zero turns -0 into 0. */
    return (round(on->low / on->spacing) + index) * on->spacing + 0.0;
}

static void write_axes(const plot *page)
{
    cli_output *output = page->output;
    for (int i = 0; i <= page->x.ticks; i++) {
        double x = place(&page->x, tick(&page->x, i));
        cli_output_print(output, "<path d='M%.1f %dV%d' stroke='#ddd'/>\n", x, TOP, BOTTOM);
        cli_output_print(output, "<text x='%.1f' y='%d' text-anchor='middle'>%g</text>\n", x,
                         BOTTOM + 20, tick(&page->x, i));
    }
    for (int i = 0; i <= page->y.ticks; i++) {
        double y = place(&page->y, tick(&page->y, i));
        cli_output_print(output, "<path d='M%d %.1fH%d' stroke='#ddd'/>\n", LEFT, y, RIGHT);
        cli_output_print(output, "<text x='%d' y='%.1f' text-anchor='end'>", LEFT - 9, y + 4);
        if (page->has_exact && i == page->y.ticks) {
            cli_output_print(output, "exact</text>\n");
        } else {
            cli_output_print(output, "%g</text>\n", tick(&page->y, i));
        }
    }
    cli_output_print(output, "<path d='M%d %dV%dH%d' fill='none' stroke='#333'/>\n", LEFT, TOP,
                     BOTTOM, RIGHT);
    cli_output_print(output, "<text x='%d' y='%d' text-anchor='middle'>%s</text>\n",
                     (LEFT + RIGHT) / 2, BOTTOM + 44, page->curves.x_title);
    cli_output_print(output,
                     "<text transform='translate(20 %d) rotate(-90)' text-anchor='middle'>Mean "
                     "PSNR (dB)</text>\n",
                     (TOP + BOTTOM) / 2);
}

static void write_curve(const plot *page, const sweep_mark *marks, size_t count)
{
    /* Okabe and Ito's colours, which the colour-blind tell apart. */
    static const char *const colours[] = {"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                                          "#e69f00", "#56b4e9", "#000000"};
    cli_output *output = page->output;
    size_t curve = marks->curve;
    const char *colour = colours[curve % (sizeof colours / sizeof *colours)];
    const char *dashes = marks->mean->point.is_hard ? " stroke-dasharray='7 4'" : "";
    size_t legend_x = LEFT + curve % 2 * LEGEND_COLUMN;
    size_t legend_y = LEGEND_TOP + curve / 2 * LEGEND_ROW;
    cli_output_print(output, "<text x='%zu' y='%zu'>%s</text>\n", legend_x + 38, legend_y + 4,
                     marks->label);
    cli_output_print(output, "<g stroke='%s' stroke-width='2' fill='none'>\n", colour);
    cli_output_print(output, "<path d='M%zu %zuh30'%s/>\n<polyline%s points='", legend_x, legend_y,
                     dashes, dashes);
    for (size_t i = 0; i < count; i++) {
        cli_output_print(output, "%s%.1f,%.1f", i ? " " : "", place(&page->x, marks[i].x),
                         place(&page->y, marks[i].mean->psnr));
    }
    cli_output_print(output, "'/>\n");
    for (size_t i = 0; i < count; i++) {
        const sweep_mean *mean = marks[i].mean;
        cli_output_print(
            output,
            "<circle cx='%.1f' cy='%.1f' r='4' fill='%s'><title>%s: %.2f dB</title></circle>\n",
            place(&page->x, marks[i].x), place(&page->y, mean->psnr),
            sweep_complete_share(mean) < 1 ? "white" : colour, mean->point.channel.text,
            mean->psnr);
    }
    cli_output_print(output, "</g>\n");
}

void sweep_write_plot(const sweep_summary *summary, sweep_against against, cli_output *output)
{
    plot page = {.output = output};
    make_curves(summary, against, &page.curves);
    choose_scales(&page);
    size_t height = LEGEND_TOP + (page.curves.curve_count + 1) / 2 * LEGEND_ROW;
    cli_output_print(output,
                     "<?xml version='1.0' encoding='UTF-8'?>\n"
                     "<svg xmlns='http://www.w3.org/2000/svg' width='%d' height='%zu' viewBox='0 0 "
                     "%d %zu' font-family='sans-serif' font-size='13'>\n"
                     "<rect width='%d' height='%zu' fill='white'/>\n",
                     WIDTH, height, WIDTH, height, WIDTH, height);
    write_title(output, summary);
    write_axes(&page);
    const sweep_mark *marks = page.curves.marks;
    for (size_t first = 0, end = 0; first < page.curves.mark_count; first = end) {
        while (end < page.curves.mark_count && marks[end].curve == marks[first].curve) {
            end++;
        }
        write_curve(&page, marks + first, end - first);
    }
    cli_output_print(output, "</svg>\n");
    free(page.curves.marks);
}
