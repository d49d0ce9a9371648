#include "tools/sweep/sweep.h"

#include "imageio/reshape.h"
#include "imageio/source/samples.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

enum { LETTER_WIDTH = 12, LINE_HEIGHT = 18 };

enum { COLUMNS = 5, ROWS = 7, DOT = 2 };

/* A font of its own, so that a sheet needs no library and no font file: the characters that
 * captions use, each drawn row by row from the top. */
static const struct {
    char character;
    const char *rows;
} glyphs[] = {
    {'0', ".###. #...# #..## #.#.# ##..# #...# .###."},
    {'1', "..#.. .##.. ..#.. ..#.. ..#.. ..#.. .###."},
    {'2', ".###. #...# ....# ...#. ..#.. .#... #####"},
    {'3', "####. ....# ....# .###. ....# ....# ####."},
    {'4', "...#. ..##. .#.#. #..#. ##### ...#. ...#."},
    {'5', "##### #.... ####. ....# ....# #...# .###."},
    {'6', ".###. #.... #.... ####. #...# #...# .###."},
    {'7', "##### ....# ...#. ..#.. ..#.. ..#.. ..#.."},
    {'8', ".###. #...# #...# .###. #...# #...# .###."},
    {'9', ".###. #...# #...# .#### ....# ....# .###."},
    {'.', "..... ..... ..... ..... ..... .##.. .##.."},
    {':', "..... .##.. .##.. ..... .##.. .##.. ....."},
    {'-', "..... ..... ..... .###. ..... ..... ....."},
    {'A', ".###. #...# #...# ##### #...# #...# #...#"},
    {'B', "####. #...# #...# ####. #...# #...# ####."},
    {'C', ".###. #...# #.... #.... #.... #...# .###."},
    {'D', "####. #...# #...# #...# #...# #...# ####."},
    {'E', "##### #.... #.... ####. #.... #.... #####"},
    {'F', "##### #.... #.... ####. #.... #.... #...."},
    {'G', ".###. #...# #.... #..## #...# #...# .####"},
    {'H', "#...# #...# #...# ##### #...# #...# #...#"},
    {'I', ".###. ..#.. ..#.. ..#.. ..#.. ..#.. .###."},
    {'L', "#.... #.... #.... #.... #.... #.... #####"},
    {'M', "#...# ##.## #.#.# #.#.# #...# #...# #...#"},
    {'N', "#...# ##..# ##..# #.#.# #..## #..## #...#"},
    {'O', ".###. #...# #...# #...# #...# #...# .###."},
    {'P', "####. #...# #...# ####. #.... #.... #...."},
    {'R', "####. #...# #...# ####. #.#.. #..#. #...#"},
    {'S', ".#### #.... #.... .###. ....# ....# ####."},
    {'T', "##### ..#.. ..#.. ..#.. ..#.. ..#.. ..#.."},
    {'U', "#...# #...# #...# #...# #...# #...# .###."},
    {'V', "#...# #...# #...# #...# #...# .#.#. ..#.."},
    {'W', "#...# #...# #...# #.#.# #.#.# ##.## #...#"},
    {'X', "..... ..... #...# .#.#. ..#.. .#.#. #...#"},
};

static void draw_glyph(jscc_picture *canvas, size_t left, size_t top, const char *rows)
{
    uint8_t *samples = canvas->samples;
    for (size_t y = 0; y < (size_t)ROWS * DOT; y++) {
        for (size_t x = 0; x < (size_t)COLUMNS * DOT; x++) {
            if (rows[y / DOT * (COLUMNS + 1) + x / DOT] == '#') {
                memset(samples + 3 * ((top + y) * canvas->width + left + x), 0, 3);
            }
        }
    }
}

/* Black capitals on an 8-bit RGB `canvas`, as many as fit in `width`. */
static void draw_text(jscc_picture *canvas, uint32_t left, uint32_t top, uint32_t width,
                      const char *text)
{
    for (size_t i = 0; text[i] && (i + 1) * LETTER_WIDTH <= width; i++) {
        for (size_t g = 0; g < sizeof glyphs / sizeof *glyphs; g++) {
            if (glyphs[g].character == toupper((unsigned char)text[i])) {
                draw_glyph(canvas, left + i * LETTER_WIDTH, top, glyphs[g].rows);
            }
        }
    }
}

enum {
    MOST_SIDE = 512,
    LEAST_WIDTH = 26 * LETTER_WIDTH,
    MOST_COLUMNS = 4,
    GAP = 8,
    CAPTION_HEIGHT = 2 * LINE_HEIGHT + GAP / 2
};

