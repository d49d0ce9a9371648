/* The receiving side of the public API. */
#include "format/air/receive/receiver.h"

#include "codec/base/memory.h"
#include "format/air/receive/diagnose.h"
#include "format/air/receive/packets.h"
#include "format/air/receive/streams.h"
#include "format/error.h"
#include "format/file.h"

#include <stdlib.h>
#include <string.h>

/* In bytes. The context is four frames of the longest cells as floats, and many times any packet.
 */
enum { WINDOW_OWN = 2 << 20, WINDOW_CONTEXT = 1 << 18 };

jscc_status jscc_receiver_new(const jscc_settings *settings, jscc_found found, void *user,
                              jscc_receiver **receiver, jscc_error *error)
{
    *receiver = NULL;
    if (found == NULL) {
        return FORMAT_FAIL(error, JSCC_ERROR_ARGUMENT, "a receiver needs a function for pictures");
    }
    *receiver = codec_alloc(1, sizeof **receiver);
    if (*receiver == NULL) {
        return FORMAT_FAIL_MEMORY(error);
    }
    (*receiver)->settings = *settings_or_defaults(settings);
    (*receiver)->found = found;
    (*receiver)->user = user;
    return JSCC_OK;
}

void jscc_receiver_free(jscc_receiver *receiver)
{
    if (receiver == NULL) {
        return;
    }
    while (receiver->store.count != 0) {
        store_remove(&receiver->store, receiver->store.count - 1);
    }
    for (size_t i = 0; i < receiver_capture_count(receiver); i++) {
        for (size_t kind = 0; kind < NOTE_KINDS; kind++) {
            buffer_release(&receiver_capture(receiver, i)->notes[kind]);
        }
    }
    buffer_release(&receiver->captures);
    buffer_release(&receiver->pending);
    free(receiver);
}

jscc_status jscc_receiver_expect(jscc_receiver *receiver, const jscc_file *file, jscc_error *error)
{
    const jscc_status status = deliver_excess(receiver, error);
    track *known = status == JSCC_OK ? store_add(&receiver->store) : NULL;
    if (known == NULL) {
        return status != JSCC_OK ? status : FORMAT_FAIL_MEMORY(error);
    }
    known->capture = SIZE_MAX;
    known->label = known->identity = file->identity;
    buffer_append(&known->header, file->packed, file->packed_size);
    return known->header.failed ? FORMAT_FAIL_MEMORY(error) : JSCC_OK;
}

/* Places what the pending bytes hold, from the window's own start up to `own_end`. */
static jscc_status read_window(jscc_receiver *receiver, size_t own_end, jscc_error *error)
{
    air_window *window = &receiver->window;
    window->bytes = receiver->pending.bytes;
    window->size = receiver->pending.size;
    window->own_end = own_end;
    if (window->size >= AIR_MIN_PACKET) {
        packets_read(window, &receiver->store);
    }
    if (window->size >= AIR_MIN_PACKET &&
        (window->format == AIR_ANY || air_format_is_stream(window->format))) {
        streams_read(window, &receiver->store);
    }
    return receiver->store.failed ? FORMAT_FAIL_MEMORY(error) : JSCC_OK;
}

static jscc_status use_up_window(jscc_receiver *receiver, size_t own_end, jscc_error *error)
{
    capture_record *capture = receiver_capture(receiver, receiver->window.capture);
    jscc_status status = read_window(receiver, own_end, error);
    if (status == JSCC_OK && capture->appearance == NULL) {
        capture->appearance = diagnose_capture(&receiver->window);
        status = capture->appearance != NULL ? JSCC_OK : FORMAT_FAIL_MEMORY(error);
    }
    return status == JSCC_OK ? deliver_excess(receiver, error) : status;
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
    receiver->window = (air_window){.capture = receiver_capture_count(receiver),
                                    .format = options->format,
                                    .packet_size = options->packet_size};
    if (buffer_extend(&receiver->captures, sizeof(capture_record)) == NULL) {
        return FORMAT_FAIL_MEMORY(error);
    }
    capture_record *capture = receiver_capture(receiver, receiver->window.capture);
    for (size_t kind = 0; kind < NOTE_KINDS; kind++) {
        const char *note = options->notes[kind];
        if (note[0] != '\0') {
            buffer_append(&capture->notes[kind], note, strlen(note) + 1);
        }
        if (capture->notes[kind].failed) {
            return FORMAT_FAIL_MEMORY(error);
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
            return FORMAT_FAIL_MEMORY(error);
        }
        done += taken;
        receiver_capture(receiver, receiver->window.capture)->size += taken;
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
    store_save(&receiver->store);
    jscc_status status = read_window(receiver, receiver->pending.size, error);
    if (status == JSCC_OK) {
        status = deliver_grown(receiver, error);
    }
    store_restore(&receiver->store);
    return status;
}

jscc_status jscc_receiver_finish(jscc_receiver *receiver, jscc_error *error)
{
    const jscc_status status = end_capture(receiver, error);
    return status == JSCC_OK ? deliver_all(receiver, error) : status;
}

const char *jscc_receiver_trouble(const jscc_receiver *receiver, size_t capture)
{
    if (capture >= receiver_capture_count(receiver) ||
        receiver_capture(receiver, capture)->trouble == JSCC_OK) {
        return NULL;
    }
    return receiver_capture(receiver, capture)->trouble_cause.message;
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
                       : FORMAT_FAIL(&only->cause, JSCC_ERROR_MISMATCH,
                                     "it holds several pictures, which 'jscc receive' separates");
    jscc_file_free(file);
    return only->status == JSCC_OK;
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
        status = jscc_receiver_push(receiver, bytes, size, error);
    }
    if (status == JSCC_OK) {
        status = jscc_receiver_finish(receiver, error);
    }
    if (only.status != JSCC_OK) {
        status = FORMAT_FAIL(error, only.status, "%s", only.cause.message);
    } else if (status == JSCC_OK && only.file == NULL) {
        const capture_record *capture = receiver_capture(receiver, 0);
        status = FORMAT_FAIL(error, capture->trouble, "%s", capture->trouble_cause.message);
    }
    jscc_receiver_free(receiver);
    if (status != JSCC_OK) {
        jscc_file_free(only.file);
        only.file = NULL;
    }
    *file = only.file;
    return status;
}
