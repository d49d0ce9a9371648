/* A capture is read in overlapping windows at fixed places, so the result does not depend on how it
 * arrives. Each unit belongs to the window in whose own bytes it starts. */
#include "radio/receive/input.h"

#include "codec/base/maths.h"
#include "radio/forms/forms.h"

#include <stdio.h>
#include <string.h>

enum {
    /* In bytes. The context is four frames of the longest cells as floats, and many times any
       packet. */
    WINDOW_OWN = 2 << 20,
    WINDOW_CONTEXT = 1 << 18,
    CONTEXT_SYMBOLS = WINDOW_CONTEXT / sizeof(float),
    WIDEST_SAMPLE = 16,
    /* What may be spent on headers that do not decode at once. */
    HEADER_WORK_PER_BYTE = 100
};

/* Larger ratios are as certain, and their sums stay finite. */
#define LARGEST_LLR 1000.0F

static size_t window_end(const capture_input *input)
{
    return input->own_start + WINDOW_OWN + WINDOW_CONTEXT;
}

bool input_is_full(const capture_input *input)
{
    return input->pending.bytes.size == window_end(input);
}

/* Fills an empty list with these bytes of another, and with their frames. */
static void copy_part(const frame_list *whole, byte_range part, frame_list *copy)
{
    copy->format = AIR_PACKETS;
    for (size_t at = part.start, end = 0; at < part.end; at = end) {
        const link_frame *frame = whole->frames.count != 0 ? frames_find(whole, (int64_t)at) : NULL;
        end = frame != NULL && frame->end < part.end ? frame->end : part.end;
        buffer_append(&copy->bytes, whole->bytes.bytes + at, end - at);
        if (frame != NULL) {
            const frame_origin origin = frames_origin(whole, frame);
            frames_close(copy, at - part.start, end - part.start, &origin);
        }
    }
}

static bool row_from_llrs(const capture_window *window, symbol_row *row)
{
    *row = (symbol_row){.count = (int64_t)(window->size / sizeof(float)),
                        .has_llrs = true,
                        .format = AIR_FLOAT32,
                        .source = {0, window->size},
                        .own = window->own};
    if (!row_allocate(row, true)) {
        return false;
    }
    memcpy(row->values, window->bytes, window->size);
    for (int64_t i = 0; i < row->count; i++) {
        row->values[i] =
            isnan(row->values[i]) ? 0 : fmaxf(fminf(row->values[i], LARGEST_LLR), -LARGEST_LLR);
    }
    row_slice(row);
    return true;
}

/* A caller that says what it has leaves nothing to detect. */
static decision read_known(const capture_input *input, const capture_window *window,
                           byte_range part)
{
    const bool is_frames = input->kind == INPUT_FRAMES;
    SCOPED_FRAMES frames = {0};
    SCOPED_ROW row = {0};
    if (is_frames) {
        copy_part(&input->pending, part, &frames);
    }
    decision result = {.symbol_bytes = is_frames ? 1.0 / 8 : sizeof(float)};
    result.tracks.failed =
        !(is_frames ? row_from_frames(&frames, window->own, &row) : row_from_llrs(window, &row));
    if (!result.tracks.failed) {
        forms_find(&row, &result.tracks);
    }
    return result;
}

/* Adds the tracks of the units that start in these of the pending bytes. */
static void read_part(capture_input *input, evidence_store *store, byte_range own, size_t context)
{
    const buffer *pending = &input->pending.bytes;
    const byte_range part = {own.start > context ? own.start - context : 0,
                             pending->size - own.end > context ? own.end + context : pending->size};
    if (own.start == own.end || store->is_out_of_memory) {
        return;
    }
    if (!input->has_begun && input->kind == INPUT_BYTES) {
        input->dialect = log_dialect_of(pending->bytes, pending->size);
    }
    const capture_window window = {pending->bytes + part.start,
                                   part.end - part.start,
                                   {own.start - part.start, own.end - part.start},
                                   input->format,
                                   input->packet_size,
                                   input->dialect};
    decision result =
        input->kind == INPUT_BYTES ? detect(&window) : read_known(input, &window, part);
    store_add_tracks(store, input->capture, &result.tracks);
    tracks_release(&result.tracks);
    const int64_t wanted =
        (int64_t)(result.symbol_bytes * CONTEXT_SYMBOLS) / WIDEST_SAMPLE * WIDEST_SAMPLE;
    input->peek_context = (size_t)maths_clamp(wanted, CONTEXT_SYMBOLS / 8, WINDOW_CONTEXT);
}

