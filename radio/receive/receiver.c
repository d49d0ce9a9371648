/* The receiving side of the public API. Everything goes one way, and no stage alters its input:
 *
 *   input     cuts a capture into windows
 *   detect/   decides how bytes are to be read as symbols, unless the caller has said so
 *   forms/    finds the units of transmissions in the symbols, and gives their LLRs as tracks
 *   store     keeps the tracks
 *   identify  decodes headers from them, and assigns each segment to its picture
 *   assemble  weighs a picture's segments, and sorts them into the codewords of a file
 *   deliver   hands out the files, and what is left over as scraps */
#include "codec/base/memory.h"
#include "format/base/text.h"
#include "format/file/file.h"
#include "radio/options.h"
#include "radio/receive/input.h"
#include "radio/receive/stages.h"

#include <stdlib.h>
#include <string.h>

/* What may be spent on headers that do not decode at once, before any input has come. */
enum { HEADER_WORK = 300000000 };

struct jscc_receiver {
    delivery heard;
    bool is_reading;
    capture_input input;
};

jscc_status jscc_receiver_new(const jscc_settings *settings, jscc_found found, void *user,
                              jscc_receiver **receiver, jscc_error *error)
{
    *receiver = NULL;
    if (found == NULL) {
        return JSCC_FAIL(error, JSCC_ERROR_ARGUMENT, "a receiver needs a function for pictures");
    }
    const jscc_status status = jscc_simd_check(error);
    if (status != JSCC_OK) {
        return status;
    }
    *receiver = codec_alloc(1, sizeof **receiver);
    if (*receiver == NULL) {
        return JSCC_FAIL_MEMORY(error);
    }
    (*receiver)->heard =
        (delivery){.store = {.settings = *settings_or_defaults(settings), .work_left = HEADER_WORK},
                   .found = found,
                   .user = user};
    return JSCC_OK;
}

void jscc_receiver_free(jscc_receiver *receiver)
{
    if (receiver != NULL) {
        store_release(&receiver->heard.store);
        frames_release(&receiver->input.pending);
        recording_release(&receiver->input.sound);
        free(receiver);
    }
}

jscc_status jscc_receiver_expect(jscc_receiver *receiver, const jscc_file *file, jscc_error *error)
{
    store_add_picture(&receiver->heard.store, file->packed, file->packed_size);
    return receiver->heard.store.is_out_of_memory ? JSCC_FAIL_MEMORY(error) : JSCC_OK;
}

void jscc_receiver_keep_scraps(jscc_receiver *receiver, jscc_sink sink, void *user)
{
    receiver->heard.keep_scrap = sink;
    receiver->heard.scrap_user = user;
}

jscc_status jscc_receiver_add_scrap(jscc_receiver *receiver, const void *bytes, size_t size,
                                    jscc_error *error)
{
    input_drop_drafts(&receiver->input, &receiver->heard.store);
    const jscc_status status = deliver_excess(&receiver->heard, error);
    return status == JSCC_OK
               ? scrap_read((byte_cursor){bytes, size, false}, &receiver->heard.store, error)
               : status;
}

static jscc_status settle(jscc_receiver *receiver, bool is_end, jscc_error *error)
{
    if (!receiver->is_reading) {
        return JSCC_OK;
    }
    input_settle(&receiver->input, &receiver->heard.store, is_end);
    return deliver_excess(&receiver->heard, error);
}

jscc_status jscc_receiver_begin(jscc_receiver *receiver, const jscc_air_options *options,
                                jscc_error *error)
{
    options = air_options_or_defaults(options);
    if (options->sample_rate != 0 && options->format != AIR_ANY && options->format != AIR_WAV &&
        options->format != AIR_INT16 && options->format != AIR_FLOAT32) {
        return JSCC_FAIL(error, JSCC_ERROR_ARGUMENT,
                         "sample-rate is for bare sound, whose format must be int16 or float32");
    }
    const jscc_status status = settle(receiver, true, error);
    if (status != JSCC_OK) {
        return status;
    }
    const char *notes[NOTE_KINDS];
    for (size_t kind = 0; kind < NOTE_KINDS; kind++) {
        notes[kind] = options->notes[kind];
    }
    receiver->input = (capture_input){.capture = store_add_capture(&receiver->heard.store, notes),
                                      .format = options->format,
                                      .packet_size = options->packet_size,
                                      .sample_rate = options->sample_rate};
    receiver->is_reading = !receiver->heard.store.is_out_of_memory;
    return receiver->is_reading ? JSCC_OK : JSCC_FAIL_MEMORY(error);
}

