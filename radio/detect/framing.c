/* Chooses which of a link's own framing to take off: KISS, and any header and trailer that it puts
 * around pieces of a transmission.
 *
 * Every way is scored alike, by the bytes that it leaves in unbroken units. Nothing is assumed of a
 * link's own bytes: each length is tried on a sample, first for header and trailer together, and
 * then for their shares. */
#include "radio/detect/readings.h"

#include "radio/forms/forms.h"
#include "radio/link/frames.h"

enum {
    MAX_OVERHEAD = 80, /* AX.25 has up to 72 */
    SAMPLE_BYTES = 14000,
    LENGTHS = 8192
};

/* Scores, as shares of all bytes: the most that chance gives in so many tries, that of unbroken
 * units with errors, and one that no other way will beat. */
#define CHANCE_SHARE 0.12
#define UNBROKEN_SHARE 0.4
#define PERFECT_SHARE 0.97

enum { SHORTEST_RECORD = 24, LONGEST_RECORD = 2048, RECORD_SAMPLE = 8192, LEAST_RECORDS = 3 };

typedef struct frame_cut {
    uint32_t header, trailer;
    uint32_t length; /* of the frames that are kept; 0 for all */
} frame_cut;

static bool is_cut(frame_cut cut)
{
    return cut.header + cut.trailer + cut.length != 0;
}

typedef struct chooser {
    frame_list *best;
    size_t best_score;
    bool has_choice, is_out_of_memory;
} chooser;

static size_t score_of(chooser *choice, const frame_list *list)
{
    const row_survey survey = forms_survey(list);
    choice->is_out_of_memory |= survey.failed;
    return survey.unbroken;
}

static uint32_t length_at(const frame_list *list, size_t index)
{
    return list->frames.items[index].end - list->frames.items[index].start;
}

/* A shorter frame after the last of a length is the end of the same transmission. */
static bool is_kept(const frame_list *list, size_t index, uint32_t length)
{
    if (length == 0 || length_at(list, index) >= length) {
        /* No link makes longer frames, and one of them would swamp the sample. */
        return length == 0 ? length_at(list, index) < LENGTHS : length_at(list, index) == length;
    }
    for (size_t i = index + 1; i < index + 8 && i < list->frames.count; i++) {
        if (length_at(list, i) == length) {
            return false;
        }
    }
    return index != 0 && length_at(list, index - 1) == length;
}

/* From frame `first` on, until it has so many bytes. */
static void cut_frames(const frame_list *list, size_t first, size_t most, frame_cut cut,
                       frame_list *bare)
{
    bare->format = list->format;
    for (size_t i = first, taken = 0; i < list->frames.count && taken < most; i++) {
        const link_frame *item = &list->frames.items[i];
        if (length_at(list, i) > cut.header + cut.trailer && is_kept(list, i, cut.length)) {
            const frame_origin origin = frames_origin(list, item);
            buffer_append(&bare->bytes, list->bytes.bytes + item->start + cut.header,
                          length_at(list, i) - cut.header - cut.trailer);
            frames_close(bare, item->address, item->end_address, &origin);
            taken += length_at(list, i);
        }
    }
}

/* The length of the frames that hold the most bytes between them, and its share of all. */
static uint32_t usual_length(const frame_list *list, double *share)
{
    uint32_t bytes[LENGTHS] = {0};
    uint32_t usual = 0;
    for (size_t i = 0; i < list->frames.count; i++) {
        const uint32_t length = length_at(list, i) < LENGTHS ? length_at(list, i) : 0;
        bytes[length] += length;
        usual = bytes[length] > bytes[usual] ? length : usual;
    }
    *share = (double)bytes[usual] / (double)list->bytes.size;
    return usual;
}

typedef struct cut_search {
    const frame_list *list;
    size_t first; /* frame of the sample */
    frame_cut best;
    size_t best_score;
    double best_share; /* of the sample */
} cut_search;

static void try_cut(chooser *choice, cut_search *search, frame_cut cut)
{
    SCOPED_FRAMES bare = {0};
    cut_frames(search->list, search->first, SAMPLE_BYTES, cut, &bare);
    const size_t score = score_of(choice, &bare);
    if (score > search->best_score) {
        search->best = cut;
        search->best_score = score;
        search->best_share = (double)score / (double)bare.bytes.size;
    }
}

/* By the sample that starts at this byte. */
static frame_cut find_cut(chooser *choice, const frame_list *list, int64_t start)
{
    double share;
    const uint32_t usual = usual_length(list, &share);
    cut_search search = {list, .first = (size_t)(frames_find(list, start) - list->frames.items)};
    /* A link that cuts a transmission makes frames of one length, and others are foreign. */
    const uint32_t length = share > 0.3 ? usual : 0;
    for (uint32_t overhead = 0;
         overhead <= MAX_OVERHEAD && 2 * overhead <= usual && search.best_share < UNBROKEN_SHARE;
         overhead++) {
        /* A wrong share spoils one end of each frame, and every packet may start at that end. */
        try_cut(choice, &search, (frame_cut){overhead, 0, length});
        try_cut(choice, &search, (frame_cut){0, overhead, length});
    }
    const uint32_t overhead = search.best.header + search.best.trailer;
    for (uint32_t trailer = 1; trailer < overhead && search.best_share < PERFECT_SHARE; trailer++) {
        try_cut(choice, &search, (frame_cut){overhead - trailer, trailer, length});
    }
    return search.best_share > CHANCE_SHARE ? search.best : (frame_cut){0, 0, 0};
}

