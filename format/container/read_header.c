/* Finding a file's header: the XML one is quick, and a coded one survives noise. */
#include "codec/base/error.h"
#include "format/base/foreign.h"
#include "format/base/scoped.h"
#include "format/container/chunk.h"
#include "format/container/pattern.h"
#include "format/container/reader.h"
#include "format/container/xml.h"

#include <string.h>

/* Of 96 bits: nearly all signatures pass at a bit error rate of 0.13, and one in 10^8 of noise. */
enum { SIGNATURE_ERRORS = 20, TEXT_SAMPLE = 512 };

bool jscc_has_signature(const void *bytes, size_t size)
{
    return size >= SIGNATURE_SIZE &&
           pattern_distance(bytes, container_signature, SIGNATURE_SIZE) <= SIGNATURE_ERRORS;
}

static bool is_text(const uint8_t *bytes, size_t size)
{
    for (size_t i = 0; i < size && i < TEXT_SAMPLE; i++) {
        if ((bytes[i] < ' ' && (bytes[i] < '\t' || bytes[i] > '\r')) || bytes[i] > '~') {
            return false;
        }
    }
    return true;
}

/* Tells a user what a file is that is not one of ours. */
static jscc_status refuse_foreign(const uint8_t *bytes, size_t size, jscc_error *error)
{
    if (size == 0) {
        return JSCC_FAIL(error, JSCC_ERROR_NOT_JSCC, "the file is empty");
    }
    const foreign_format *known = foreign_identify(bytes, size);
    if (known != NULL) {
        static const char *const advice[] = {
            [FOREIGN_PICTURE] = (" picture (ImageMagick writes the input's format under a .jscc "
                                 "name when it does not find the JSCC module)"),
            [FOREIGN_SOUND] = ", which 'jscc decode' and 'jscc receive' take",
            [FOREIGN_ARCHIVE] = "",
            [FOREIGN_DOCUMENT] = ""};
        return JSCC_FAIL(error, JSCC_ERROR_NOT_JSCC, "not a JSCC file but %s%s", known->name,
                         advice[known->kind]);
    }
    size_t blank_end;
    if (pattern_find_blank(bytes, 0, size, size, &blank_end) == 0) {
        return JSCC_FAIL(error, JSCC_ERROR_NOT_JSCC, "not a JSCC file: every byte is 0x%02X",
                         bytes[0]);
    }
    return JSCC_FAIL(error, JSCC_ERROR_NOT_JSCC, "not a JSCC file%s",
                     is_text(bytes, size)
                         ? " but text"
                         : ": no signature, chunk or coded header was found (noise, or another "
                           "format)");
}

enum { MAX_XML_TRIES = 2 };

jscc_status reader_locate(reader *state)
{
    if (state->has_located) {
        return JSCC_OK;
    }
    state->has_located = true;
    return coded_header_locate(&state->found, &state->located, state->error);
}

static jscc_status keep_xml(const reader *state, const chunk *which, jscc_error *error)
{
    const byte_cursor text = chunk_content(&state->found, which);
    buffer_append(&state->file->xml, text.bytes, text.left);
    return state->file->xml.failed ? JSCC_FAIL_MEMORY(error) : JSCC_OK;
}

static jscc_status try_xml(reader *state, const chunk *which, jscc_error *cause)
{
    const byte_cursor text = chunk_content(&state->found, which);
    jscc_status status = xml_read(text.bytes, text.left, state->settings, &state->file, cause);
    if (status != JSCC_OK) {
        return status;
    }
    if (state->has_head && state->head.identity != state->file->identity) {
        jscc_file_free(state->file);
        state->file = NULL;
        return JSCC_FAIL(cause, JSCC_ERROR_DAMAGED,
                         "the XML header does not describe the picture that the file holds");
    }
    return keep_xml(state, which, cause);
}

static jscc_status read_xml_header(reader *state, jscc_error *cause)
{
    jscc_status status =
        JSCC_FAIL(cause, JSCC_ERROR_DAMAGED, "the XML header is damaged or missing");
    int tries = 0;
    for (size_t i = 0; i < state->found.count && status == JSCC_ERROR_DAMAGED; i++) {
        if (state->found.chunks[i].kind == CHUNK_XML && tries++ < MAX_XML_TRIES) {
            status = try_xml(state, &state->found.chunks[i], cause);
        }
    }
    return status;
}

static bool was_tried(const locators *located, size_t index)
{
    for (size_t i = 0; i < index; i++) {
        if (locators_agree(&located->copies[i], &located->copies[index])) {
            return true;
        }
    }
    return false;
}

/* With JSCC_ERROR_DAMAGED, `cause` is written only where a header decoded and was not valid. */
static jscc_status read_coded_header(reader *state, jscc_error *cause)
{
    const locators *located = &state->located;
    jscc_status status = JSCC_ERROR_DAMAGED;
    SCOPED_BUFFER packed = {0};
    for (size_t i = 0; i < located->count && status == JSCC_ERROR_DAMAGED; i++) {
        if (was_tried(located, i)) {
            continue;
        }
        status = coded_header_decode(&state->found, located, &located->copies[i], PART_HEADER,
                                     state->settings, &packed, cause);
        if (status == JSCC_OK) {
            status = file_from_packed(packed.bytes, (uint32_t)packed.size, state->settings,
                                      &state->file, cause);
        }
    }
    return status;
}

static bool starts_like_ours(const chunk_index *found)
{
    if (found->size > 1 && found->size < SIGNATURE_SIZE) {
        return memcmp(found->bytes, container_signature, found->size) == 0;
    }
    return jscc_has_signature(found->bytes, found->size);
}

jscc_status reader_read_header(reader *state)
{
    const chunk_index *found = &state->found;
    jscc_error xml_cause;
    jscc_status status = read_xml_header(state, &xml_cause);
    if (status != JSCC_ERROR_DAMAGED) {
        return status == JSCC_OK ? JSCC_OK
                                 : JSCC_FAIL(state->error, status, "%s", xml_cause.message);
    }
    status = reader_locate(state);
    if (status != JSCC_OK) {
        return status;
    }
    jscc_error cause = {""};
    status = read_coded_header(state, &cause);
    const chunk *xml = chunk_index_first(found, CHUNK_XML);
    if (status == JSCC_OK && xml != NULL && !xml_has_parser) {
        /* Its CRC holds, which is all that this build can know of it. */
        return keep_xml(state, xml, state->error);
    }
    if (status == JSCC_OK) {
        file_note_damage(state->file, JSCC_DAMAGE_XML_HEADER, 1,
                         "%s; a coded header stood in for it", xml_cause.message);
        return JSCC_OK;
    }
    if (cause.message[0] != '\0') {
        return JSCC_FAIL(state->error, status, "%s", cause.message);
    }
    if (found->count == 0 && state->located.count == 0 && !starts_like_ours(found)) {
        return refuse_foreign(found->bytes, found->size, state->error);
    }
    return JSCC_FAIL(state->error, JSCC_ERROR_DAMAGED,
                     "too little is left for a picture: no coded header can be read from these "
                     "%zu bytes, and %s",
                     found->size, xml_cause.message);
}