void input_drop_drafts(capture_input *input, evidence_store *store)
{
    if (input->has_drafts) {
        tracks_truncate(&store->tracks, input->settled_tracks);
    }
    input->has_drafts = false;
}

static void describe(const capture_input *input, evidence_store *store)
{
    static const char *const given[] = {[INPUT_FRAMES] = "frames", [INPUT_LLRS] = "soft values"};
    const buffer *head = &input->pending.bytes;
    diagnosis *appearance = &store->captures.items[input->capture].appearance;
    if (input->kind == INPUT_BYTES) {
        const bool is_narrowed = input->format != AIR_ANY || input->packet_size != 0;
        store->is_out_of_memory |=
            !diagnose_capture(head->bytes, head->size, is_narrowed, appearance);
    } else {
        (void)snprintf(appearance->text, sizeof appearance->text,
                       "its %s hold no stream and no packets of jscc", given[input->kind]);
    }
}

/* Those that have ended. */
static void take_bursts(capture_input *input, evidence_store *store)
{
    track_list *tracks = &input->sound.tracks;
    if (tracks->count != 0) {
        input_drop_drafts(input, store);
    }
    for (size_t i = 0; i < tracks->count; i++) {
        store->work_left += HEADER_WORK_PER_BYTE * (int64_t)track_memory(tracks->items[i]);
    }
    store_add_tracks(store, input->capture, tracks);
}

/* A WAV file may hold a demodulator's symbols in place of sound, until either has been found. */
static bool may_hold_symbols(const capture_input *input)
{
    return input->kind == INPUT_BYTES && !input->sound.has_signal && input->format == AIR_ANY &&
           input->sample_rate == 0;
}

/* By the first bytes of the capture. */
static void look_for_sound(capture_input *input, evidence_store *store)
{
    const buffer *head = &input->pending.bytes;
    const bool is_wav = wav_has_signature(head->bytes, head->size);
    input->is_sound = input->sample_rate != 0 ||
                      (is_wav && (input->format == AIR_ANY || input->format == AIR_WAV));
    if (!input->is_sound) {
        return;
    }
    if (!is_wav) {
        const bool is_float = input->format == AIR_FLOAT32;
        input->sound.reader =
            wav_reader_of_samples((wav_format){input->sample_rate, 1, is_float ? 4 : 2, is_float});
    }
    recording_add_bytes(&input->sound, head->bytes, head->size);
    take_bursts(input, store);
}

size_t input_add(capture_input *input, evidence_store *store, const void *bytes, size_t size,
                 const frame_origin *origin)
{
    const size_t start = input->pending.bytes.size;
    const size_t taken = size < window_end(input) - start ? size : window_end(input) - start;
    if (input->kind == INPUT_SOUND) {
        recording_add_sound(&input->sound,
                            &(wav_sound){bytes, NULL, taken / sizeof(float), input->sound_rate});
        take_bursts(input, store);
    } else if (input->is_sound) {
        recording_add_bytes(&input->sound, bytes, taken);
        take_bursts(input, store);
    }
    if (input->is_sound && input->has_begun && !may_hold_symbols(input)) {
        return taken;
    }
    buffer_append(&input->pending.bytes, bytes, taken);
    if (origin != NULL) {
        frames_close(&input->pending, start, start + taken, origin);
    }
    if (input->kind == INPUT_BYTES && !input->has_begun && start < WAV_SIGNATURE_SIZE &&
        input->pending.bytes.size >= WAV_SIGNATURE_SIZE) {
        look_for_sound(input, store);
    }
    store->is_out_of_memory |= input->pending.bytes.failed;
    store->work_left += HEADER_WORK_PER_BYTE * (int64_t)taken;
    return taken;
}

