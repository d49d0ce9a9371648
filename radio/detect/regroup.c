/* Nothing is assumed of those bytes: every length is tried on a sample, first for both together and
 * then for their shares. */
#include "radio/detect/regroup.h"

#include "codec/base/maths.h"
#include "radio/forms/packet/find.h"
#include "radio/forms/stream/find.h"

enum {
    MAX_OVERHEAD = 80, /* AX.25 has up to 72 */
    MAX_TRAILER = 16,
    SAMPLE_BYTES = 6144,
    LEAST_SAMPLE_FRAMES = 12,
    LENGTHS = 8192,
    /* For the whole search, and for each byte of one try. */
    SEARCH_WORK = 150000000,
    SEARCH_WORK_PER_BYTE = 100,
    SURVEY_WORK = 30
};

typedef struct frame_cut {
    uint32_t header, trailer;
    uint32_t length; /* of the frames that are kept; 0 for all */
} frame_cut;

frame_survey regroup_survey(air_window *window, const frame_list *list, track_store *store)
{
    frame_survey survey = {0, 0};
    symbol_row row;
    store->failed |= !row_from_frames(window, list, &row);
    if (!store->failed && row.count != 0) {
        const packet_survey packets = packets_survey(&row, false, store);
        const size_t streams = streams_survey(&row, store);
        survey = (frame_survey){packets.found + streams, packets.whole + streams};
    }
    row_release(&row);
    return survey;
}

static uint32_t length_of(const link_frame *item)
{
    return item->end - item->start;
}

/* A shorter frame after the last of a length is the end of the same transmission. */
static bool is_kept(const frame_list *list, size_t index, uint32_t length)
{
    const uint32_t own = length_of(frames_at(list, index));
    if (length == 0 || own >= length) {
        return length == 0 || own == length;
    }
    for (size_t i = index + 1; i < index + 8 && i < frames_count(list); i++) {
        if (length_of(frames_at(list, i)) == length) {
            return false;
        }
    }
    return index != 0 && length_of(frames_at(list, index - 1)) == length;
}

static void cut_frames(const frame_list *list, size_t first, size_t end, frame_cut cut,
                       frame_list *bare)
{
    bare->format = list->format;
    for (size_t i = first; i < end; i++) {
        const link_frame *item = frames_at(list, i);
        if (length_of(item) > cut.header + cut.trailer && is_kept(list, i, cut.length)) {
            const frame_origin origin = frames_origin(list, item);
            buffer_append(&bare->bytes, list->bytes.bytes + item->start + cut.header,
                          length_of(item) - cut.header - cut.trailer);
            frames_close(bare, item->address, item->end_address, &origin);
        }
    }
}

typedef struct cut_search {
    air_window *window;
    const frame_list *list;
    track_store *store;
    size_t first, end; /* the frames of the sample */
    int64_t work_left;
    frame_cut best;
    size_t best_score;
    bool is_settled; /* most of the sample lies in one piece */
} cut_search;

static void try_cut(cut_search *search, frame_cut cut)
{
    if (search->work_left <= 0) {
        return;
    }
    const int64_t spent = search->window->work_spent;
    frame_list bare = {0};
    cut_frames(search->list, search->first, search->end, cut, &bare);
    const size_t score = regroup_survey(search->window, &bare, search->store).whole;
    if (score > search->best_score) {
        search->best = cut;
        search->best_score = score;
        search->is_settled = 3 * score > 2 * bare.bytes.size;
    }
    search->work_left -= SURVEY_WORK * (int64_t)(bare.bytes.size + search->end - search->first) +
                         search->window->work_spent - spent;
    frames_release(&bare);
}

/* The length of the frames that hold the most bytes between them. */
static uint32_t usual_length(const frame_list *list)
{
    uint32_t bytes[LENGTHS] = {0};
    uint32_t usual = 0;
    for (size_t i = 0; i < frames_count(list); i++) {
        const uint32_t length =
            length_of(frames_at(list, i)) < LENGTHS ? length_of(frames_at(list, i)) : 0;
        bytes[length] += length;
        usual = bytes[length] > bytes[usual] ? length : usual;
    }
    return usual;
}

/* Around the middle one of the frames of the usual length. Returns whether it has any others. */
static bool choose_sample(cut_search *search, uint32_t usual)
{
    const frame_list *list = search->list;
    size_t count = 0;
    for (size_t i = 0; i < frames_count(list); i++) {
        count += length_of(frames_at(list, i)) == usual;
    }
    const size_t wanted = maths_max(SAMPLE_BYTES / usual, LEAST_SAMPLE_FRAMES);
    const size_t skipped = count > wanted ? (count - wanted) / 2 : 0;
    size_t seen = 0;
    for (search->end = 0; search->end < frames_count(list) && seen < skipped + wanted;
         search->end++) {
        seen += length_of(frames_at(list, search->end)) == usual;
        search->first = seen <= skipped ? search->end + 1 : search->first;
    }
    return search->end - search->first > seen - skipped;
}

bool regroup_frames(air_window *window, const frame_list *list, track_store *store,
                    frame_list *bare)
{
    const uint32_t usual = usual_length(list);
    if (usual == 0 || frames_count(list) < 2) {
        return false;
    }
    cut_search search = {.window = window,
                         .list = list,
                         .store = store,
                         .work_left =
                             SEARCH_WORK + SEARCH_WORK_PER_BYTE * (int64_t)list->bytes.size};
    const bool is_mixed = choose_sample(&search, usual);
    try_cut(&search, (frame_cut){0, 0, 0});
    const size_t plain_score = search.best_score;
    for (uint32_t header = 0; header <= MAX_OVERHEAD && 2 * header <= usual && !search.is_settled;
         header++) {
        try_cut(&search, (frame_cut){header, 0, usual});
        if (is_mixed) {
            try_cut(&search, (frame_cut){header, 0, 0});
        }
        /* A packet's check shows the length only together with the shares. */
        for (uint32_t trailer = 1; trailer <= 4 && trailer <= header; trailer *= 2) {
            try_cut(&search, (frame_cut){header - trailer, trailer, 0});
        }
    }
    const frame_cut found = search.best;
    const uint32_t overhead = found.header + found.trailer;
    for (uint32_t trailer = 0; trailer <= MAX_TRAILER && trailer <= overhead; trailer++) {
        try_cut(&search, (frame_cut){overhead - trailer, trailer, found.length});
    }
    if (search.best_score <= plain_score + plain_score / 4 ||
        4 * search.best_score < maths_min(SAMPLE_BYTES, (uint32_t)list->bytes.size)) {
        return false;
    }
    cut_frames(list, 0, frames_count(list), search.best, bare);
    return true;
}
