#include "radio/link/page.h"

#include "codec/base/memory.h"

#include <stdlib.h>
#include <string.h>

enum { ESCAPE = 0x1B, DELETE = 0x7F, FOREIGN_LETTER = 0x80, BLOCK = 64 };

uint32_t page_unit(const log_dialect *dialect, const uint8_t *address)
{
    uint32_t unit = 0;
    for (size_t i = 0; i < dialect->unit_size; i++) {
        unit = unit << 8 | address[dialect->is_big_endian ? i : dialect->unit_size - 1 - i];
    }
    return unit;
}

/* Text has few control codes, and in noise one of the first few bytes is another. It is also mostly
 * ASCII, except after Direwolf's "<0x1f>". */
static bool is_text_block(const log_page *page, size_t at, size_t size)
{
    const size_t most_foreign = BLOCK / 4 / page->dialect->unit_size;
    size_t shown = 0;
    size_t foreign = 0;
    bool has_escape = false;
    for (const size_t end = at + BLOCK; at < end && at < size; at += page->dialect->unit_size) {
        const uint32_t unit = page_unit(page->dialect, page->input + at);
        const bool is_control =
            (unit != 0 && unit < '\t') || (unit > '\r' && unit < ' ') || unit == DELETE;
        shown += unit != 0;
        has_escape |= unit == '<' && size - at > 2 && memcmp(page->input + at, "<0x", 3) == 0;
        foreign += unit >= FOREIGN_LETTER && !has_escape;
        if ((is_control && unit != ESCAPE) || foreign == most_foreign) {
            return false;
        }
    }
    return 4 * foreign < shown || has_escape;
}

char page_letter(uint32_t unit)
{
    return (char)(unit == '\r' ? '\n' : unit > UINT8_MAX ? FOREIGN_LETTER : unit);
}

static void append_letter(log_page *page, uint32_t unit, size_t address)
{
    page->letters[page->length] = page_letter(unit);
    page->addresses[page->length++] = (uint32_t)address;
}

/* The page grows with the text that is found, so that binary data takes no memory. */
static bool make_room(log_page *page)
{
    if (page->length + 2 * BLOCK <= page->capacity) {
        return true;
    }
    page->capacity = 2 * (page->length + BLOCK);
    char *letters = codec_resize(page->letters, page->capacity, 1);
    uint32_t *addresses = codec_resize(page->addresses, page->capacity, sizeof *addresses);
    page->letters = letters != NULL ? letters : page->letters;
    page->addresses = addresses != NULL ? addresses : page->addresses;
    return letters != NULL && addresses != NULL;
}

const char *page_open(log_page *page, const log_dialect *dialect, const uint8_t *input, size_t size)
{
    *page = (log_page){.dialect = dialect, .input = input};
    if (!make_room(page)) {
        return NULL;
    }
    size -= size % dialect->unit_size;
    append_letter(page, '\n', 0);
    append_letter(page, '\n', 0);
    bool is_colour = false;
    /* Text may start or end within the block beside one of text. A bit for each of the three: */
    unsigned text_blocks = is_text_block(page, 0, size);
    for (size_t block = 0; block < size; block += BLOCK) {
        if (!make_room(page)) {
            return NULL;
        }
        text_blocks = (text_blocks << 1 & 7) | is_text_block(page, block + BLOCK, size);
        const size_t end = text_blocks != 0 ? block + BLOCK : block;
        for (size_t at = block; at < end && at < size; at += dialect->unit_size) {
            /* Nobody sees zeros, or a terminal's codes from an escape up to a letter. */
            const uint32_t unit = page_unit(dialect, input + at);
            is_colour = unit == ESCAPE || (is_colour && unit != '\n');
            if (unit != 0 && !is_colour) {
                append_letter(page, unit, at);
            }
            is_colour &= unit < 'A' || unit == '[';
        }
    }
    append_letter(page, '\n', size);
    append_letter(page, 0, size);
    return page->letters + 2;
}

void page_release(log_page *page)
{
    free(page->letters);
    free(page->addresses);
}