static bool holds_symbols(capture_input *input, evidence_store *store)
{
    if (!may_hold_symbols(input)) {
        return false;
    }
    const size_t before = store->tracks.count;
    /* Listening for hours cannot afford every reading, so later windows get the file's own. */
    capture_input probe = *input;
    const wav_format stored = input->sound.reader.format;
    if (input->has_begun && stored.channels == 1 && stored.sample_size == 2) {
        probe.format = AIR_INT16;
    }
    read_part(&probe, store, (byte_range){input->own_start, input->pending.bytes.size},
              WINDOW_CONTEXT);
    input->dialect = probe.dialect;
    bool has_found = false;
    for (size_t i = before; i < store->tracks.count; i++) {
        has_found |= track_proves_itself(store->tracks.items[i]);
    }
    tracks_truncate(&store->tracks, before);
    return has_found;
}

/* False where the capture has turned out to be no sound. */
static bool settle_sound(capture_input *input, evidence_store *store, bool is_end)
{
    if (is_end) {
        recording_end(&input->sound);
        take_bursts(input, store);
        recording_diagnose(&input->sound, &store->captures.items[input->capture].appearance);
    }
    const bool is_sound = !holds_symbols(input, store);
    if (is_end || !is_sound) {
        recording_release(&input->sound);
        input->is_sound = false;
    }
    return is_sound;
}

static void peek_at_sound(capture_input *input, evidence_store *store)
{
    input_drop_drafts(input, store);
    input->settled_tracks = store->tracks.count;
    input->has_drafts = true;
    recording_peek(&input->sound);
    store_add_tracks(store, input->capture, &input->sound.tracks);
}

void input_settle(capture_input *input, evidence_store *store, bool is_end)
{
    input_drop_drafts(input, store);
    const size_t size = input->pending.bytes.size;
    if (!input->is_sound || !settle_sound(input, store, is_end)) {
        read_part(input, store,
                  (byte_range){input->own_start, is_end ? size : size - WINDOW_CONTEXT},
                  WINDOW_CONTEXT);
        if (!input->has_begun && !store->is_out_of_memory) {
            describe(input, store);
        }
    }
    frame_list rest = {0};
    copy_part(&input->pending, (byte_range){is_end ? size : size - 2 * WINDOW_CONTEXT, size},
              &rest);
    store->is_out_of_memory |= rest.bytes.failed;
    frames_release(&input->pending);
    input->pending = rest;
    input->own_start = is_end ? 0 : WINDOW_CONTEXT;
    input->has_begun = true;
}

/* The newest bytes are read again by the next peek, since their units may be cut short. A peek
 * takes only as much context as the symbols at hand need. */
void input_peek(capture_input *input, evidence_store *store)
{
    if (input->is_sound) {
        peek_at_sound(input, store);
        return;
    }
    const size_t size = input->pending.bytes.size;
    if (!input->has_drafts) {
        input->settled_tracks = input->drafted_tracks = store->tracks.count;
        input->drafted_end = input->peeked_end = input->own_start;
        input->has_drafts = true;
    }
    if (size == input->peeked_end) {
        return;
    }
    tracks_truncate(&store->tracks, input->drafted_tracks);
    const size_t context = input->peek_context != 0 ? input->peek_context : WINDOW_CONTEXT / 8;
    if (size - input->drafted_end > 2 * context) {
        const size_t end = (size - context) / WIDEST_SAMPLE * WIDEST_SAMPLE;
        read_part(input, store, (byte_range){input->drafted_end, end}, context);
        input->drafted_tracks = store->tracks.count;
        input->drafted_end = end;
    }
    /* That part may have shown the symbols to be wider than was thought. */
    read_part(input, store, (byte_range){input->drafted_end, size},
              input->peek_context > context ? input->peek_context : context);
    input->peeked_end = size;
}