/* Input of another kind ends what came before it. */
static jscc_status prepare_for(jscc_receiver *receiver, input_kind kind, jscc_error *error)
{
    capture_input *input = &receiver->input;
    jscc_status status =
        receiver->is_reading ? JSCC_OK : jscc_receiver_begin(receiver, NULL, error);
    const bool differs = kind != input->kind && (input->pending.bytes.size != 0 || input->is_sound);
    if (status == JSCC_OK && differs) {
        status = settle(receiver, true, error);
    }
    if (kind != input->kind) {
        input->kind = kind;
        input->has_begun = false;
    }
    return status;
}

static jscc_status push(jscc_receiver *receiver, input_kind kind, const void *bytes, size_t size,
                        const frame_origin *origin, jscc_error *error)
{
    capture_input *input = &receiver->input;
    jscc_status status = prepare_for(receiver, kind, error);
    for (size_t done = 0; done < size && status == JSCC_OK;) {
        const uint64_t serial = receiver->heard.store.serial;
        done += input_add(input, &receiver->heard.store, (const uint8_t *)bytes + done, size - done,
                          origin);
        if (receiver->heard.store.is_out_of_memory) {
            status = JSCC_FAIL_MEMORY(error);
        } else if (input_is_full(input)) {
            status = settle(receiver, false, error);
        } else if (receiver->heard.store.serial != serial) {
            status = deliver_excess(&receiver->heard, error);
        }
    }
    return status;
}

jscc_status jscc_receiver_push(jscc_receiver *receiver, const void *bytes, size_t size,
                               jscc_error *error)
{
    return push(receiver, INPUT_BYTES, bytes, size, NULL, error);
}

jscc_status jscc_receiver_push_frame(jscc_receiver *receiver, const void *bytes, size_t size,
                                     int64_t time, const char *station, jscc_error *error)
{
    frame_origin origin = {.time = time};
    const size_t length = station != NULL ? strlen(station) : 0;
    if (length >= sizeof origin.station || !utf8_is_valid(station != NULL ? station : "")) {
        return JSCC_FAIL(error, JSCC_ERROR_ARGUMENT,
                         "a station's name must be UTF-8 of at most %zu bytes",
                         sizeof origin.station - 1);
    }
    memcpy(origin.station, station != NULL ? station : "", length);
    return push(receiver, INPUT_FRAMES, bytes, size, &origin, error);
}

jscc_status jscc_receiver_push_llrs(jscc_receiver *receiver, const float *llrs, size_t count,
                                    jscc_error *error)
{
    return push(receiver, INPUT_LLRS, llrs, count * sizeof *llrs, NULL, error);
}

jscc_status jscc_receiver_push_sound(jscc_receiver *receiver, const float *samples, size_t count,
                                     uint32_t rate, jscc_error *error)
{
    jscc_status status = air_check_sample_rate(rate, error);
    if (status == JSCC_OK) {
        status = prepare_for(receiver, INPUT_SOUND, error);
    }
    if (status != JSCC_OK) {
        return status;
    }
    receiver->input.sound_rate = rate;
    receiver->input.is_sound = receiver->input.has_begun = true;
    return push(receiver, INPUT_SOUND, samples, count * sizeof *samples, NULL, error);
}

void jscc_receiver_set_time(jscc_receiver *receiver, int64_t time)
{
    if (receiver->is_reading) {
        receiver->heard.store.captures.items[receiver->input.capture].now = time;
    }
}

jscc_status jscc_receiver_peek(jscc_receiver *receiver, jscc_error *error)
{
    evidence_store *store = &receiver->heard.store;
    const int64_t work_left = store->work_left;
    if (receiver->is_reading) {
        input_peek(&receiver->input, store);
    }
    const jscc_status status = deliver_grown(&receiver->heard, error);
    store->work_left = work_left; /* so that peeks do not change the result */
    return status;
}

