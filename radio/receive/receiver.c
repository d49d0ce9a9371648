/* The receiving side of the public API. A capture is cut into overlapping windows, and goes through
 * these stages, which share the window and the store of tracks in state/:
 *
 * 1. readings   every way to read the window as a row of symbols: frames/ takes it apart as text,
 *               KISS or records, regroup finds a link's own bytes in those, and symbols/ reads
 * samples
 * 2. streams/   hits, search: marks in a row > clock: a lock on the stream > path, tracker: each
 *               cell's place > gain: log-likelihood ratios > streams: their payload into tracks
 *               (probe finds the scraps beside a cut)
 *    packets/   locate: two packets with one key > family: the others > packets: their payload into
 *               tracks
 * 3. pictures/  identify, solve: each track's header > portions, weigh, spans: its evidence by
 * codeword > assemble: one file > deliver: to the caller, and what is left over as scraps
 *
 * Where no picture comes of it, diagnose says what the capture looks like. */
#include "codec/base/error.h"
#include "codec/base/memory.h"
#include "format/file/file.h"
#include "radio/detect/detect.h"
#include "radio/detect/diagnose.h"
#include "radio/receive/deliver.h"
#include "radio/receive/scrap.h"

#include <stdlib.h>
#include <string.h>

/* In bytes. The context is four frames of the longest cells as floats, and many times any packet.
 */
enum { WINDOW_OWN = 2 << 20, WINDOW_CONTEXT = 1 << 18 };
/* What may be spent on headers that do not decode at once: at first, and for each byte. */
enum { HEADER_WORK = 300000000, HEADER_WORK_PER_BYTE = 100 };

struct jscc_receiver {
    delivery heard;
    /* The capture that is being read: its bytes from the start of the next window. */
    bool is_reading;
    buffer pending;
    air_window window;
};

jscc_status jscc_receiver_new(const jscc_settings *settings, jscc_found found, void *user,
                              jscc_receiver **receiver, jscc_error *error)
{
    *receiver = NULL;
    if (found == NULL) {
        return JSCC_FAIL(error, JSCC_ERROR_ARGUMENT, "a receiver needs a function for pictures");
    }
    jscc_error cause;
    if (codec_simd_check(&cause) != JSCC_OK) {
        return JSCC_FAIL(error, JSCC_ERROR_ARGUMENT, "%s", cause.message);
    }
    *receiver = codec_alloc(1, sizeof **receiver);
    if (*receiver == NULL) {
        return JSCC_FAIL_MEMORY(error);
    }
    (*receiver)->heard.settings = *settings_or_defaults(settings);
    (*receiver)->heard.store.work_left = HEADER_WORK;
    (*receiver)->heard.found = found;
    (*receiver)->heard.user = user;
    return JSCC_OK;
}

void jscc_receiver_free(jscc_receiver *receiver)
{
    if (receiver == NULL) {
        return;
    }
    while (receiver->heard.store.count != 0) {
        store_remove(&receiver->heard.store, receiver->heard.store.count - 1);
    }
    for (size_t i = 0; i < BUFFER_COUNT(&receiver->heard.captures, capture_record); i++) {
        for (size_t kind = 0; kind < NOTE_KINDS; kind++) {
            buffer_release(&delivery_capture(&receiver->heard, i)->notes[kind]);
        }
    }
    buffer_release(&receiver->heard.captures);
    buffer_release(&receiver->pending);
    free(receiver);
}

jscc_status jscc_receiver_expect(jscc_receiver *receiver, const jscc_file *file, jscc_error *error)
{
    const jscc_status status = deliver_excess(&receiver->heard, error);
    track *known = status == JSCC_OK ? store_add(&receiver->heard.store) : NULL;
    if (known == NULL) {
        return status != JSCC_OK ? status : JSCC_FAIL_MEMORY(error);
    }
    known->capture = SIZE_MAX;
    known->label = known->identity = file->identity;
    buffer_append(&known->header, file->packed, file->packed_size);
    return known->header.failed ? JSCC_FAIL_MEMORY(error) : JSCC_OK;
}

void jscc_receiver_keep_scraps(jscc_receiver *receiver, jscc_sink sink, void *user)
{
    receiver->heard.keep_scrap = sink;
    receiver->heard.scrap_user = user;
}

jscc_status jscc_receiver_add_scrap(jscc_receiver *receiver, const void *bytes, size_t size,
                                    jscc_error *error)
{
    delivery *heard = &receiver->heard;
    const size_t index = BUFFER_COUNT(&heard->captures, capture_record);
    const jscc_status status = deliver_excess(heard, error);
    if (status != JSCC_OK) {
        return status;
    }
    if (buffer_extend(&heard->captures, sizeof(capture_record)) == NULL) {
        return JSCC_FAIL_MEMORY(error);
    }
    return scrap_read((byte_cursor){bytes, size, false}, &heard->store, index,
                      delivery_capture(heard, index), error);
}

