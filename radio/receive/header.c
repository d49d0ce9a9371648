/* From segments to the header that they carry. */
#include "radio/receive/stages.h"

#include "codec/base/memory.h"
#include "codec/code/hosted.h"
#include "radio/file_layout.h"
#include "radio/framing/staging.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_SPARSENESS = 16, WORK_PER_BIT = 1000, MAX_CHOICES = 1024 };

header_bits header_bits_in(const segment *item)
{
    const air_label label = label_unpack(item->track->label);
    const air_ratio ratio = label_header_ratio(&label, UINT32_MAX);
    if (!ratio_is_possible(ratio) || segment_is_partial(item)) {
        return (header_bits){ratio, 0, 0};
    }
    return (header_bits){ratio, ratio_taken(ratio, item->first),
                         ratio_taken(ratio, segment_end(item))};
}

/* JSCC_ERROR_MISMATCH for another label, and any other failure for a header that is refused. */
static jscc_status try_label(evidence_store *store, const uint8_t *packed, uint32_t size,
                             const track *heard)
{
    const air_label label = label_unpack(heard->label);
    if (size != label.header_size ||
        !label_has_tag(&label, file_identity(packed, label.header_size))) {
        return JSCC_ERROR_MISMATCH;
    }
    SCOPED_FILE *file = NULL;
    jscc_status status = file_from_packed(packed, label.header_size, &store->settings, &file, NULL);
    if (status == JSCC_OK) {
        SCOPED_LAYOUT layout = {0};
        status = layout_init(&layout, file, heard->framing, label.is_ordered, NULL);
        if (status != JSCC_ERROR_MEMORY &&
            (status != JSCC_OK || !staging_adopt(&layout, file_on_air(file), label))) {
            status = JSCC_ERROR_MISMATCH;
        }
    }

    store->is_out_of_memory |= status == JSCC_ERROR_MEMORY;
    return status;
}

bool header_fits(evidence_store *store, known_picture *picture, const track *heard)
{
    const jscc_status status = try_label(store, picture->header, picture->header_size, heard);
    picture->is_refused |= status != JSCC_OK && status != JSCC_ERROR_MISMATCH;
    return status != JSCC_ERROR_MISMATCH;
}

/* The sums of the LLRs for the first bits of a header's codeword. */
typedef struct header_evidence {
    float *llrs;
    uint32_t count, size;
    uint8_t *packed;
    const track *heard;
} header_evidence;

/* Makes room for them. False where too few were heard to try. */
static bool open_evidence(evidence_store *store, segment_list list, header_evidence *evidence)
{
    uint64_t heard = 0;
    uint64_t end = 0;
    for (size_t i = 0; i < list.count; i++) {
        const header_bits bits = header_bits_in(list.items[i]);
        heard += bits.end - bits.first;
        end = bits.end > end ? bits.end : end;
    }
    *evidence = (header_evidence){
        .size = heard != 0 ? label_unpack(list.items[0]->track->label).header_size : 0};
    if (evidence->size == 0 || heard < 8 * (uint64_t)evidence->size) {
        return false;
    }
    evidence->heard = list.items[0]->track;
    evidence->count = (uint32_t)(end < MAX_SPARSENESS * heard ? end : MAX_SPARSENESS * heard);
    evidence->llrs = codec_alloc(evidence->count, sizeof *evidence->llrs);
    evidence->packed = codec_alloc(evidence->size, 1);
    store->is_out_of_memory |= evidence->llrs == NULL || evidence->packed == NULL;
    return !store->is_out_of_memory;
}

static void add_evidence(const header_evidence *evidence, const segment *item)
{
    const header_bits bits = header_bits_in(item);
    for (uint64_t number = bits.first; number < bits.end && number < evidence->count; number++) {
        evidence->llrs[number] += (float)header_llr(item, &bits, number);
    }
}

static jscc_status solve(evidence_store *store, const header_evidence *evidence,
                         solve_choices choices)
{
    const int64_t work = solve_work(evidence->llrs, evidence->count, evidence->size, choices.count);
    if (work == 0 || store->work_left <= 0) {
        return JSCC_ERROR_DAMAGED;
    }
    const jscc_status status =
        solve_block(evidence->llrs, evidence->count, evidence->size, choices, evidence->packed);
    store->work_left -= status != JSCC_OK ? work : 0;
    return status;
}

