#include "format/container/splice.h"

#include "codec/base/error.h"
#include "codec/base/memory.h"
#include "format/base/scoped.h"
#include "format/settings/settings.h"

/* The place is sought in so many stretches, each erased in turn, and then in shorter ones. */
enum { FEW_STRETCHES = 8, MANY_STRETCHES = 48, MOST_SPLICES = 64 };
/* A bit in place is wrong less than one time in four. Some evidence is needed to move any. */
enum { RIGHT_BIT = 1, WRONG_BIT = -3, LEAST_GAIN = 24 };

typedef struct trial {
    const splice *cut;
    codec_span *spans; /* its two sides, as the decoder gets them */
    uint32_t attempts;
    bool is_resolved;
} trial;

typedef struct search {
    const jscc_file *file;
    trial trials[MOST_SPLICES];
    size_t count;
    buffer found; /* of type piece */
} search;

static void sides_of(const splice *cut, size_t before, size_t after, piece sides[2])
{
    after = cut->end != NULL ? after : 0;
    sides[0] = piece_part(&cut->whole, 0, cut->start != NULL ? before : 0, cut->start);
    sides[1] = piece_part(&cut->whole, piece_size(&cut->whole) - after, after,
                          after > 0 ? cut->end - after : NULL);
}

static void offer(const trial *at, size_t before, size_t after)
{
    piece sides[2];
    sides_of(at->cut, before, after, sides);
    at->spans[0] = piece_span(&sides[0]);
    at->spans[1] = piece_span(&sides[1]);
}

/* As if the chunk had only lost its end; or nothing, where it has lost its frame. */
static void offer_default(const trial *at)
{
    offer(at, at->cut->size, 0);
}

static bool vary(void *user, uint32_t codeword)
{
    search *work = user;
    for (trial *at = work->trials; at < work->trials + work->count; at++) {
        if (at->cut->whole.codeword != codeword || at->attempts > FEW_STRETCHES + MANY_STRETCHES) {
            continue;
        }
        const uint64_t size = at->cut->size;
        const uint32_t attempt = at->attempts++;
        const uint64_t count = attempt < FEW_STRETCHES ? FEW_STRETCHES : MANY_STRETCHES;
        const uint64_t index = attempt < FEW_STRETCHES ? attempt : attempt - FEW_STRETCHES;
        if (index == count) {
            offer_default(at);
        } else {
            offer(at, (size_t)(size * index / count), (size_t)(size - size * (index + 1) / count));
        }
        return true;
    }
    return false;
}

/* How well a byte of the file fits as byte `index` of the piece. */
static int64_t fit(const piece *whole, const uint8_t *truth, size_t index, uint8_t byte)
{
    if (whole->is_soft) {
        const bool is_right = ((int8_t)byte > 0) == bits_get(truth, (uint32_t)index);
        return byte == 0 ? 0 : WRONG_BIT + (RIGHT_BIT - WRONG_BIT) * is_right;
    }
    const int wrong = __builtin_popcount(byte ^ truth[index]);
    return RIGHT_BIT * (8 - wrong) + WRONG_BIT * wrong;
}

/* How many bytes belong to the start; all others belong to the end. */
static size_t best_place(const splice *cut, const uint8_t *truth)
{
    const size_t last = piece_size(&cut->whole);
    size_t best = cut->size;
    int64_t best_gain = cut->start != NULL ? LEAST_GAIN : 0;
    int64_t gain = 0;
    for (size_t place = cut->size; place-- > 0;) {
        const size_t back = cut->size - place;
        gain -= cut->start != NULL ? fit(&cut->whole, truth, place, cut->start[place]) : 0;
        gain += cut->end != NULL ? fit(&cut->whole, truth, last - back, *(cut->end - back)) : 0;
        if (gain > best_gain) {
            best_gain = gain;
            best = place;
        }
    }
    return best;
}

/* False when memory runs out. */
static bool settle(search *work, trial *at, const codec_words *source)
{
    const piece *whole = &at->cut->whole;
    if (at->is_resolved || whole->codeword >= source->count ||
        source->words[whole->codeword].count == 0) {
        return true;
    }
    SCOPED uint8_t *truth = codec_alloc((uint64_t)whole->count / 8 + 1, 1);
    const jscc_status status = truth == NULL
                                   ? JSCC_ERROR_MEMORY
                                   : codec_parity(&work->file->header, source, whole->codeword,
                                                  whole->offset, whole->count, truth, NULL);
    if (status == JSCC_OK) {
        const size_t place = best_place(at->cut, truth);
        piece sides[2];
        sides_of(at->cut, place, at->cut->size - place, sides);
        for (size_t side = 0; side < 2; side++) {
            buffer_append(&work->found, &sides[side], sides[side].count > 0 ? sizeof *sides : 0);
        }
        offer(at, place, at->cut->size - place);
        at->is_resolved = true;
    }
    return status != JSCC_ERROR_MEMORY && !work->found.failed;
}

