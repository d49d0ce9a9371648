#include "tests/support/pnm.h"

#include "tests/support/must.h"

#include <ctype.h>
#include <stdio.h>

static uint32_t read_number(FILE *file)
{
    int next = fgetc(file);
    while (isspace(next)) {
        next = fgetc(file);
    }
    uint32_t number = 0;
    for (; isdigit(next) && number <= CODEC_MAX_SIDE; next = fgetc(file)) {
        number = 10 * number + (uint32_t)(next - '0');
    }
    return number;
}

codec_picture pnm_read(const char *path)
{
    FILE *file = fopen(path, "rb");
    must(file != NULL && fgetc(file) == 'P', "cannot read a PNM picture from", path);
    const uint32_t type = read_number(file);
    codec_picture picture = {.format = {.components = type == 6 ? 3 : 1,
                                        .depth = 8,
                                        .colour = type == 6 ? COLOUR_RGB : COLOUR_GREY}};
    picture.format.width = read_number(file);
    picture.format.height = read_number(file);
    must((type == 5 || type == 6) && read_number(file) == 255,
         "not an 8-bit PGM or PPM picture:", path);
    const size_t size =
        (size_t)picture.format.width * picture.format.height * picture.format.components;
    picture.samples = must_allocate(size, 1);
    must(fread(picture.samples, 1, size, file) == size, "too short:", path);
    (void)fclose(file);
    return picture;
}