jscc_status jscc_receiver_peek_with_scraps(jscc_receiver *receiver, jscc_error *error)
{
    const jscc_status status = jscc_receiver_peek(receiver, error);
    return status == JSCC_OK ? deliver_scrap_copies(&receiver->heard, error) : status;
}

jscc_status jscc_receiver_finish(jscc_receiver *receiver, jscc_error *error)
{
    const jscc_status status = settle(receiver, true, error);
    receiver->is_reading = false;
    return status == JSCC_OK ? deliver_all(&receiver->heard, error) : status;
}

/* Scraps are not counted. NULL past the last. */
static const capture_record *given_capture(const jscc_receiver *receiver, size_t number)
{
    for (size_t i = 0; i < receiver->heard.store.captures.count; i++) {
        const capture_record *record = &receiver->heard.store.captures.items[i];
        if (!record->is_scrap && number-- == 0) {
            return record;
        }
    }
    return NULL;
}

const char *jscc_receiver_trouble(const jscc_receiver *receiver, size_t capture)
{
    const capture_record *record = given_capture(receiver, capture);
    return record != NULL && record->trouble != JSCC_OK ? record->trouble_cause.message : NULL;
}

bool jscc_receiver_gave_picture(const jscc_receiver *receiver, size_t capture)
{
    const capture_record *record = given_capture(receiver, capture);
    return record != NULL && record->gave_picture;
}

typedef struct only_picture {
    jscc_file *file;
    jscc_status status;
    jscc_error cause;
} only_picture;

static bool keep_only_picture(void *user, jscc_file *file, const jscc_arrival *arrival)
{
    (void)arrival;
    only_picture *only = user;
    if (only->file == NULL) {
        only->file = file;
        return true;
    }
    only->status = file->identity == only->file->identity
                       ? jscc_file_merge(only->file, file, &only->cause)
                       : JSCC_FAIL(&only->cause, JSCC_ERROR_MISMATCH,
                                   "it holds several pictures, which 'jscc receive' separates");
    jscc_file_free(file);
    return only->status == JSCC_OK;
}

static jscc_status push_with_progress(jscc_receiver *receiver, const uint8_t *bytes, size_t size,
                                      const jscc_settings *settings, jscc_error *error)
{
    enum { STRETCH = 1 << 22 };
    const codec_runtime *runtime = &settings_or_defaults(settings)->runtime;
    size_t done = 0;
    for (; size - done > STRETCH; done += STRETCH) {
        const jscc_status status = jscc_receiver_push(receiver, bytes + done, STRETCH, error);
        if (status != JSCC_OK) {
            return status;
        }
        if (runtime->progress != NULL &&
            !runtime->progress(runtime->user, (double)(done + STRETCH) / (double)size)) {
            return JSCC_FAIL_CANCELLED(error);
        }
    }
    return jscc_receiver_push(receiver, done > 0 ? bytes + done : bytes, size - done, error);
}

jscc_status jscc_receive_bytes(const void *bytes, size_t size, const jscc_air_options *options,
                               const jscc_settings *settings, jscc_file **file, jscc_error *error)
{
    only_picture only = {0};
    jscc_receiver *receiver;
    jscc_status status = jscc_receiver_new(settings, keep_only_picture, &only, &receiver, error);
    if (status == JSCC_OK) {
        status = jscc_receiver_begin(receiver, options, error);
    }
    if (status == JSCC_OK) {
        status = push_with_progress(receiver, bytes, size, settings, error);
    }
    if (status == JSCC_OK) {
        status = jscc_receiver_finish(receiver, error);
    }
    if (only.status != JSCC_OK) {
        status = JSCC_FAIL(error, only.status, "%s", only.cause.message);
    } else if (status == JSCC_OK && only.file == NULL) {
        const capture_record *capture = &receiver->heard.store.captures.items[0];
        status = JSCC_FAIL(error, capture->trouble, "%s", capture->trouble_cause.message);
    }
    jscc_receiver_free(receiver);
    if (status != JSCC_OK) {
        jscc_file_free(only.file);
        only.file = NULL;
    }
    *file = only.file;
    return status;
}