static bool settle_all(search *work, const codec_words *source)
{
    bool has_memory = true;
    for (size_t i = 0; has_memory && i < work->count; i++) {
        has_memory = settle(work, &work->trials[i], source);
    }
    return has_memory;
}

static trial *trial_of(search *work, const piece *which)
{
    for (trial *at = work->trials; at < work->trials + work->count; at++) {
        if (at->cut->whole.serial == which->serial) {
            return at;
        }
    }
    return NULL;
}

static int compare_receptions(const void *first, const void *second)
{
    const piece *a = first;
    const piece *b = second;
    return ORDER_THEN(piece_group(a), piece_group(b), ORDER(a->serial, b->serial));
}

/* Each splice stands among `pieces` twice, and gets two spans. Returns how many receptions. */
static size_t group(search *work, buffer *pieces, codec_span *spans, codec_reception *receptions)
{
    BUFFER_SORT(pieces, piece, compare_receptions);
    const piece *sorted = BUFFER_ITEMS(pieces, const piece);
    size_t count = 0;
    for (size_t i = 0; i < BUFFER_COUNT(pieces, piece); i++) {
        if (i == 0 || piece_group(&sorted[i]) != piece_group(&sorted[i - 1])) {
            receptions[count++].spans = spans + i;
        }
        receptions[count - 1].span_count++;
        trial *at = trial_of(work, &sorted[i]);
        if (at == NULL) {
            spans[i] = piece_span(&sorted[i]);
        } else if (at->spans == NULL) {
            at->spans = spans + i;
            offer_default(at);
        }
    }
    return count;
}

static jscc_status decode_and_settle(search *work, buffer *pieces, const jscc_settings *settings)
{
    SCOPED codec_span *spans = codec_alloc(BUFFER_COUNT(pieces, piece), sizeof *spans);
    SCOPED codec_reception *receptions =
        codec_alloc(BUFFER_COUNT(pieces, piece), sizeof *receptions);
    codec_request request = {.header = &work->file->header,
                             .receptions = receptions,
                             .skip_picture = true,
                             .keep_source = true,
                             .vary = vary,
                             .user = work};
    /* The header is known, and has to be in place first: the decoder learns the channel from it. */
    codec_bits packed = {8 * work->file->packed_size, work->file->packed};
    jscc_status status = spans != NULL && receptions != NULL ? JSCC_OK : JSCC_ERROR_MEMORY;
    if (status == JSCC_OK) {
        request.reception_count = group(work, pieces, spans, receptions);
        status = settle_all(work, &(codec_words){1, &packed}) ? JSCC_OK : JSCC_ERROR_MEMORY;
    }
    codec_decoded decoded = {0};
    if (status == JSCC_OK) {
        const codec_runtime runtime = context_borrow(settings);
        status = codec_decode(&request, &runtime, &decoded, NULL);
        context_return(settings, &runtime);
    }
    status = status == JSCC_OK && !settle_all(work, &decoded.source) ? JSCC_ERROR_MEMORY : status;
    codec_words_release(&decoded.source);
    return status;
}

jscc_status splices_resolve(const jscc_file *file, const jscc_settings *settings,
                            const buffer *splices, const buffer *sound, buffer *parts,
                            jscc_error *error)
{
    search work = {.file = file};
    SCOPED_BUFFER pieces = {0};
    for (; work.count < BUFFER_COUNT(splices, splice) && work.count < MOST_SPLICES; work.count++) {
        const splice *cut = &BUFFER_ITEMS(splices, const splice)[work.count];
        work.trials[work.count].cut = cut;
        buffer_append(&pieces, (const piece[]){cut->whole, cut->whole}, 2 * sizeof(piece));
    }
    if (work.count == 0) {
        return JSCC_OK;
    }
    buffer_append(&pieces, sound->bytes, sound->size);
    const piece *part = BUFFER_ITEMS(parts, const piece);
    for (size_t i = 0; i < BUFFER_COUNT(parts, piece); i++) {
        buffer_append(&pieces, &part[i], trial_of(&work, &part[i]) == NULL ? sizeof *part : 0);
    }
    const jscc_status status =
        pieces.failed ? JSCC_ERROR_MEMORY
                      : decode_and_settle(&work, &pieces, settings_or_defaults(settings));
    for (size_t i = 0; i < BUFFER_COUNT(parts, piece); i++) {
        const trial *at = trial_of(&work, &part[i]);
        buffer_append(&work.found, &part[i], at == NULL || !at->is_resolved ? sizeof *part : 0);
    }
    buffer_release(parts);
    *parts = work.found;
    if (status == JSCC_ERROR_MEMORY) {
        return JSCC_FAIL_MEMORY(error);
    }
    /* Where a limit stops the search, the file still opens. */
    return status == JSCC_ERROR_CANCELLED ? JSCC_FAIL_CANCELLED(error) : JSCC_OK;
}