static uint32_t divide_up(size_t a, size_t b)
{
    return (uint32_t)((a + b - 1) / b);
}

/* By how many times a picture has to shrink to fit. */
static uint32_t shrinkage(const jscc_picture *picture, uint32_t width, uint32_t height)
{
    uint32_t across = divide_up(picture->width, width);
    uint32_t down = divide_up(picture->height, height);
    return across > down ? across : down;
}

static uint32_t rows_of_a_picture(const sweep_sheet *sheet)
{
    return divide_up(sheet->point_count, sheet->columns);
}

static bool make_canvas(sweep_sheet *sheet, const jscc_picture *first, jscc_error *error)
{
    uint32_t factor = shrinkage(first, MOST_SIDE, MOST_SIDE);
    uint32_t width = divide_up(first->width, factor);
    uint32_t height = divide_up(first->height, factor);
    /* The pictures still to come may stand the other way up. */
    if (sheet->picture_count > 1) {
        width = height = width > height ? width : height;
    }
    sheet->tile_width = width > LEAST_WIDTH ? width : LEAST_WIDTH;
    sheet->tile_height = height;
    sheet->columns = divide_up(sheet->point_count, divide_up(sheet->point_count, MOST_COLUMNS));
    uint32_t rows = rows_of_a_picture(sheet) * (uint32_t)sheet->picture_count;
    if (jscc_picture_new(GAP + sheet->columns * (sheet->tile_width + GAP),
                         GAP + rows * (height + CAPTION_HEIGHT + GAP), 3, 8, NULL, &sheet->canvas,
                         error) != JSCC_OK) {
        return false;
    }
    memset(sheet->canvas->samples, UINT8_MAX, jscc_picture_size(sheet->canvas));
    return true;
}

/* As it is seen on white paper. */
static void draw_picture(jscc_picture *canvas, size_t left, size_t top, const jscc_picture *small)
{
    for (size_t y = 0, pixel = 0; y < small->height; y++) {
        uint8_t *at = (uint8_t *)canvas->samples + 3 * ((top + y) * canvas->width + left);
        for (size_t x = 0; x < small->width; x++, pixel++) {
            const uint32_t cover = small->has_alpha
                                       ? source_sample(small, (pixel + 1) * small->components - 1)
                                       : UINT8_MAX;
            uint32_t rgb[3];
            source_pixel_rgb(small, pixel, rgb);
            for (size_t c = 0; c < 3; c++) {
                *at++ = (uint8_t)(UINT8_MAX - source_rescale(UINT8_MAX - rgb[c], UINT8_MAX, cover));
            }
        }
    }
}

static void draw_caption(sweep_sheet *sheet, uint32_t left, uint32_t top, const sweep_trial *trial)
{
    const sweep_point *point = &trial->point;
    const cli_phrase plan = cli_format("%s %.3g bpp%s%s", point->channel.text,
                                       (double)trial->air_bits / (double)trial->pixels,
                                       point->overhead.text[0] ? " x" : "", point->overhead.text);
    cli_phrase result = cli_format(isfinite(trial->psnr) ? "%.1f dB" : "exact", trial->psnr);
    cli_append(&result, " %s%s", sweep_outcome_names[trial->outcome],
               point->is_hard ? " hard" : "");
    draw_text(sheet->canvas, left, top, sheet->tile_width, plan.text);
    draw_text(sheet->canvas, left, top + LINE_HEIGHT, sheet->tile_width, result.text);
}

bool sweep_sheet_add(sweep_sheet *sheet, uint64_t picture_index, const sweep_trial *trial,
                     const jscc_picture *decoded, jscc_error *error)
{
    if (sheet->canvas == NULL && !make_canvas(sheet, decoded, error)) {
        return false;
    }
    uint32_t row =
        (uint32_t)(picture_index * rows_of_a_picture(sheet) + trial->point_index / sheet->columns);
    uint32_t left =
        GAP + (uint32_t)(trial->point_index % sheet->columns) * (sheet->tile_width + GAP);
    uint32_t top = GAP + row * (sheet->tile_height + CAPTION_HEIGHT + GAP);
    SCOPED_PICTURE *small = NULL;
    if (!imageio_shrink(decoded, shrinkage(decoded, sheet->tile_width, sheet->tile_height), &small,
                        error)) {
        return false;
    }
    draw_picture(sheet->canvas, left, top, small);
    draw_caption(sheet, left, top + small->height + GAP / 2, trial);
    return true;
}
