/* The XML header's elements, described once for writing and for reading. */
#ifndef FORMAT_CONTAINER_XML_SYNTAX_H
#define FORMAT_CONTAINER_XML_SYNTAX_H

#include "codec/base/error.h"
#include "codec/header/validate.h"
#include "format/base/buffer.h"
#include "format/container/xml_fields.h"

typedef struct xml_element {
    const char *name;
    const xml_field *fields; /* its attributes, ended by one without a name */
    xml_field item;          /* where its text is a list */
} xml_element;

/* The writer takes the attributes from `record` and the text from `items`. The reader fills both
 * in, and does nothing once `status` has a failure. */
typedef struct xml_stream xml_stream;
struct xml_stream {
    /* Whether this element comes next, which the writer has to be told. */
    bool (*has)(xml_stream *self, const xml_element *element, bool is_due);
    /* These two go around the elements inside one. */
    void (*open)(xml_stream *self, const xml_element *element, void *record);
    void (*close)(xml_stream *self, const xml_element *element);
    /* An element with none inside it. `items` is NULL where it never has text. */
    void (*leaf)(xml_stream *self, const xml_element *element, void *record, buffer *items);
    const codec_limits *limits; /* may be NULL */
    jscc_status status;
    jscc_error *error;
};

/* Only the first fault is kept. */
#define XML_REFUSE(stream, ...)                                                                    \
    ((stream)->status =                                                                            \
         (stream)->status != JSCC_OK                                                               \
             ? (stream)->status                                                                    \
             : JSCC_FAIL((stream)->error, JSCC_ERROR_DAMAGED, "the XML header " __VA_ARGS__))

/* For reading, `header` starts zeroed, and ranges are left to the codec's validator. Its arrays may
 * be reallocated either way. */
void xml_walk_header(xml_stream *stream, codec_header *header);

#endif