/* Takes over the list if it is the best so far. It is empty for the frames as they are. A later way
 * has to be clearly better. */
static void offer(chooser *choice, frame_list *list, size_t score)
{
    choice->is_out_of_memory |= list->bytes.failed;
    if (!choice->has_choice || score > choice->best_score + choice->best_score / 8) {
        frames_release(choice->best);
        *choice->best = *list;
        *list = (frame_list){0};
        choice->best_score = score;
        choice->has_choice = true;
    }
}

/* Offers `whole`, and then its frames without an overhead, unless it is unbroken as it is. */
static void offer_with_cut(chooser *choice, frame_list *whole, size_t whole_score,
                           const frame_list *frames)
{
    SCOPED_FRAMES bare = {0};
    const size_t reached = whole_score > choice->best_score ? whole_score : choice->best_score;
    if (!choice->is_out_of_memory && frames->frames.count >= 2 &&
        (double)reached < UNBROKEN_SHARE * (double)frames->bytes.size) {
        /* The sample is the middle, or else where pieces of packets show. */
        const int64_t before_middle = ((int64_t)frames->bytes.size - SAMPLE_BYTES) / 2;
        frame_cut cut = find_cut(choice, frames, before_middle);
        const size_t shown = is_cut(cut) || before_middle <= 0 ? 0 : forms_survey(frames).framing;
        cut = shown != 0 ? find_cut(choice, frames, (int64_t)shown) : cut;
        cut_frames(frames, 0, is_cut(cut) ? SIZE_MAX : 0, cut, &bare);
    }
    offer(choice, whole, whole_score);
    offer(choice, &bare, score_of(choice, &bare));
}

/* How many of the records from `first` on start with the same two bytes as the next. */
static size_t count_alike(const uint8_t *bytes, size_t size, size_t first, size_t period)
{
    size_t alike = 0;
    for (size_t at = first; at + period + 1 < size; at += period) {
        alike += bytes[at] == bytes[at + period] && bytes[at + 1] == bytes[at + period + 1];
    }
    return alike;
}

/* Two bytes that come back at one distance. Gives that, and their first place, or else 0. */
static size_t find_period(const uint8_t *bytes, size_t size, size_t *first)
{
    uint16_t last[UINT16_MAX + 1] = {0}; /* of each pair of bytes, counted from 1 */
    size_t best = 0;
    size_t most = LEAST_RECORDS - 1;
    for (size_t at = 0; at + 1 < size; at++) {
        uint16_t *seen = &last[bytes[at] << 8 | bytes[at + 1]];
        const size_t period = at + 1 - *seen;
        if (*seen != 0 && period >= SHORTEST_RECORD && period <= LONGEST_RECORD) {
            const size_t alike = count_alike(bytes, size, at - period, period);
            if (alike > most && 2 * alike * period > size - at) {
                most = alike;
                best = period;
                *first = at - period;
            }
        }
        *seen = (uint16_t)(at + 1);
    }
    return best;
}

/* Fills an empty list with records of one length that show by a constant part, and start with it.
 */
static void read_records(const frame_list *outer, frame_list *list)
{
    const size_t size = outer->bytes.size;
    const size_t sampled = size < RECORD_SAMPLE ? size : RECORD_SAMPLE;
    const size_t skipped = (size - sampled) / 2;
    size_t first = 0;
    const size_t period =
        size != 0 ? find_period(outer->bytes.bytes + skipped, sampled, &first) : 0;
    list->format = outer->format;
    for (size_t at = 0, end = 0; period != 0 && at < size; at = end) {
        end = at == 0 ? (skipped + first + period - 1) % period + 1 : at + period;
        end = end < size ? end : size;
        buffer_append(&list->bytes, outer->bytes.bytes + at, end - at);
        frames_close_inner(list, outer, at, end, INSTANT_UNKNOWN);
    }
}

bool framing_choose(const frame_list *outer, framing_choices choices, frame_list *inner)
{
    SCOPED_FRAMES kiss = {0};
    SCOPED_FRAMES records = {0};
    if (choices.kiss && outer->frames.count != 0) {
        kiss_read_frames(outer, &kiss);
    }
    if (choices.plain && choices.records) {
        read_records(outer, &records);
    }
    chooser choice = {inner, .is_out_of_memory = kiss.bytes.failed || records.bytes.failed};
    const frame_list *plain_frames = choices.records ? &records : outer;
    const bool has_rivals = kiss.frames.count != 0 || plain_frames->frames.count >= 2;
    if (kiss.frames.count != 0) {
        offer_with_cut(&choice, &kiss, score_of(&choice, &kiss), &kiss);
    }
    if (choices.plain && has_rivals) {
        /* Packets can pass for records, and would then gain by fitting into those. */
        const size_t as_records = score_of(&choice, &records);
        const size_t as_they_are = score_of(&choice, outer);
        offer_with_cut(&choice, &(frame_list){0},
                       as_records > as_they_are ? as_records : as_they_are, plain_frames);
    }

    return !choice.is_out_of_memory;
}