/* Keeps the header if it has decoded, and releases the evidence. Returns whether it is new. */
static bool conclude(evidence_store *store, const header_evidence *evidence, jscc_status status)
{
    const size_t known = store->pictures.count;
    store->is_out_of_memory |= status == JSCC_ERROR_MEMORY;
    if (status == JSCC_OK && try_label(store, evidence->packed, evidence->size, evidence->heard) !=
                                 JSCC_ERROR_MISMATCH) {
        store_add_picture(store, evidence->packed, evidence->size);
    } else {
        store->work_left -= WORK_PER_BIT * (int64_t)evidence->count;
    }
    free(evidence->llrs);
    free(evidence->packed);
    return store->pictures.count > known;
}

bool header_decode(evidence_store *store, segment_list list)
{
    header_evidence evidence;
    jscc_status status = JSCC_ERROR_MISMATCH;
    if (open_evidence(store, list, &evidence)) {
        for (size_t i = 0; i < list.count; i++) {
            add_evidence(&evidence, list.items[i]);
        }
        status = codec_block_decode(evidence.llrs, evidence.count, evidence.size, evidence.packed);
    }
    if (status == JSCC_ERROR_DAMAGED) {
        status = solve(store, &evidence, (solve_choices){0});
    }
    return conclude(store, &evidence, status);
}

static int compare_places(const void *left, const void *right)
{
    const segment *a = *(segment *const *)left;
    const segment *b = *(segment *const *)right;
    return ORDER_THEN(a->first, b->first, memcmp(a->llrs, b->llrs, a->count));
}

/* Appends the header's bits in which two versions of a packet differ, unless there are none. */
static void add_choice(buffer *choices, uint32_t count, const segment *a, const segment *b)
{
    const header_bits bits = header_bits_in(a);
    uint8_t *difference = buffer_extend(choices, bits_bytes(count));
    bool differs = false;
    for (uint64_t number = bits.first; difference != NULL && number < bits.end && number < count;
         number++) {
        const bool is_other = header_llr(a, &bits, number) != header_llr(b, &bits, number);
        bits_put(difference, (size_t)number, is_other);
        differs |= is_other;
    }
    choices->size -= difference != NULL && !differs ? bits_bytes(count) : 0;
}

/* Each packet that came in several versions is taken as the first, plus an unknown choice of the
 * differences. One packet gets no choice, which picks the picture that is solved for. */
static jscc_status solve_versions(evidence_store *store, const header_evidence *evidence,
                                  segment_list sorted)
{
    SCOPED_BUFFER choices = {0};
    const size_t each = bits_bytes(evidence->count);
    size_t fixed = 0; /* bytes of the choices of that one packet */
    for (size_t first = 0, end = 0; first < sorted.count && choices.size < MAX_CHOICES * each;
         first = end) {
        const size_t before = choices.size;
        for (end = first + 1;
             end < sorted.count && sorted.items[end]->first == sorted.items[first]->first; end++) {
            add_choice(&choices, evidence->count, sorted.items[end - 1], sorted.items[end]);
        }
        if (end > first + 1) {
            add_evidence(evidence, sorted.items[first]);
        }
        fixed = before == 0 ? choices.size : fixed;
    }
    jscc_status status = choices.failed ? JSCC_ERROR_MEMORY : JSCC_ERROR_DAMAGED;
    if (!choices.failed && fixed != 0) {
        status = solve(
            store, evidence,
            (solve_choices){choices.bytes + fixed, (uint32_t)((choices.size - fixed) / each)});
    }

    return status;
}

bool header_untangle(evidence_store *store, segment_list list)
{
    SCOPED segment_list checked = {0};
    for (size_t i = 0; i < list.count; i++) {
        if (list.items[i]->kind == SEGMENT_CHECKED &&
            list.items[i]->count == air_unit_payload(list.items[i]->track->framing)) {
            LIST_ADD(&checked, list.items[i]);
        }
    }
    LIST_SORT(&checked, compare_places);
    header_evidence evidence;
    jscc_status status = checked.failed ? JSCC_ERROR_MEMORY : JSCC_ERROR_MISMATCH;
    if (open_evidence(store, checked, &evidence) && !checked.failed) {
        status = solve_versions(store, &evidence, checked);
    }

    return conclude(store, &evidence, status);
}