/* Places what the pending bytes hold, from the window's own start up to `own_end`. */
static jscc_status read_window(jscc_receiver *receiver, size_t own_end, jscc_error *error)
{
    air_window *window = &receiver->window;
    window->bytes = receiver->pending.bytes;
    window->size = receiver->pending.size;
    window->own_end = own_end;
    if (window->own_start == 0) {
        window->dialect = log_dialect_of(window->bytes, window->size);
    }
    air_window copy = *window;
    copy.bytes = codec_resize(NULL, window->size, 1);
    receiver->heard.store.failed |= copy.bytes == NULL;
    if (copy.bytes != NULL && window->size >= AIR_MIN_PACKET) {
        memcpy(copy.bytes, window->bytes, window->size);
        readings_try_all(&copy, &receiver->heard.store);
    }
    free(copy.bytes);
    return receiver->heard.store.failed ? JSCC_FAIL_MEMORY(error) : JSCC_OK;
}

static jscc_status use_up_window(jscc_receiver *receiver, size_t own_end, jscc_error *error)
{
    capture_record *capture = delivery_capture(&receiver->heard, receiver->window.capture);
    jscc_status status = read_window(receiver, own_end, error);
    if (status == JSCC_OK && capture->appearance.text[0] == '\0') {
        const air_window *window = &receiver->window;
        const bool is_narrowed = window->format != AIR_ANY || window->packet_size != 0;
        status = diagnose_capture(window->bytes, window->size, is_narrowed, &capture->appearance)
                     ? JSCC_OK
                     : JSCC_FAIL_MEMORY(error);
    }
    return status == JSCC_OK ? deliver_excess(&receiver->heard, error) : status;
}

static jscc_status end_capture(jscc_receiver *receiver, jscc_error *error)
{
    if (!receiver->is_reading) {
        return JSCC_OK;
    }
    receiver->is_reading = false;
    const jscc_status status = use_up_window(receiver, receiver->pending.size, error);
    buffer_release(&receiver->pending);
    return status;
}

jscc_status jscc_receiver_begin(jscc_receiver *receiver, const jscc_air_options *options,
                                jscc_error *error)
{
    const jscc_status status = end_capture(receiver, error);
    if (status != JSCC_OK) {
        return status;
    }
    options = air_options_or_defaults(options);
    receiver->window =
        (air_window){.capture = BUFFER_COUNT(&receiver->heard.captures, capture_record),
                     .format = options->format,
                     .packet_size = options->packet_size};
    if (buffer_extend(&receiver->heard.captures, sizeof(capture_record)) == NULL) {
        return JSCC_FAIL_MEMORY(error);
    }
    capture_record *capture = delivery_capture(&receiver->heard, receiver->window.capture);
    for (size_t kind = 0; kind < NOTE_KINDS; kind++) {
        const char *note = options->notes[kind];
        if (note[0] != '\0') {
            buffer_append(&capture->notes[kind], note, strlen(note) + 1);
        }
        if (capture->notes[kind].failed) {
            return JSCC_FAIL_MEMORY(error);
        }
    }
    receiver->is_reading = true;
    return JSCC_OK;
}

jscc_status jscc_receiver_push(jscc_receiver *receiver, const void *bytes, size_t size,
                               jscc_error *error)
{
    buffer *pending = &receiver->pending;
    jscc_status status =
        receiver->is_reading ? JSCC_OK : jscc_receiver_begin(receiver, NULL, error);
    for (size_t done = 0; done < size && status == JSCC_OK;) {
        const size_t own_end = receiver->window.own_start + WINDOW_OWN;
        const size_t room = own_end + WINDOW_CONTEXT - pending->size;
        const size_t taken = size - done < room ? size - done : room;
        buffer_append(pending, (const uint8_t *)bytes + done, taken);
        if (pending->failed) {
            return JSCC_FAIL_MEMORY(error);
        }
        done += taken;
        receiver->heard.store.work_left += HEADER_WORK_PER_BYTE * (int64_t)taken;
        delivery_capture(&receiver->heard, receiver->window.capture)->size += taken;
        if (taken == room) {
            status = use_up_window(receiver, own_end, error);
            pending->size = 2 * WINDOW_CONTEXT;
            memmove(pending->bytes, pending->bytes + own_end - WINDOW_CONTEXT, pending->size);
            receiver->window.own_start = WINDOW_CONTEXT;
        }
    }
    return status;
}

jscc_status jscc_receiver_peek(jscc_receiver *receiver, jscc_error *error)
{
    const int64_t work_left = receiver->heard.store.work_left;
    store_save(&receiver->heard.store);
    jscc_status status = read_window(receiver, receiver->pending.size, error);
    if (status == JSCC_OK) {
        status = deliver_grown(&receiver->heard, error);
    }
    store_restore(&receiver->heard.store);
    receiver->heard.store.work_left = work_left;
    return status;
}

jscc_status jscc_receiver_finish(jscc_receiver *receiver, jscc_error *error)
{
    const jscc_status status = end_capture(receiver, error);
    return status == JSCC_OK ? deliver_all(&receiver->heard, error) : status;
}

const char *jscc_receiver_trouble(const jscc_receiver *receiver, size_t capture)
{
    for (size_t i = 0; i < BUFFER_COUNT(&receiver->heard.captures, capture_record); i++) {
        const capture_record *record = delivery_capture(&receiver->heard, i);
        if (!record->is_scrap && capture-- == 0) {
            return record->trouble != JSCC_OK ? record->trouble_cause.message : NULL;
        }
    }
    return NULL;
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
        const capture_record *capture = delivery_capture(&receiver->heard, 0);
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
