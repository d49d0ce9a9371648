#include "imageio/tiff/pages.h"

#include "imageio/source/directory.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_DIRECTORIES = 1 << 20, MOST_CHILDREN = 16 };

typedef struct search {
    tiff_bytes bytes;
    uint32_t wanted;
    bool takes_previews;
    tiff_page found;
    bool follows_found; /* no page has come since the one that was found */
    uint64_t found_width;
} search;

static uint64_t number_of(const tiff_directory *directory, uint16_t tag, uint64_t otherwise)
{
    const tiff_entry *entry = tiff_directory_find(directory, tag);
    return entry != NULL ? tiff_entry_bits(entry, 0) : otherwise;
}

static uint64_t kind_of(const tiff_directory *directory)
{
    const bool is_reduced = number_of(directory, TIFFTAG_OSUBFILETYPE, 0) == OFILETYPE_REDUCEDIMAGE;
    return number_of(directory, TIFFTAG_SUBFILETYPE, is_reduced ? FILETYPE_REDUCEDIMAGE : 0);
}

/* ImageJ gives a large stack one directory, and says in its description how many slices follow. */
static uint64_t count_slices(const tiff_directory *directory, bool is_only)
{
    char text[128] = "";
    const tiff_entry *entry = tiff_directory_find(directory, TIFFTAG_IMAGEDESCRIPTION);
    if (entry != NULL && is_only) {
        memcpy(text, entry->values, entry->count < sizeof text ? entry->count : sizeof text - 1);
    }
    const char *images = strncmp(text, "ImageJ=", 7) == 0 ? strstr(text, "\nimages=") : NULL;
    const uint64_t count = images != NULL ? strtoull(images + 8, NULL, 10)
                                          : number_of(directory, TIFFTAG_IMAGEDEPTH, 1);
    return count >= 1 && count <= MOST_DIRECTORIES ? count : 1;
}

static void consider(search *at, const tiff_directory *directory, tiff_page here, bool is_only)
{
    const uint64_t kind = kind_of(directory);
    const uint64_t width = number_of(directory, TIFFTAG_IMAGEWIDTH, 0);
    tiff_page *found = &at->found;
    if ((kind & (FILETYPE_REDUCEDIMAGE | FILETYPE_MASK)) != 0 && !at->takes_previews) {
        const bool is_its_mask = (kind & FILETYPE_REDUCEDIMAGE) == 0 && at->follows_found &&
                                 width == at->found_width && found->mask == 0;
        found->mask = is_its_mask ? here.directory : found->mask;
        found->has_previews |= (kind & FILETYPE_REDUCEDIMAGE) != 0;
        return;
    }
    const uint64_t end = found->page_count + count_slices(directory, is_only);
    at->follows_found = at->wanted > found->page_count && at->wanted <= end;
    if (at->follows_found) {
        found->directory = here.directory;
        found->parent = here.parent;
        found->slice = at->wanted - 1 - found->page_count;
        at->found_width = width;
    }
    found->page_count = end < UINT32_MAX ? (uint32_t)end : UINT32_MAX;
}

static void walk_directories(search *at, uint32_t count)
{
    uint64_t offset = at->bytes.first_directory;
    for (uint32_t i = 0; i < count && i < MOST_DIRECTORIES; i++) {
        tiff_directory directory;
        tiff_directory child;
        const uint64_t next = tiff_directory_read(&at->bytes, offset, &directory);
        consider(at, &directory, (tiff_page){.directory = offset}, count == 1);
        const tiff_entry *children = tiff_directory_find(&directory, TIFFTAG_SUBIFD);
        for (size_t k = 0; children != NULL && k < children->count && k < MOST_CHILDREN; k++) {
            const tiff_page below = {.directory = tiff_entry_bits(children, k), .parent = offset};
            tiff_directory_read(&at->bytes, below.directory, &child);
            if (tiff_directory_find(&child, TIFFTAG_IMAGEWIDTH) != NULL) {
                consider(at, &child, below, false);
            }
        }
        offset = next;
    }
}

tiff_page tiff_find_page(TIFF *tiff, tiff_stream *stream, uint32_t number)
{
    search at = {.wanted = number};
    /* libtiff ends a chain that loops or leaves the file, and says so. */
    stream->is_decoding = true;
    const uint32_t count = TIFFNumberOfDirectories(tiff);
    stream->is_decoding = false;
    if (tiff_bytes_open(stream->data, stream->size, &at.bytes)) {
        walk_directories(&at, count > 0 ? count : 1);
    }
    if (at.found.page_count == 0 && at.bytes.data != NULL) {
        at.takes_previews = true;
        at.found.has_previews = false;
        walk_directories(&at, count > 0 ? count : 1);
    }
    return at.found;
}
